//! The rules of `.tactics` files, whose effects add up. They weigh candidates, set parameters and choose formations.

mod parse;
pub(super) mod script;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Tunable;
use super::routine::Routine;
use crate::engines::agenda::{Attribute, Veto};
use crate::engines::fuzzy::{Condition, Label};
use crate::team::vocabulary::{Scope, Term, Vocabulary};
use crate::text::{Problems, Span};
use script::Script;
use words::Words;
pub(crate) use words::{PARAMETER_LABELS, WEIGHT_LABELS};

/// A rule forbids, purges or refuses when it holds at least this far.
pub(crate) const DECISIVE_STRENGTH: f64 = 0.5;

/// What a test reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Input(usize),
    /// Of the candidate being weighed, if it is that skill's. Otherwise of that skill's best.
    Feature {
        skill: usize,
        feature: usize,
    },
    Act {
        skill: usize,
        attribute: Attribute,
    },
}

/// What a rule does to a parameter, at full strength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    To(f64),
    By(f64),
    /// This share of the way to the top of its range, or to the bottom if negative.
    Toward(f64),
}

impl Change {
    pub(crate) fn applied(self, value: f64, strength: f64, term: &Term) -> f64 {
        let step = match self {
            Self::To(wanted) => wanted - value,
            Self::By(step) => step,
            Self::Toward(share) => share.abs() * (if share < 0.0 { term.range.0 } else { term.range.1 } - value),
        };
        term.held(value + strength * step)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conclusion {
    /// Without an amount, the candidate is forbidden.
    Weight {
        skill: usize,
        amount: Option<f64>,
    },
    Veto {
        skill: usize,
        veto: Veto,
    },
    Parameter {
        parameter: usize,
        change: Change,
    },
    /// An index in the playbook's formations.
    Formation(usize),
}

impl Conclusion {
    pub(crate) fn skill(&self) -> Option<usize> {
        match *self {
            Self::Weight { skill, .. } | Self::Veto { skill, .. } => Some(skill),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) condition: Condition,
    pub(crate) conclusions: Vec<Conclusion>,
    /// Whether it reads anything that differs from one player to the next.
    pub(crate) is_personal: bool,
    pub(crate) start: Span,
    pub(crate) text: String,
    pub(crate) comment: Arc<str>,
}

/// One rule's say in a skill's weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighing {
    pub(crate) rule: usize,
    pub(crate) amount: Option<f64>,
    /// Whether it reads the candidate. If not, it raises or sinks them all alike.
    pub(crate) reads_candidate: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SkillRules {
    pub(crate) weighings: Vec<Weighing>,
    pub(crate) vetoes: Vec<(usize, Veto)>,
}

/// One role's `.tactics` rules, from all its layers, the lowest first.
#[derive(Debug, Default)]
pub(crate) struct Playbook {
    pub(crate) rules: Vec<Rule>,
    /// By a condition's input, each with its name.
    pub(crate) sources: Vec<(Source, String)>,
    /// Where each formation that a rule chooses is first named.
    pub(crate) formations: Vec<Span>,
    pub(crate) by_skill: Vec<SkillRules>,
    /// The rules that set a parameter or choose a formation.
    pub(crate) planning: Vec<usize>,
    /// Those of them that team-mates must work out too.
    pub(crate) team_planning: Vec<usize>,
    /// By the team's routines.
    pub(crate) routine_conditions: Vec<Condition>,
    pub(super) tunables: Vec<(Span, Tunable)>,
    /// The labels that the files draw, each with the name of its input or output.
    pub(super) drawn_labels: Vec<(Span, Label)>,
}

impl Playbook {
    /// `directory` gives the names by which rules may call team-mates.
    pub(super) fn new(
        script: &Script,
        vocabulary: &Vocabulary,
        directory: &[(u8, String)],
        routines: &[Routine],
        problems: &mut Problems,
    ) -> Self {
        let mut words = Words::new(script, vocabulary, directory, routines, problems);
        let mut rules = Vec::new();
        for tokens in script.rules(problems) {
            if problems.is_full() {
                break;
            }
            let rule = parse::rule(&tokens, &mut words, problems);
            rules.extend(problems.keep(rule));
        }
        let conditions = routines.iter().map(|routine| {
            let condition = parse::routine_condition(&routine.condition, &mut words, problems);
            problems.keep(condition).unwrap_or(Condition::Any(Vec::new()))
        });
        let routine_conditions = conditions.collect();
        let mut playbook = Self {
            rules,
            routine_conditions,
            by_skill: vec![SkillRules::default(); vocabulary.skills.len()],
            ..words.finish()
        };
        playbook.index(vocabulary);
        playbook
    }

    fn index(&mut self, vocabulary: &Vocabulary) {
        for (index, rule) in self.rules.iter().enumerate() {
            let mut inputs = BTreeSet::new();
            rule.condition.visit(&mut |input, _| _ = inputs.insert(input));
            for conclusion in &rule.conclusions {
                match *conclusion {
                    Conclusion::Weight { skill, amount } => {
                        let reads_candidate = inputs.iter().any(|input| self.sources[*input].0.is_feature_of(skill));
                        self.by_skill[skill].weighings.push(Weighing { rule: index, amount, reads_candidate });
                    }
                    Conclusion::Veto { skill, veto } => self.by_skill[skill].vetoes.push((index, veto)),
                    _ => {}
                }
            }
            self.planning.extend(rule.is_planning().then_some(index));
            let is_shared = |conclusion: &Conclusion| match *conclusion {
                Conclusion::Parameter { parameter, .. } => vocabulary.parameters[parameter].scope == Scope::Team,
                other => matches!(other, Conclusion::Formation(_)),
            };
            self.team_planning.extend(rule.conclusions.iter().any(is_shared).then_some(index));
        }
    }
}

impl Rule {
    pub(crate) fn is_planning(&self) -> bool {
        self.conclusions.iter().any(|conclusion| conclusion.skill().is_none())
    }
}

impl Source {
    pub(crate) fn is_feature_of(&self, wanted: usize) -> bool {
        matches!(self, Self::Feature { skill, .. } if *skill == wanted)
    }

    pub(crate) fn term(&self, vocabulary: &Vocabulary) -> Term {
        match *self {
            Self::Input(input) => vocabulary.inputs[input],
            Self::Feature { feature, .. } => vocabulary.features[feature].1,
            Self::Act { attribute, .. } => words::attribute_term(attribute).scoped(Scope::Search),
        }
    }
}
