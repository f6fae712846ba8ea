//! The rules of `.tactics` files, whose effects add up. They weigh candidates, set parameters and choose formations.

mod conclusions;
mod conditions;
mod measures;
mod memories;
mod named;
mod parse;
mod places;
mod questions;
pub(super) mod script;
#[cfg(test)]
mod term_tests;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Tunable;
use super::routine::Routine;
use crate::engines::agenda::{Attribute, Veto};
use crate::engines::fuzzy::{Condition, Label};
use crate::team::formation::Shape;
use crate::team::skills::orders::OrderKind;
use crate::team::terms::{Group, Measure, Place, Watch};
use crate::team::vocabulary::{Scope, Term, Vocabulary};
use crate::text::{Problems, Span, suggestion};
pub(crate) use measures::FUNCTIONS;
pub(crate) use memories::EVENTS;
pub(crate) use places::{GROUPS, PLACES};
pub(crate) use questions::{Asked, Bar, Question, Statistic};
use script::{Script, Section};
use words::Words;
pub(crate) use words::{PARAMETER_LABELS, WEIGHT_LABELS, attribute_term};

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
    /// One of the playbook's measures.
    Measure(usize),
}

/// A measure that a test reads, or that `* Terms` names.
#[derive(Debug)]
pub(crate) struct Defined {
    pub(crate) measure: Measure,
    /// Its name, or else its words.
    pub(crate) text: String,
    pub(crate) term: Term,
    pub(crate) is_personal: bool,
    /// Whether it has one value in a cycle, whatever the candidate.
    pub(crate) is_steady: bool,
}

/// What an order points at.
#[derive(Debug)]
pub(crate) enum Target {
    Ball,
    Place(Arc<Place>),
    Group(Group),
}

#[derive(Debug)]
pub(crate) struct Order {
    pub(crate) target: Target,
    pub(crate) weight: f64,
    pub(crate) start: Span,
    pub(crate) text: String,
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
    pub(crate) fn scaled(self, scale: f64) -> Self {
        match self {
            Self::To(wanted) => Self::To(wanted * scale),
            Self::By(step) => Self::By(step * scale),
            Self::Toward(_) => self,
        }
    }

    pub(crate) fn applied(self, value: f64, strength: f64, term: &Term) -> f64 {
        let step = match self {
            Self::To(wanted) => wanted - value,
            Self::By(step) => step,
            Self::Toward(share) => share.abs() * (if share < 0.0 { term.range.0 } else { term.range.1 } - value),
        };
        term.held(value + strength * step)
    }
}

/// A `scale` is a source that multiplies the amount. While it is unknown, the conclusion has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Conclusion {
    /// Without an amount, the candidate is forbidden.
    Weight {
        skill: usize,
        amount: Option<f64>,
        scale: Option<usize>,
    },
    Veto {
        skill: usize,
        veto: Veto,
    },
    Parameter {
        parameter: usize,
        change: Change,
        scale: Option<usize>,
    },
    /// An index in the playbook's formations.
    Formation(usize),
    /// An index in its orders.
    Order(OrderKind, usize),
    /// That of the player with this number.
    Role(u8),
    /// The nearest role of this line.
    Line(u8),
    Phase {
        phase: usize,
        is_entered: bool,
    },
    /// The source gives the shirt.
    Substitute(usize),
}

impl Conclusion {
    pub(crate) fn skill(&self) -> Option<usize> {
        match *self {
            Self::Weight { skill, .. } | Self::Veto { skill, .. } => Some(skill),
            Self::Order(kind, _) => Some(kind.skill()),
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
    /// The skills whose candidates it reads.
    skills_read: BTreeSet<usize>,
    /// Counted from the lowest.
    pub(crate) layer: usize,
    pub(crate) start: Span,
    pub(crate) text: String,
    pub(crate) comment: Arc<str>,
}

impl Rule {
    pub(crate) fn name(&self) -> Option<&str> {
        let name = self.start.text();
        self.text.strip_prefix(name)?.trim_start().starts_with(':').then_some(name)
    }
}

/// One rule's say in a skill's weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighing {
    pub(crate) rule: usize,
    pub(crate) amount: Option<f64>,
    pub(crate) scale: Option<usize>,
    /// If so, it weighs only what that order offers.
    pub(crate) order: Option<usize>,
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
    pub(crate) measures: Vec<Defined>,
    /// Each named term: its name, its words, and its unit and labels if it is a number.
    pub(crate) terms: Vec<(Span, String, Option<Term>)>,
    pub(crate) watches: Vec<Watch>,
    /// How many of the sources, and of the watches, the players read. The rest are the coach's and the questions'.
    pub(crate) player_sources: usize,
    pub(crate) player_watches: usize,
    pub(crate) orders: Vec<Order>,
    /// Where each phase is first named.
    pub(crate) phases: Vec<Span>,
    pub(crate) coach_rules: Vec<Rule>,
    /// The phases that the coach can call, in the same order for every role.
    pub(crate) calls: Vec<usize>,
    /// Whether it asks who scored, which the coach sees better than most players.
    pub(crate) reads_scorers: bool,
    /// The top layer's expectations, or what it was asked in their place.
    pub(crate) questions: Vec<Question>,
    /// Where each formation that a rule chooses is first named.
    pub(crate) formations: Vec<Span>,
    pub(crate) by_skill: Vec<SkillRules>,
    /// The rules that set a parameter or choose a formation.
    pub(crate) planning: Vec<usize>,
    /// Those of them that team-mates must work out too.
    pub(crate) team_planning: Vec<usize>,
    /// The rules that enter or leave a phase.
    pub(crate) phasing: Vec<usize>,
    /// The rules that give a player another role.
    pub(crate) casting: Vec<usize>,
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
        Self::with_questions(&[], script, vocabulary, directory, routines, problems)
    }

    /// The same with more to ask. What the players read comes first, so that they need work out nothing else.
    pub(super) fn with_questions(
        asked: &[Asked],
        script: &Script,
        vocabulary: &Vocabulary,
        directory: &[(u8, String)],
        routines: &[Routine],
        problems: &mut Problems,
    ) -> Self {
        let (mut words, layer_of) =
            (Words::new(script, vocabulary, directory, routines, problems), script.layer_finder());
        let (coach_rules, rules): (Vec<_>, Vec<_>) =
            script.rules(problems).into_iter().partition(|rule| script::is_for_the_coach(rule));
        let read_rules = |written: Vec<Vec<_>>, words: &mut Words, problems: &mut Problems| {
            let rules = written.iter().map_while(|tokens| {
                let rule = (!problems.is_full()).then(|| parse::rule(tokens, words, problems))?;
                Some(problems.keep(rule))
            });
            rules.flatten().map(|rule| Rule { layer: layer_of(&rule.start), ..rule }).collect::<Vec<_>>()
        };
        let shapes = script.lines(Section::Formations).filter_map(|line| parse::shape_line(line, &mut words));
        let mut in_force: Vec<Rule> = shapes.filter_map(|rule| problems.keep(rule)).collect();
        in_force.extend(read_rules(rules, &mut words, problems));
        let conditions = routines.iter().map(|routine| {
            let condition = parse::routine_condition(&routine.condition, &mut words, problems);
            problems.keep(condition).unwrap_or(Condition::Any(Vec::new()))
        });
        let routine_conditions = conditions.collect();
        let (player_sources, player_watches) = (words.playbook.sources.len(), words.playbook.watches.len());
        let coach_rules = read_rules(coach_rules, &mut words, problems);
        let tunable_count = words.playbook.tunables.len();
        let questions = questions::read_all(script, asked, &mut words, problems);
        named::read_unused(&mut words, problems);
        let mut playbook = Self {
            rules: in_force,
            coach_rules,
            questions,
            player_sources,
            player_watches,
            routine_conditions,
            by_skill: vec![SkillRules::default(); vocabulary.skills.len()],
            ..words.finish()
        };
        playbook.tunables.truncate(tunable_count);
        playbook.index(vocabulary);
        playbook.check_phases(problems);
        playbook
    }

    fn index(&mut self, vocabulary: &Vocabulary) {
        for (index, rule) in self.rules.iter().enumerate() {
            let weighing = |skill, amount, scale, order| Weighing {
                rule: index,
                amount,
                scale,
                order,
                reads_candidate: rule.skills_read.contains(&skill),
            };
            let (mut is_planning, mut is_shared, mut is_phasing, mut is_casting) = (false, false, false, false);
            for conclusion in &rule.conclusions {
                match *conclusion {
                    Conclusion::Weight { skill, amount, scale } => {
                        self.by_skill[skill].weighings.push(weighing(skill, amount, scale, None));
                    }
                    Conclusion::Order(kind, order) => {
                        let weighing = weighing(kind.skill(), Some(self.orders[order].weight), None, Some(order));
                        self.by_skill[kind.skill()].weighings.push(weighing);
                    }
                    Conclusion::Veto { skill, veto } => self.by_skill[skill].vetoes.push((index, veto)),
                    Conclusion::Parameter { parameter, .. } => {
                        is_planning = true;
                        is_shared |= vocabulary.parameters[parameter].scope == Scope::Team;
                    }
                    Conclusion::Formation(chosen) => {
                        (is_planning, is_shared) = (true, true);
                        is_casting |= Shape::read(&self.formations[chosen]).is_ok();
                    }
                    Conclusion::Role(_) | Conclusion::Line(_) => is_casting = true,
                    Conclusion::Phase { .. } => is_phasing = true,
                    Conclusion::Substitute(_) => {}
                }
            }
            self.planning.extend(is_planning.then_some(index));
            self.team_planning.extend(is_shared.then_some(index));
            self.phasing.extend(is_phasing.then_some(index));
            self.casting.extend(is_casting.then_some(index));
        }
        for conclusion in self.coach_rules.iter().flat_map(|rule| &rule.conclusions) {
            if let Conclusion::Phase { phase, .. } = conclusion
                && !self.calls.contains(phase)
            {
                self.calls.push(*phase);
            }
        }
    }

    /// A misspelt phase is told from a new one by its never being entered.
    fn check_phases(&self, problems: &mut Problems) {
        let conclusions = || self.rules.iter().chain(&self.coach_rules).flat_map(|rule| &rule.conclusions);
        let is_entered =
            |phase: &usize| conclusions().any(|it| *it == Conclusion::Phase { phase: *phase, is_entered: true });
        let (entered, strays): (Vec<_>, Vec<_>) = (0..self.phases.len()).partition(is_entered);
        for name in strays.into_iter().map(|phase| &self.phases[phase]).take(usize::from(problems.error_count() == 0)) {
            let hint = suggestion(name.text(), entered.iter().map(|phase| self.phases[*phase].text()));
            problems.error(name.problem(format!("no rule says `Enter {0}` or `Call {0}`{hint}", name.text())));
        }
    }

    pub(crate) fn term(&self, source: Source, vocabulary: &Vocabulary) -> Term {
        match source {
            Source::Input(input) => vocabulary.inputs[input],
            Source::Feature { feature, .. } => vocabulary.features[feature].1,
            Source::Act { attribute, .. } => words::attribute_term(attribute).scoped(Scope::Search),
            Source::Measure(index) => self.measures[index].term,
        }
    }
}

impl Rule {
    /// Whether it acts before the skills search.
    pub(crate) fn is_planning(&self) -> bool {
        self.conclusions.iter().any(|conclusion| conclusion.skill().is_none())
    }
}
