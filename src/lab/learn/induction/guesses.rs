//! Plain rules that the moments can neither prove nor rule out. A run that is made hundreds of times in a match may be
//! worth two goals, and still gain too little each time to show. Only whole games can judge such a guess.

use rayon::prelude::*;

use super::{Condition, FEWEST_TRIES, Insight, Search, redrawn_labels};
use crate::lab::learn::experience::{Experience, Moment, Subject};
use crate::lab::learn::tally::Tally;
use crate::team::files::Team;

/// The goals of harm in a match that a guess's moments must rule out, by a standard error.
const RASH_HARM: f64 = 1.5;
/// A guess that turns more choices in a match than this makes another team of ours, and nearly always a far worse one.
const RASH_CHOICES: f64 = 700.0;

pub(in crate::lab::learn) struct Guess {
    pub(in crate::lab::learn) insight: Insight,
    /// What its moments add up to in a match, with the standard error of that.
    pub(in crate::lab::learn) goals: (f64, f64),
    /// How many moments that is.
    pub(in crate::lab::learn) choices: f64,
}

impl Guess {
    pub(in crate::lab::learn) fn is_rash(&self) -> bool {
        let (goals, error) = self.goals;
        goals - error < -RASH_HARM || self.choices > RASH_CHOICES
    }

    /// Whether they are one rule, whatever was seen of it.
    pub(in crate::lab::learn) fn is_same(&self, other: &Self) -> bool {
        let rule = |Self { insight, .. }: &Self| {
            let tests = insight.tests.iter().map(|(test, _)| test.text(test.clue.term.name));
            (insight.subject, insight.gap, Vec::from_iter(tests))
        };
        rule(self) == rule(other)
    }
}

/// Whole games can tell only a few dozen rules apart. So a guess has no test, or else one ready-made label of a
/// measure that its skill makes itself, since that says where the skill suits.
pub(super) fn guesses_about(subject: Subject, moments: &[Moment], redrawn: &[String]) -> Vec<Guess> {
    let search = Search::new(subject, moments, redrawn, 0.0);
    let mut conditions = vec![Vec::new()];
    for (place, column) in search.columns.iter().enumerate().filter(|(_, column)| !column.is_feature) {
        for (index, test) in column.tests.iter().enumerate().filter(|(_, test)| !test.is_drawn) {
            if matches!(subject, Subject::Skill { skill, .. } if test.clue.owner == Some(skill)) {
                conditions.push(vec![(place, index)]);
            }
        }
    }
    let mut guesses = Vec::new();
    for tests in conditions {
        let (mut tally, mut tries) = (Tally::default(), 0);
        for class in moments.chunk_by(|one, next| one.gap == next.gap) {
            let gap = class[0].gap;
            let turned = class.iter().filter(|moment| search.turns(&tests, gap, moment));
            tally += turned.map(|moment| moment.tally.weighed_as_in_a_match()).sum();
            // A greater weight is another guess only if it turns further choices.
            if tally.tries() >= tries + FEWEST_TRIES {
                tries = tally.tries();
                guesses.extend(search.guess(subject, &Condition { tests: tests.clone(), gap, tally, merit: 0.0 }));
            }
        }
    }
    guesses
}

impl Search<'_> {
    fn guess(&self, subject: Subject, condition: &Condition) -> Option<Guess> {
        let ((gain, error), choices) =
            (condition.tally.effect(self.usual_spread)?, condition.tally.moments_in_a_match());
        Some(Guess { insight: self.insight(subject, condition)?, goals: (choices * gain, choices * error), choices })
    }
}

pub(in crate::lab::learn) fn guesses(experience: &Experience, team: &Team) -> Vec<Guess> {
    let redrawn = redrawn_labels(team);
    let about = |subject| guesses_about(subject, &experience.moments(subject), &redrawn);
    experience.subjects().into_par_iter().flat_map_iter(about).collect()
}

#[cfg(test)]
impl Guess {
    pub(in crate::lab::learn) fn example(subject: Subject, gap: u8, goals: (f64, f64)) -> Self {
        Self { insight: Insight { gap, ..Insight::example(subject, Vec::new()) }, goals, choices: 100.0 }
    }
}
