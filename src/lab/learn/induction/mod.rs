//! Finds short conditions under which trying something reliably gained. It grows each a test at a time, keeps the
//! surest, widens it, sets aside the moments that it explains, and looks again: the covering method of rule learners.

mod guesses;
#[cfg(test)]
mod tests;
mod widening;

use std::collections::HashSet;

use rayon::prelude::*;

use super::clue::{CLUES, Clue, Test};
use super::experience::{Experience, Moment, Subject};
use super::tally::Tally;
use crate::lab::Estimate;
use crate::team::files::Team;
use crate::text::name_key;
pub(super) use guesses::{Guess, guesses};

const MOST_TESTS: usize = 3;
/// So many conditions of each length are grown further.
const BEAM: usize = 3;
const FEWEST_TRIES: u32 = 40;
/// Thousands of conditions are looked at, so some gain by luck. The square of a gain over its standard error must be
/// above the first number, and the second for each test. A label that has to be drawn costs the third on top.
const DOUBT: [f64; 3] = [9.0, 7.0, 1.0];
/// Luck hardly ever gives a condition this merit.
const PROVEN_MERIT: f64 = 9.0;
/// Once a subject has a proven rule, the doubt about a further one is less by this.
const DOUBT_DISPELLED: f64 = 5.0;

/// A condition on a subject, and what was seen where it held.
#[derive(Clone)]
pub(super) struct Insight {
    pub(super) subject: Subject,
    /// Each with whether it reads the candidate.
    pub(super) tests: Vec<(Test, bool)>,
    /// The weight that the rule needs, as an index in `GAPS`.
    pub(super) gap: u8,
    pub(super) tries: u32,
    /// In goals for each try.
    pub(super) gain: Estimate,
    /// The gain of its surest part, over the standard error of that.
    pub(super) sureness: f64,
    merit: f64,
    /// The moments at which it acts, by their places among all forks or all spells, in order.
    places: Vec<usize>,
}

impl Insight {
    pub(super) fn is_proven(&self) -> bool {
        self.merit > PROVEN_MERIT
    }

    /// Whether each acts at half of the other's moments, in the games that `earlier` was found from.
    pub(super) fn is_much_like(&self, earlier: &Self) -> bool {
        let known = &self.places[..self.places.partition_point(|place| Some(place) <= earlier.places.last())];
        let shared = known.iter().filter(|place| earlier.places.binary_search(place).is_ok()).count();
        self.subject == earlier.subject && 2 * shared >= known.len().max(earlier.places.len())
    }

    /// The forks whose choice it turns.
    fn forks(&self) -> &[usize] {
        if matches!(self.subject, Subject::Skill { .. }) { &self.places } else { &[] }
    }
}

/// One clue as a subject's moments have it.
struct Column {
    /// Among the moments' inputs, or their features.
    place: usize,
    is_feature: bool,
    tests: Vec<Test>,
    /// By code, a bit for each test that holds.
    passes: Vec<u64>,
}

/// A moment for which a condition holds, with the features of its rival if it holds for that too.
type Member<'a> = (&'a Moment<'a>, Option<&'a [u8]>);

#[derive(Clone, Default)]
struct Condition {
    /// Each as a column, and a test of that.
    tests: Vec<(usize, usize)>,
    gap: u8,
    tally: Tally,
    merit: f64,
}

struct Search<'a> {
    moments: &'a [Moment<'a>],
    columns: Vec<Column>,
    usual_spread: f64,
    /// About a condition with no tests.
    doubt: f64,
}

fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

impl Column {
    fn new(clue: &'static Clue, place: usize, is_feature: bool, moments: &[Moment], redrawn: &[String]) -> Self {
        let mut column = Self { place, is_feature, tests: Vec::new(), passes: Vec::new() };
        column.tests = clue.tests(&moments.iter().map(|moment| column.code(moment)).collect::<Vec<_>>());
        column.tests.retain(|test| test.is_drawn || !redrawn.contains(&name_key(&test.label)));
        let passes = |code| column.tests.iter().enumerate().map(|(bit, test)| u64::from(test.holds(code)) << bit).sum();
        column.passes = (0..=u8::MAX).map(passes).collect();
        column
    }

    fn code(&self, moment: &Moment) -> u8 {
        (if self.is_feature { moment.features } else { moment.inputs })[self.place]
    }

    /// The tests that hold for the moment, and those that hold for its `rival`.
    fn passed(&self, moment: &Moment, rival: &[u8]) -> [u64; 2] {
        let own = self.code(moment);
        [own, if self.is_feature { rival[self.place] } else { own }].map(|code| self.passes[usize::from(code)])
    }
}

impl<'a> Search<'a> {
    fn new(subject: Subject, moments: &'a [Moment<'a>], redrawn: &[String], doubt: f64) -> Self {
        let skill = if let Subject::Skill { skill, .. } = subject { Some(skill) } else { None };
        let inputs = CLUES.inputs.iter().enumerate().filter(|(_, clue)| skill.is_some() || clue.is_shared());
        let features = CLUES
            .features
            .iter()
            .enumerate()
            .filter(|(_, clue)| skill.is_some() && clue.owner.is_none_or(|owner| Some(owner) == skill));
        let columns = inputs.map(|clue| (clue, false)).chain(features.map(|clue| (clue, true)));
        let columns =
            columns.map(|((place, clue), is_feature)| Column::new(clue, place, is_feature, moments, redrawn)).collect();
        let all: Tally = moments.iter().map(|moment| moment.tally).sum();
        Self { moments, columns, usual_spread: all.spread(), doubt }
    }

    fn member(&self, tests: &[(usize, usize)], moment: &'a Moment<'a>) -> Option<Member<'a>> {
        let mut rival = moment.rival_features;
        for &(column, test) in tests {
            let passed = self.columns[column].passed(moment, rival.unwrap_or(moment.features));
            let [own, other] = passed.map(|tests| tests >> test & 1 == 1);
            rival = own.then_some(rival.filter(|_| other))?;
        }
        Some((moment, rival))
    }

    /// Whether a rule with these tests and the weight of this gap would have changed the choice.
    fn turns(&self, tests: &[(usize, usize)], gap: u8, moment: &'a Moment<'a>) -> bool {
        moment.gap <= gap && self.member(tests, moment).is_some_and(|(_, rival)| rival.is_none())
    }

    fn turned(&self, condition: &Condition) -> impl Iterator<Item = &'a Moment<'a>> {
        self.moments.iter().filter(|moment| self.turns(&condition.tests, condition.gap, moment))
    }

    fn judged(&self, tests: Vec<(usize, usize)>, gap: u8, tally: Tally) -> Option<Condition> {
        let (gain, error) = tally.effect(self.usual_spread).filter(|_| tally.tries() >= FEWEST_TRIES)?;
        let cost = |&(column, test): &(usize, usize)| {
            DOUBT[1] + DOUBT[2] * f64::from(self.columns[column].tests[test].is_drawn)
        };
        let evidence = tally.belief(error) * (gain / error).powi(2).copysign(gain);
        let merit = evidence - self.doubt - tests.iter().map(cost).sum::<f64>();
        Some(Condition { tests, gap, tally, merit })
    }

    /// The best weight for the condition as it stands, and for each column the best test to add with its weight.
    fn grow(&self, tests: &[(usize, usize)]) -> (Option<Condition>, Vec<Condition>) {
        let members = Vec::from_iter(self.moments.iter().filter_map(|moment| self.member(tests, moment)));
        // A rule turns a choice only if it holds for one of the two candidates. So the moments with a rival count
        // for just those tests that tell the two apart, and the rest can be summed by code.
        let mut by_code = vec![[Tally::default(); 256]; self.columns.len()];
        let mut by_test = vec![[Tally::default(); 64]; self.columns.len()];
        let (mut whole, mut own, mut longer) = (Tally::default(), None, vec![None; self.columns.len()]);
        let keep_best = |best: &mut Option<Condition>, next: Option<Condition>| {
            if next.as_ref().is_some_and(|next| best.as_ref().is_none_or(|best| next.merit > best.merit)) {
                *best = next;
            }
        };
        for class in members.chunk_by(|one, next| one.0.gap == next.0.gap) {
            for &(moment, rival) in class {
                let Some(rival) = rival else {
                    whole += moment.tally;
                    self.columns
                        .iter()
                        .zip(&mut by_code)
                        .for_each(|(column, sums)| sums[usize::from(column.code(moment))] += moment.tally);
                    continue;
                };
                for (column, sums) in self.columns.iter().zip(&mut by_test).filter(|(column, _)| column.is_feature) {
                    let [own, other] = column.passed(moment, rival);
                    bits(own & !other).for_each(|test| sums[test] += moment.tally);
                }
            }
            let gap = class[0].0.gap;
            keep_best(&mut own, self.judged(tests.into(), gap, whole));
            for (index, column) in self.columns.iter().enumerate() {
                let mut sums = by_test[index];
                for (tally, passes) in by_code[index].iter().zip(&column.passes).filter(|(tally, _)| !tally.is_empty())
                {
                    bits(*passes).for_each(|test| sums[test] += *tally);
                }
                for (test, tally) in sums.into_iter().take(column.tests.len()).enumerate() {
                    keep_best(&mut longer[index], self.judged([tests, &[(index, test)]].concat(), gap, tally));
                }
            }
        }
        (own, longer.into_iter().flatten().collect())
    }

    fn best(&self) -> Option<Condition> {
        let (mut beam, mut seen) = (vec![Condition::default()], Vec::new());
        for _ in 0..MOST_TESTS {
            let (own, longer): (Vec<_>, Vec<_>) = beam.iter().map(|condition| self.grow(&condition.tests)).unzip();
            beam = longer.concat();
            beam.iter_mut().for_each(|condition| condition.tests.sort_unstable());
            beam.sort_by(|one, other| other.merit.total_cmp(&one.merit));
            beam.dedup_by(|one, other| one.tests == other.tests);
            beam.truncate(BEAM);
            seen.extend(own.into_iter().flatten().chain(beam.first().cloned()));
        }
        seen.into_iter().max_by(|one, other| one.merit.total_cmp(&other.merit)).filter(|best| best.merit > 0.0)
    }

    /// With no places.
    fn insight(&self, subject: Subject, condition: &Condition) -> Option<Insight> {
        let &Condition { ref tests, gap, tally, merit } = condition;
        let test = |&(column, test): &(usize, usize)| {
            (self.columns[column].tests[test].clone(), self.columns[column].is_feature)
        };
        let (gain, error) = tally.effect(self.usual_spread)?;
        Some(Insight {
            subject,
            tests: tests.iter().map(test).collect(),
            gap,
            tries: tally.tries(),
            gain: tally.estimate(self.usual_spread)?,
            sureness: gain / error,
            merit,
            places: Vec::new(),
        })
    }
}

/// The surest condition among `moments`, widened, if any is sure enough.
fn insight(subject: Subject, moments: &[Moment], redrawn: &[String], doubt: f64) -> Option<Insight> {
    let search = Search::new(subject, moments, redrawn, doubt);
    let surest = search.best()?;
    let Insight { sureness, merit, .. } = search.insight(subject, &surest)?;
    let widened = search.widened(surest);
    let mut places = Vec::from_iter(search.turned(&widened).map(|moment| moment.place));
    places.sort_unstable();
    Some(Insight { sureness, merit, places, ..search.insight(subject, &widened)? })
}

/// A ready-made label that the team has drawn otherwise would not mean what the search took it for.
fn redrawn_labels(team: &Team) -> Vec<String> {
    team.drawn_labels().into_iter().map(|(_, label, _)| name_key(label)).collect()
}

/// At most so many, the surest first.
pub(super) fn insights(experience: &Experience, team: &Team, most: usize) -> Vec<Insight> {
    let redrawn = redrawn_labels(team);
    // A lever is looked at just once, before anything is explained.
    let look = |subject: Subject, explained: &HashSet<usize>, found: &[Insight]| {
        let mut moments = experience.moments(subject);
        moments.retain(|fork| !explained.contains(&fork.place));
        let is_proven = found.iter().any(|it| it.subject == subject && it.is_proven());
        insight(subject, &moments, &redrawn, DOUBT[0] - if is_proven { DOUBT_DISPELLED } else { 0.0 })
    };
    let (mut explained, mut found) = (HashSet::new(), Vec::new());
    let mut open: Vec<Insight> =
        experience.subjects().into_par_iter().filter_map(|subject| look(subject, &explained, &[])).collect();
    while found.len() < most {
        open.sort_by(|one, other| one.merit.total_cmp(&other.merit));
        let Some(best) = open.pop() else { break };
        if best.forks().iter().any(|fork| explained.contains(fork)) {
            open.extend(look(best.subject, &explained, &found));
            continue;
        }
        explained.extend(best.forks());
        let again = (!best.forks().is_empty()).then_some(best.subject);
        found.push(best);
        open.extend(again.and_then(|subject| look(subject, &explained, &found)));
    }
    found
}

#[cfg(test)]
impl Insight {
    pub(super) fn example(subject: Subject, tests: Vec<(Test, bool)>) -> Self {
        let gain = Estimate::around(0.1, 0.02, 50);
        Self { subject, tests, gap: 1, tries: 50, gain, sureness: 5.0, merit: 1.0, places: Vec::new() }
    }

    pub(super) fn acting_at(subject: Subject, places: std::ops::Range<usize>, merit: f64) -> Self {
        Self { places: places.collect(), merit, ..Self::example(subject, Vec::new()) }
    }
}
