//! Warnings about a team that loads.

use std::collections::HashSet;
use std::sync::Arc;

use super::Role;
use crate::agenda::{Binding, InputSource};
use crate::fuzzy::{warn_of_gaps, warn_of_unused_labels};
use crate::text::{Problems, suggestion};
use crate::vocabulary::Vocabulary;

/// Unless the team `is_whole`, its shared files may serve roles that are not here, so less can be said of them.
pub(super) fn warn(roles: &[Role], is_whole: bool, vocabulary: &Vocabulary, problems: &mut Problems) {
    let own_roles = || roles.iter().filter(|role| role.file.is_some());
    let mut bindings: Vec<&Binding> = Vec::new();
    for role in own_roles() {
        warn_of_unknown_team_mates(role, problems);
        if !bindings.iter().any(|&known| std::ptr::eq(known, Arc::as_ptr(&role.definition.binding))) {
            bindings.push(&role.definition.binding);
        }
    }
    // A skill in a shared file is in order if any role reaches it.
    let reached: HashSet<_> = own_roles().flat_map(|role| reached_skills(role, roles)).collect();
    for role in own_roles() {
        let is_in_doubt = |path: &str| is_whole || role.file.as_deref() == Some(path);
        let names = role.definition.skills.iter().map(|skill| &skill.name);
        for name in names.filter(|name| !reached.contains(&name.place()) && is_in_doubt(&name.source.path)) {
            problems.warn(name.problem(format!(
                "`{}` can never be reached: it is not initial, no reachable skill needs it, and no yellow pages list it",
                name.text()
            )));
        }
    }
    let rules: Vec<_> = bindings.iter().map(|binding| &binding.rules).collect();
    warn_of_unused_labels(&rules, is_whole, problems);
    bindings.iter().for_each(|binding| warn_of_uncovered_ranges(binding, vocabulary, problems));
}

pub(super) fn warn_of_uncovered_ranges(binding: &Binding, vocabulary: &Vocabulary, problems: &mut Problems) {
    for (input, source) in binding.rules.input_variables().iter().zip(&binding.inputs) {
        let range = match source {
            Some(InputSource::Context(index)) => Some(vocabulary.inputs[*index].range),
            _ => None,
        };
        warn_of_gaps(input, range, problems);
    }
}

fn warn_of_unknown_team_mates(role: &Role, problems: &mut Problems) {
    for page in &role.definition.yellow_pages {
        if !role.directory.iter().any(|(number, name)| page.is_about(*number, name)) {
            let name = page.name.text();
            let hint = suggestion(name, role.directory.iter().map(|(_, name)| name.as_str()));
            problems.warn(page.name.problem(format!("no team-mate is called `{name}`, so it is never asked{hint}")));
        }
    }
}

/// Where the skills that can enter this role's agenda are declared.
fn reached_skills(role: &Role, team: &[Role]) -> Vec<(String, usize)> {
    let own_names = || role.directory.iter().filter(|(number, _)| *number == role.number);
    let pages = team.iter().flat_map(|mate| &mate.definition.yellow_pages);
    let requested = pages.filter(|page| own_names().any(|(number, name)| page.is_about(*number, name)));
    let mut reached: HashSet<usize> = requested.flat_map(|page| &page.skills).copied().collect();
    reached.extend(&role.definition.initial_skills);
    let mut places = Vec::new();
    for declaration in &role.definition.skills {
        if reached.contains(&declaration.skill) {
            reached.extend(declaration.needs.iter().map(|(skill, _)| skill));
            places.push(declaration.name.place());
        }
    }
    places
}
