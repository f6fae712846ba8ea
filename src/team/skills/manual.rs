//! docs/skills.md, as the declarations give it. `ABC2_WRITE_MANUAL=1 cargo test --lib manual` writes it again.

use std::fmt::Write;

use super::vocabulary;
use crate::team::files::{FUNCTIONS, GROUPS, PARAMETER_LABELS, PLACES, WEIGHT_LABELS};
use crate::team::terms::{LANDMARKS, Zone};
use crate::team::vocabulary::{Label, Scope, Term};

fn names(term: &Term, prefix: &str) -> String {
    term.spellings().map(|name| format!("`{prefix}{name}`")).collect::<Vec<_>>().join(", ")
}

/// A label with where it holds fully.
fn label((name, [_, low, high, _]): &Label) -> String {
    match (low.is_finite(), high.is_finite()) {
        (true, true) if low == high => format!("`{name}`"),
        (true, true) => format!("`{name}` {low} to {high}"),
        (true, false) => format!("`{name}` from {low}"),
        _ => format!("`{name}` up to {high}"),
    }
}

fn row(term: &Term, prefix: &str, last: String) -> String {
    let (least, most) = term.range;
    format!("| {} | {} | {least} to {most} | {} | {last} |\n", names(term, prefix), term.unit.word(), term.meaning)
}

fn input_row(term: &Term, prefix: &str) -> String {
    row(term, prefix, term.input_labels().iter().map(label).collect::<Vec<_>>().join(", "))
}

fn manual() -> Result<String, std::fmt::Error> {
    const INPUT_HEADING: &str =
        "| name | unit | range | meaning | labels, and where they hold fully |\n|---|---|---|---|---|\n";
    let vocabulary = vocabulary();
    let mut page = String::from(
        "# Skills, inputs and parameters\n\nThese are all the names that a team's files can use. [Tactics](tactics.md) says how \
         to use them. We attack toward +x, and +y is our right. The page is made from the skills' own declarations, by \
         `ABC2_WRITE_MANUAL=1 cargo test --lib manual`.\n\n## Skills\n\n| name | what it does |\n|---|---|\n",
    );
    for skill in &vocabulary.skills {
        writeln!(page, "| {} | {} |", names(skill, ""), skill.meaning)?;
    }
    let weights: Vec<String> = WEIGHT_LABELS.iter().map(|(name, amount)| format!("`{name}` {amount:+}")).collect();
    writeln!(page, "\nA rule can make any of them `Forbidden`, or add to its weight: {}.", weights.join(", "))?;
    write!(
        page,
        "\n## Features of a candidate\n\nWrite them after a skill's name, as in `Pass.Length`.\n\n{INPUT_HEADING}"
    )?;
    for (owner, term) in &vocabulary.features {
        page += &input_row(term, &owner.map_or(String::new(), |skill| format!("{}.", vocabulary.skills[skill].name)));
    }
    for (scope, heading, note) in [
        (Scope::Team, "Inputs about the match", "They are the same for all eleven, as far as each can tell."),
        (
            Scope::Player,
            "Inputs about the player",
            "A team-mate can only guess at those from `Stamina` on, so its plan leaves them out.",
        ),
        (
            Scope::Search,
            "Inputs that come of a search",
            "They can weigh a skill, but cannot decide a parameter or a formation.",
        ),
    ] {
        write!(page, "\n## {heading}\n\n{note}\n\n{INPUT_HEADING}")?;
        page.extend(vocabulary.inputs.iter().filter(|term| term.scope == scope).map(|term| input_row(term, "")));
    }
    page += "\n## Places, groups and functions\n\n[Terms](terms.md) says how they combine.\n\n| name | meaning |\n|---|---|\n";
    for (name, meaning) in PLACES.iter().chain(&GROUPS) {
        writeln!(page, "| `{name}` | {meaning} |")?;
    }
    for (name, inside, meaning) in FUNCTIONS {
        writeln!(page, "| `{name}({inside})` | {meaning} |")?;
    }
    let landmarks = LANDMARKS.map(|(name, point)| format!("`{name}` {} {}", point.x, point.y));
    writeln!(page, "\nThe landmarks, with the ball on our right: {}.", landmarks.join(", "))?;
    let zones: Vec<_> = Zone::all().map(|zone| format!("`{}`", zone.name)).collect();
    writeln!(page, "\nThe zones: {}. They are the labels of the inputs about a place.", zones.join(", "))?;
    page += "\n## Parameters\n\nStart with these twenty, which set the team's style. The rest are details of one skill or another.\n\n\
             | name | group | meaning |\n|---|---|---|\n";
    for Term { name, group, meaning, .. } in vocabulary.current_parameters().filter(|term| term.is_main) {
        let anchor = group.title().to_lowercase().replace(',', "").replace(' ', "-");
        writeln!(page, "| `{name}` | [{}](#{anchor}) | {meaning} |", group.title())?;
    }
    page += "\n`players/shared/tactics.adl` has the shipped values, and a default is given below for the few that it does not \
             set. These labels move any parameter a share of the way to the top or the bottom of its range.\n\n\
             | label | share |\n|---|---|\n";
    for (names, share) in PARAMETER_LABELS {
        writeln!(page, "| `{}` | {share:+} |", names.join("`, `"))?;
    }
    for (group, terms) in vocabulary.parameter_groups() {
        write!(page, "\n### {}\n\n| name | unit | range | meaning | notes |\n|---|---|---|---|---|\n", group.title())?;
        for (_, term) in terms {
            let labels = term.labels.iter().map(|(name, corners)| format!("`{name}` {}", corners[0]));
            let fixed = (term.scope == Scope::Fixed).then(|| "no rule can set it".into());
            let notes: Vec<String> =
                term.default.map(|value| format!("default {value}")).into_iter().chain(labels).chain(fixed).collect();
            page += &row(term, "", notes.join(", "));
        }
    }
    Ok(page)
}

#[test]
fn the_manual_says_what_the_declarations_say() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/skills.md");
    if std::env::var_os("ABC2_WRITE_MANUAL").is_some() {
        std::fs::write(file, manual().unwrap()).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).unwrap() == manual().unwrap(),
        "write it again, as this file's first line says"
    );
}

#[test]
fn twenty_parameters_are_marked_and_none_has_two_shipped_values() {
    assert_eq!(vocabulary().current_parameters().filter(|term| term.is_main).count(), 20);
    let shipped = include_str!("../../../players/shared/tactics.adl");
    for term in vocabulary().current_parameters() {
        let is_set = shipped.lines().any(|line| line.split(' ').next() == Some(term.name));
        assert_ne!(is_set, term.default.is_some(), "{}", term.name);
    }
}
