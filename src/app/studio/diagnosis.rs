//! What `abc2 check` says of the team as it is being edited, and what the team has in force.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::folder::{OnlyDrafts, is_drill};
use super::{Studio, words};
use crate::lab::drill::Drill;
use crate::team::files::{Role, Team};
use crate::team::skills::catalogue;
use crate::team::skills::settings::LINE;
use crate::team::vocabulary::Term;
use crate::text::{Problem, Span};

pub(super) fn check(studio: &Studio, OnlyDrafts { drafts }: OnlyDrafts) -> anyhow::Result<Value> {
    let team = catalogue().language.read_file_set(studio.folder.team_file_set(&drafts)?);
    let mut problems = team.as_ref().map_or_else(|error| error.problems(), Team::warnings).to_vec();
    let paths: BTreeSet<String> = studio.folder.own_files()?.into_iter().chain(drafts.keys().cloned()).collect();
    for path in paths.iter().filter(|path| is_drill(path) && drafts.get(*path) != Some(&None)) {
        let drill = Drill::from_file_set(studio.folder.file_set(&drafts)?, path);
        problems.extend(drill.map_or_else(|error| error.problems().into(), |(_, warnings)| warnings));
    }
    Ok(
        json!({ "problems": problems.iter().map(problem).collect::<Vec<_>>(), "contents": team.ok().as_ref().map(contents) }),
    )
}

fn problem(problem: &Problem) -> Value {
    json!({ "file": problem.file(), "line": problem.line(), "cause": problem.cause(), "isWarning": problem.is_warning() })
}

fn contents(team: &Team) -> Value {
    let rules = team.rules().into_iter().map(|(file, line, text)| json!({ "file": file, "line": line, "text": text }));
    let labels = team.drawn_labels().into_iter();
    let labels = labels.map(|(owner, name, corners)| json!({ "owner": owner, "name": name, "corners": corners }));
    let formations: BTreeSet<&str> = team.roles().iter().flat_map(Role::all_formations).map(|(name, _)| name).collect();
    let settings = team.roles().iter().flat_map(Role::settings).map(|number| (team.file_of(number), number.line));
    let terms = team.roles().iter().flat_map(|role| &role.playbook().terms).map(|(name, text, term)| {
        let unit = term.unwrap_or(Term::skill("", ""));
        let mut word = words::word(
            if term.is_some() { "input" } else { "place" },
            &unit,
            vec![name.text().into()],
            &term.map(|term| term.input_labels()).unwrap_or_default(),
        );
        word["meaning"] = text.as_str().into();
        (name.key(), word)
    });
    json!({
        "terms": terms.collect::<BTreeMap<_, _>>().into_values().collect::<Vec<_>>(),
        "phases": team.playbook().phases.iter().map(Span::text).collect::<Vec<_>>(),
        "fingerprint": team.fingerprint(),
        "settings": settings.collect::<BTreeSet<_>>(),
        "lines": team.roles().iter().map(|role| role.parameters()[&LINE].round()).collect::<Vec<_>>(),
        "rules": rules.collect::<Vec<_>>(),
        "labels": labels.collect::<Vec<_>>(),
        "inherited": team.inherited_files(),
        "formations": formations,
        "roles": team.roles().iter().map(Role::name).collect::<Vec<_>>(),
        "routines": team.routines().iter().map(|routine| &routine.name).collect::<Vec<_>>(),
    })
}
