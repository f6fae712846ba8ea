//! `abc2 names`.

use anyhow::ensure;

use crate::team::files::{FUNCTIONS, GROUPS, PARAMETER_LABELS, PLACES, WEIGHT_LABELS};
use crate::team::skills::vocabulary;
use crate::team::terms::{LANDMARKS, Zone};
use crate::team::vocabulary::{Label, Scope, Term};

/// List the names that a team's files can use: skills, inputs, parameters, places and functions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  abc2 names                all of them
  abc2 names offside        those whose name, meaning or heading has that word
  abc2 names style          the twenty parameters to try first")]
pub(super) struct Arguments {
    /// Only the entries that have all of these words
    words: Vec<String>,
}

/// A label with where it holds fully.
fn label((name, [_, low, high, _]): &Label) -> String {
    let [low, high] = [low, high].map(|corner| (corner * 1e6).round() / 1e6);
    match (low.is_finite(), high.is_finite()) {
        (true, true) if low == high => (*name).to_owned(),
        (true, true) => format!("{name} {low} to {high}"),
        (true, false) => format!("{name} from {low}"),
        _ => format!("{name} up to {high}"),
    }
}

fn spellings(term: &Term, prefix: &str) -> String {
    Vec::from_iter(term.spellings().map(|name| format!("{prefix}{name}"))).join(", ")
}

fn entry(term: &Term, prefix: &str, notes: Vec<String>) -> String {
    let ((least, most), unit) = (term.range, term.unit.word());
    let notes = if notes.is_empty() { String::new() } else { format!("\n      {}", notes.join(", ")) };
    format!("{} ({unit}, {least} to {most})\n      {}{notes}", spellings(term, prefix), term.meaning)
}

fn input(term: &Term, prefix: &str) -> String {
    entry(term, prefix, term.input_labels().iter().map(label).collect())
}

fn parameter(term: &Term) -> String {
    let labels = term.labels.iter().map(|(name, corners)| format!("{name} {}", corners[0]));
    let fixed = (term.scope == Scope::Fixed).then(|| "no rule can set it".into());
    entry(
        term,
        "",
        term.default.map(|value| format!("default {value}")).into_iter().chain(labels).chain(fixed).collect(),
    )
}

/// Each heading with its entries.
fn sections() -> Vec<(String, Vec<String>)> {
    let (vocabulary, plain) = (vocabulary(), |name: &str, meaning: &str| format!("{name}\n      {meaning}"));
    let owner =
        |owner: &Option<usize>| owner.map_or(String::new(), |skill| format!("{}.", vocabulary.skills[skill].name));
    let inputs = |scope| vocabulary.inputs.iter().filter(|it| it.scope == scope).map(|term| input(term, "")).collect();
    let weights = WEIGHT_LABELS.iter().map(|(name, amount)| format!("{name} {amount:+}"));
    let fixed: [(&str, Vec<String>); 12] = [
        ("Skills", vocabulary.skills.iter().map(|skill| plain(&spellings(skill, ""), skill.meaning)).collect()),
        ("Labels that add to a skill's weight, or forbid it", weights.chain(["Forbidden".into()]).collect()),
        (
            "Features of a candidate, written after its skill as in Pass.Length. A label holds fully where it says",
            vocabulary.features.iter().map(|(skill, term)| input(term, &owner(skill))).collect(),
        ),
        ("Inputs about the match, the same for all eleven as far as each can tell", inputs(Scope::Team)),
        ("Inputs about the player. From Stamina on, a team-mate leaves them out of its plans", inputs(Scope::Player)),
        (
            "Inputs that come of a search. They weigh a skill, and decide no parameter or formation",
            inputs(Scope::Search),
        ),
        ("Places and groups", PLACES.iter().chain(&GROUPS).map(|(name, meaning)| plain(name, meaning)).collect()),
        ("Functions", FUNCTIONS.map(|(name, inside, meaning)| plain(&format!("{name}({inside})"), meaning)).into()),
        (
            "Landmarks, with the ball on our right",
            LANDMARKS.map(|(name, at)| format!("{name} {} {}", at.x, at.y)).into(),
        ),
        ("Zones, which are the labels of the inputs about a place", Zone::all().map(|zone| zone.name.into()).collect()),
        (
            "Labels that move any parameter a share of the way to an end of its range",
            PARAMETER_LABELS.iter().map(|(names, share)| format!("{} {share:+}", names.join(", "))).collect(),
        ),
        (
            "Parameters that set the team's style. `abc2 show` gives a team's values",
            vocabulary.current_parameters().filter(|term| term.is_main).map(parameter).collect(),
        ),
    ];
    let groups = vocabulary.parameter_groups().into_iter().map(|(group, terms)| {
        (format!("Parameters: {}", group.title()), terms.into_iter().map(|(_, term)| parameter(term)).collect())
    });
    fixed.into_iter().map(|(heading, entries)| (heading.to_owned(), entries)).chain(groups).collect()
}

pub(super) fn run(Arguments { words }: Arguments) -> anyhow::Result<()> {
    let plain = |text: &str| text.to_lowercase().replace(['_', '-'], " ");
    let mut text = String::new();
    for (heading, mut entries) in sections() {
        entries.retain(|entry| words.iter().all(|word| plain(&format!("{heading} {entry}")).contains(&plain(word))));
        if !entries.is_empty() {
            text += &format!("{heading}\n  {}\n\n", entries.join("\n  "));
        }
    }
    ensure!(!text.is_empty(), "no name or meaning has {:?}; `abc2 names` lists them all", words.join(" "));
    println!("{}", text.trim_end());
    Ok(())
}
