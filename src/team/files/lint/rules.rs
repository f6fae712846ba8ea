//! Rules that cannot act on the roles that read them.

use std::collections::{BTreeMap, HashSet};

use super::Examined;
use crate::engines::agenda::{Binding, InputSource};
use crate::engines::fuzzy::{Variable, warn_of_gaps, warn_of_unused_labels};
use crate::team::files::Role;
use crate::team::vocabulary::{Unit, Vocabulary};
use crate::text::{Problem, Problems};

pub(super) fn warn(team: &Examined, problems: &mut Problems) {
    let mut readers: Vec<(&Binding, Vec<&Role>)> = Vec::new();
    for role in team.own_roles() {
        let binding = &*role.definition.binding;
        match readers.iter_mut().find(|(known, _)| std::ptr::eq(*known, binding)) {
            Some((_, roles)) => roles.push(role),
            None => readers.push((binding, vec![role])),
        }
    }
    let rules: Vec<_> = readers.iter().map(|(binding, _)| &binding.rules).collect();
    warn_of_unused_labels(&rules, team.is_whole, problems);
    let mut shared = SharedWarnings::default();
    for (binding, roles) in &readers {
        warn_of_inputs(binding, team.vocabulary, problems);
        examine(team, binding, roles, &mut shared);
    }
    shared.report(problems);
}

/// Roles share rule files, so a warning stands only if it is true for every role that reads the line.
#[derive(Default)]
pub(super) struct SharedWarnings(BTreeMap<Problem, bool>);

impl SharedWarnings {
    pub(super) fn report(self, problems: &mut Problems) {
        self.0.into_iter().filter(|(_, stands)| *stands).for_each(|(problem, _)| problems.warn(problem));
    }

    pub(super) fn note(&mut self, problem: Problem, is_true_here: bool) {
        *self.0.entry(problem).or_insert(true) &= is_true_here;
    }
}

fn examine(team: &Examined, binding: &Binding, roles: &[&Role], shared: &mut SharedWarnings) {
    let rules = &binding.rules;
    let is_in_doubt = |path: &str| team.is_whole || rules.rules().last().is_some_and(|last| last.file() == path);
    let is_lacking = |skill| !roles.iter().any(|role| role.has_skill(skill));
    let requested: HashSet<usize> = roles.iter().flat_map(|role| team.requested_skills(role)).collect();
    for rule in rules.rules().iter().filter(|rule| is_in_doubt(rule.file())) {
        for output in rule.outputs() {
            let Some(skill) = binding.skill_of(output) else { continue };
            let (variable, name) = (&rules.output_variables()[output], team.vocabulary.skills[skill].name);
            let mut note = |why: String, is_true: bool| {
                shared
                    .note(rule.start.problem(format!("`{}` has no effect here: {why}", variable.name.text())), is_true);
            };
            note(format!("no role that reads this rule has `{name}` under `* Skills`"), is_lacking(skill));
            let (leanings, effect) = (leanings(variable), member(variable));
            if effect == "refuse" && team.is_whole {
                note(format!("no yellow pages list `{name}`, so nobody asks"), !requested.contains(&skill));
            }
            if ["purge", "refuse"].contains(&effect.as_str()) {
                note("it acts above 0, and no rule takes it there".into(), leanings.iter().all(|&it| it <= 0.0));
            } else {
                note("its label is centred on 0, so it adds nothing".into(), leanings.iter().all(|&it| it == 0.0));
            }
        }
    }
    for (input, source) in rules.input_variables().iter().zip(&binding.inputs) {
        if let Some(InputSource::Act { skill, .. }) = *source
            && is_in_doubt(&input.name.source.path)
        {
            let cause = format!("`{}` is always 0: no role that reads this has the skill", input.name.text());
            shared.note(input.name.problem(cause), is_lacking(skill));
        }
    }
}

/// For each label that a rule concludes, a number with the sign of its centroid.
fn leanings(output: &Variable) -> Vec<f64> {
    let used = output.labels.iter().filter(|label| label.is_used);
    let moment = |[a, b, c, d]: [f64; 4]| (c * c + d * d + c * d) - (a * a + b * b + a * b);
    used.map(|label| moment(label.shape().0)).collect()
}

/// What follows the dot in `Pass.Ready`.
fn member(variable: &Variable) -> String {
    variable.name.key().split_once('.').map_or_else(String::new, |(_, member)| member.into())
}

/// Holds labels and conditions against the values that their inputs can take.
pub(in crate::team::files) fn warn_of_inputs(binding: &Binding, vocabulary: &Vocabulary, problems: &mut Problems) {
    let (mut ranges, mut yes_or_no) = (Vec::new(), Vec::new());
    for (input, source) in binding.rules.input_variables().iter().zip(&binding.inputs) {
        let term = match *source {
            Some(InputSource::Context(index)) => Some(vocabulary.inputs[index]),
            _ => None,
        };
        warn_of_gaps(input, term.map(|term| term.range), problems);
        let attribute = source.map(|_| member(input)).unwrap_or_default();
        ranges.push(term.map(|term| term.range).or(match attribute.as_str() {
            "ready" => Some((0.0, 1.0)),
            "requester" => Some((0.0, 11.0)),
            "age" | "called" => Some((0.0, f64::INFINITY)),
            _ => None,
        }));
        yes_or_no.push(attribute == "ready" || term.is_some_and(|term| term.unit == Unit::YesNo));
    }
    binding.rules.warn_of_idle_parts(&ranges, &yes_or_no, problems);
}
