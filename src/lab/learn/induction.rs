//! Finds short conditions under which trying something reliably gained. It grows each a test at a time, keeps the
//! surest, sets aside the moments that it explains, and looks again: the covering method of rule learners.

use std::collections::HashSet;

use rayon::prelude::*;

use super::clue::{CLUES, Clue, Test};
use super::experience::{Experience, Moment, Subject};
use super::tally::Tally;
use crate::lab::Estimate;
use crate::team::files::Team;
use crate::text::name_key;

const MOST_TESTS: usize = 3;
/// So many conditions of each length are grown further.
const BEAM: usize = 3;
const FEWEST_TRIES: u32 = 40;
/// Thousands of conditions are looked at, so some gain by luck. The square of a gain over its standard error must be
/// above the first number, and the second for each test. A label that has to be drawn costs the third on top.
const DOUBT: [f64; 3] = [9.0, 7.0, 1.0];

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
    /// That over its standard error.
    pub(super) sureness: f64,
    merit: f64,
    /// The forks whose choice it turns.
    forks: Vec<usize>,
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
    fn new(subject: Subject, moments: &'a [Moment<'a>], redrawn: &[String]) -> Self {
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
        let mut all = Tally::default();
        moments.iter().for_each(|moment| all += moment.tally);
        Self { moments, columns, usual_spread: all.spread() }
    }

    fn members(&self, tests: &[(usize, usize)]) -> Vec<Member<'a>> {
        let member = |moment: &'a Moment<'a>| {
            let mut rival = moment.rival_features;
            for &(column, test) in tests {
                let passed = self.columns[column].passed(moment, rival.unwrap_or(moment.features));
                let [own, other] = passed.map(|tests| tests >> test & 1 == 1);
                rival = own.then_some(rival.filter(|_| other))?;
            }
            Some((moment, rival))
        };
        self.moments.iter().filter_map(member).collect()
    }

    fn judged(&self, tests: Vec<(usize, usize)>, gap: u8, tally: Tally) -> Option<Condition> {
        let (gain, error) = tally.effect(self.usual_spread).filter(|_| tally.tries() >= FEWEST_TRIES)?;
        let cost = |&(column, test): &(usize, usize)| {
            DOUBT[1] + DOUBT[2] * f64::from(self.columns[column].tests[test].is_drawn)
        };
        let evidence = tally.belief(error) * (gain / error).powi(2).copysign(gain);
        let merit = evidence - DOUBT[0] - tests.iter().map(cost).sum::<f64>();
        Some(Condition { tests, gap, tally, merit })
    }

    /// The best weight for the condition as it stands, and for each column the best test to add with its weight.
    fn grow(&self, tests: &[(usize, usize)]) -> (Option<Condition>, Vec<Condition>) {
        let members = self.members(tests);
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
}

/// The surest condition among `moments`, if any is sure enough.
fn insight(subject: Subject, moments: &[Moment], redrawn: &[String]) -> Option<Insight> {
    let search = Search::new(subject, moments, redrawn);
    let Condition { tests, gap, tally, merit } = search.best()?;
    let turned = search.members(&tests).into_iter().filter(|(moment, rival)| rival.is_none() && moment.gap <= gap);
    let (gain, error) = tally.effect(search.usual_spread)?;
    Some(Insight {
        subject,
        forks: turned.filter_map(|(moment, _)| moment.fork).collect(),
        tests: tests
            .iter()
            .map(|&(column, test)| (search.columns[column].tests[test].clone(), search.columns[column].is_feature))
            .collect(),
        gap,
        tries: tally.tries(),
        gain: tally.estimate(search.usual_spread)?,
        sureness: gain / error,
        merit,
    })
}

/// At most so many, the surest first.
pub(super) fn insights(experience: &Experience, team: &Team, most: usize) -> Vec<Insight> {
    // A ready-made label that the team has drawn otherwise would not mean what the search took it for.
    let redrawn: Vec<String> = team.drawn_labels().into_iter().map(|(_, label, _)| name_key(label)).collect();
    let look = |subject: Subject, explained: &HashSet<usize>| {
        let mut moments = experience.moments(subject);
        moments.retain(|moment| moment.fork.is_none_or(|fork| !explained.contains(&fork)));
        insight(subject, &moments, &redrawn)
    };
    let (mut explained, mut found) = (HashSet::new(), Vec::new());
    let mut open: Vec<Insight> =
        experience.subjects().into_par_iter().filter_map(|subject| look(subject, &explained)).collect();
    while found.len() < most {
        open.sort_by(|one, other| one.merit.total_cmp(&other.merit));
        let Some(best) = open.pop() else { break };
        if best.forks.iter().any(|fork| explained.contains(fork)) {
            open.extend(look(best.subject, &explained));
            continue;
        }
        explained.extend(&best.forks);
        if !best.forks.is_empty() {
            open.extend(look(best.subject, &explained));
        }
        found.push(best);
    }
    found
}

#[cfg(test)]
impl Insight {
    pub(super) fn example(subject: Subject, tests: Vec<(Test, bool)>) -> Self {
        let gain = Estimate::around(0.1, 0.02, 50);
        Self { subject, tests, gap: 1, tries: 50, gain, sureness: 5.0, merit: 1.0, forks: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::physics::Random;
    use crate::team::skills::PASS;

    const SUBJECT: Subject = Subject::Skill { skill: PASS, is_up: true };

    /// What a search makes of moments with random clues, where a try gains `truth` of the ball's x, the lengths of
    /// the two passes, and the gap. The moments are noisier than any gain.
    fn found(seed: u64, has_rivals: bool, truth: impl Fn(f64, [f64; 2], u8) -> f32) -> Option<(String, u8)> {
        found_in_matches(200.0, seed, has_rivals, truth)
    }

    fn found_in_matches(
        matches: f32,
        seed: u64,
        has_rivals: bool,
        truth: impl Fn(f64, [f64; 2], u8) -> f32,
    ) -> Option<(String, u8)> {
        let mut random = Random::seed_from_u64(seed);
        let mut rows = Vec::new();
        for index in 0..12_000 {
            let (x, lengths) = (random.random_range(-50.0..50.0), [0, 1].map(|_| random.random_range(3.0..40.0)));
            let mut codes = |clues: &[Clue], name: &str, value: f64| -> Vec<u8> {
                let any = |clue: &Clue, random: &mut Random| random.random_range(clue.term.range.0..=clue.term.range.1);
                clues
                    .iter()
                    .map(|clue| clue.code(if clue.term.name == name { value } else { any(clue, &mut random) }))
                    .collect()
            };
            let (inputs, features) =
                (codes(&CLUES.inputs, "Ball_X", x), lengths.map(|it| codes(&CLUES.features, "Length", it)));
            let (gap, is_tried) = ((index / 4000) as u8, random.random_bool(0.4));
            let gain = random.random_range(-0.4..0.4) + if is_tried { truth(x, lengths, gap) } else { 0.0 };
            rows.push((inputs, features, gap, Tally::of(is_tried, gain, 1.0).in_a_match(matches.recip())));
        }
        let moments = rows.iter().map(|(inputs, [own, other], gap, tally)| Moment {
            inputs,
            features: own,
            rival_features: has_rivals.then_some(&other[..]),
            gap: *gap,
            tally: *tally,
            fork: None,
        });
        let insight = insight(SUBJECT, &moments.collect::<Vec<_>>(), &[])?;
        let tests: Vec<_> = insight.tests.iter().map(|(test, _)| test.text(test.clue.term.name)).collect();
        Some((tests.join(" & "), insight.gap))
    }

    #[test]
    fn a_planted_gain_is_found_with_its_condition_and_its_weight() {
        let truth = |x: f64, [length, _]: [f64; 2], gap| if x > 17.5 && length > 21.0 && gap < 2 { 0.2 } else { -0.05 };
        assert_eq!(found(1, false, truth), Some(("Ball_X is Final_Third & Length is Long".into(), 1)));
    }

    #[test]
    fn between_two_passes_a_rule_must_tell_them_apart() {
        let truth = |_, [own, other]: [f64; 2], _| if own < 10.5 && other >= 10.5 { 0.1 } else { -0.02 };
        assert_eq!(found(2, true, truth), Some(("Length is Short".into(), 2)));
        assert_eq!(found(2, true, |_, _, _| -0.02), None);
    }

    #[test]
    fn a_gain_that_no_match_could_hold_is_not_believed() {
        assert!(found_in_matches(200.0, 3, false, |_, _, _| 0.02).is_some());
        assert_eq!(found_in_matches(1.0, 3, false, |_, _, _| 0.02), None);
    }

    #[test]
    fn luck_alone_seldom_makes_a_rule() {
        assert!((0..10).filter(|seed| found(*seed, false, |_, _, _| 0.0).is_some()).count() <= 1);
    }
}
