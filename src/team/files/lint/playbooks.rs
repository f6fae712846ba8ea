//! Rules of `.tactics` files that cannot act, and labels and formations that no rule uses.

use std::collections::HashMap;
use std::sync::Arc;

use super::Examined;
use super::rules::SharedWarnings;
use crate::team::files::playbook::Playbook;
use crate::team::files::playbook::script::is_script;
use crate::team::files::role::SLOT_NAMES;
use crate::team::files::{Conclusion, Role};
use crate::text::{Problems, suggestion};

/// Stands for the end of a range that has none.
const FAR: f64 = 1e10;

pub(super) fn warn(team: &Examined, problems: &mut Problems) {
    let mut shared = SharedWarnings::default();
    for (index, role) in team.roles.iter().enumerate() {
        let is_reader = |other: &&Role| Arc::ptr_eq(&other.playbook, &role.playbook);
        if !team.roles[..index].iter().any(|other| is_reader(&other)) {
            let reached = team.roles.iter().filter(is_reader).flat_map(|role| team.reached_skills(role));
            examine(team, &role.playbook, &reached.collect::<Vec<_>>(), &mut shared);
        }
        for (name, _) in role.named_formations.iter().filter(|(name, _)| team.is_whole && team.is_own(name)) {
            let hint = suggestion(name.text(), SLOT_NAMES.iter().map(|spellings| spellings[0]));
            // A team may keep formations for its layers to choose, but a layer's own are there to be used.
            if hint.is_empty() && !is_script(&name.source.path) {
                continue;
            }
            let cause = format!("no rule says `Formation is {}`, so it is never used{hint}", name.text());
            shared.note(name.problem(cause), !role.playbook.formations.iter().any(|chosen| chosen.key() == name.key()));
        }
    }
    shared.report(problems);
    let calling = team.vocabulary.skill_names().get("Call_Set_Piece");
    if team.is_whole
        && !team.roles.iter().any(|role| team.reached_skills(role).iter().any(|skill| Some(*skill) == calling))
    {
        for routine in team.routines.iter().filter(|routine| routine.is_ours && team.owns(&routine.source)) {
            problems
                .warn(routine.source.problem("this routine is never played: no role has the skill `Call_Set_Piece`"));
        }
    }
}

fn examine(team: &Examined, playbook: &Playbook, reached: &[usize], shared: &mut SharedWarnings) {
    for (_, label) in playbook.drawn_labels.iter().filter(|(name, _)| team.is_whole && team.is_own(name)) {
        shared.note(label.name.problem(format!("no rule uses the label `{}`", label.name.text())), !label.is_used);
    }
    let mut said = HashMap::new();
    for rule in playbook.rules.iter() {
        let earlier = said.insert((rule.condition.canonical(), format!("{:?}", rule.conclusions)), &rule.start);
        if !team.is_own(&rule.start) {
            continue;
        }
        let mut note = |cause: String, is_true: bool| shared.note(rule.start.problem(cause), is_true);
        if let Some(earlier) = earlier.filter(|earlier| earlier.is_in_file_of(&rule.start)) {
            note(format!("this repeats line {}, and so doubles its effect", earlier.line), true);
        }
        let values = |input: usize| {
            let term = playbook.term(playbook.sources[input].0, team.vocabulary);
            ((term.range.0.max(-FAR), term.range.1.min(FAR)), term.unit.is_whole())
        };
        if let Some(input) = rule.condition.impossible_input(values) {
            note(
                format!("this rule can never fire: no value of `{}` passes its tests", playbook.sources[input].1),
                true,
            );
        }
        let is_goalie = |conclusion: &Conclusion| matches!(conclusion, Conclusion::Role(number) if team.roles[usize::from(*number) - 1].is_goal_keeper());
        note("nobody can take the goalie's role".into(), rule.conclusions.iter().any(is_goalie));
        for skill in rule.conclusions.iter().filter_map(Conclusion::skill).filter(|_| team.is_whole) {
            let name = team.vocabulary.skills[skill].name;
            note(
                format!("`{name}` has no effect here: no role that reads this rule can use it"),
                !reached.contains(&skill),
            );
        }
    }
}
