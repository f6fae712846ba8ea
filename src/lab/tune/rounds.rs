//! The rounds of a tuning. In each, pairs of candidates meet each other, or else play an opponent from the same seed.

use std::sync::Arc;

use rand::SeedableRng;

use super::optimiser::{Change, Optimiser};
use super::split::Split;
use super::{Budget, SEARCH_PER_FINAL, Tuning};
use crate::lab::Entrant;
use crate::lab::budget::Purse;
use crate::lab::runner::{Experiment, Stage, say};
use crate::lab::trial::{Keep, Outcome, Task, Trial, derived_seed};
use crate::soccer::physics::Random;

const FOLDER: &str = "tuning/search";
/// A round grows to this share of the games before it, since by then one game changes little.
const ROUND_GROWTH: u64 = 25;
/// In successes. The search expects gains of a few goals, and would take a whole batch of them for luck.
const MOST_LEAD_IN_DRILLS: f64 = 5.0;

/// How the rounds went.
#[derive(Default)]
pub(super) struct Course {
    /// Short or full, or else batches of a drill's runs.
    pub(super) games: u64,
    /// What they come to in full ones.
    pub(super) full_games: f64,
    pub(super) invalid_games: u64,
    /// How many were played before the polish began, if it did.
    pub(super) polish_from: Option<u64>,
    /// After each round, the games so far and what the changes kept are expected to gain.
    pub(super) estimates: Vec<(u64, f64)>,
    pub(super) changes: Vec<Change>,
}

/// The settings of the rounds, with every default filled in.
pub(super) struct Rounds<'a> {
    pub(super) tuning: &'a Tuning,
    pub(super) self_play_percent: u64,
    /// For the search, and for the polish.
    pub(super) splits: [Split; 2],
}

impl Rounds<'_> {
    pub(super) fn play(&self, experiment: &mut Experiment, budget: Budget) -> anyhow::Result<Course> {
        let (tuning, store, purse) =
            (self.tuning, experiment.store(FOLDER), Purse::open(experiment, "seconds", budget)?);
        let share_spent = |full_games: f64| match budget {
            Budget::Games(games) => full_games / (games - 2 * tuning.final_games(budget, 0.0)) as f64,
            Budget::Minutes(minutes) => purse.seconds() / (60.0 * minutes) * (1.0 + 2.0 / SEARCH_PER_FINAL as f64),
        };
        let polish_from = if tuning.only_polishes { Some(0) } else { experiment.remember("polish_from", None)? };
        let (mut course, mut pool_turns) = (Course { polish_from, ..Course::default() }, 0);
        let most_lead = if tuning.programme.drills.is_empty() { f64::INFINITY } else { MOST_LEAD_IN_DRILLS };
        let mut optimiser = Optimiser::new(&tuning.subject.panel.knobs, self.splits[0].0);
        loop {
            let (before, share) = (course.games, share_spent(course.full_games));
            // Where a later round has been played, an earlier sitting has chosen already.
            if optimiser.has_stalled(course.full_games, share) && store.numbers().all(|number| number <= before) {
                course.polish_from = course.polish_from.or(Some(before));
                experiment.remember("polish_from", course.polish_from)?;
            }
            if course.polish_from == Some(before) {
                optimiser.begin_polish();
            }
            let split = self.splits[usize::from(optimiser.is_polishing())];
            let size = tuning.round.max(before / ROUND_GROWTH).next_multiple_of(4);
            let pool_pairs = (size * (100 - self.self_play_percent)).div_ceil(200);
            let mut random = Random::seed_from_u64(derived_seed(experiment.seed, "round", before));
            let pairs = optimiser.propose((size - pool_pairs) as usize, &mut random);
            // The pairs that play an opponent come first, and take two games each.
            let pair_of = |index: u64| if index < 2 * pool_pairs { index / 2 } else { index - pool_pairs };
            let trial = |index: u64| {
                let (number, pair) = (before + index + 1, pair_of(index));
                let seed = derived_seed(experiment.seed, "search", before + pair);
                let candidate = |name, member: u64| {
                    let files = tuning.subject.panel.turn(&optimiser.offsets(&pairs[pair as usize][member as usize]));
                    Arc::new(Entrant::candidate(name, files))
                };
                if pair < pool_pairs {
                    return tuning.programme.trial(number, seed, pool_turns + pair, &candidate("candidate", index % 2));
                }
                let (teams, is_swapped) = ([candidate("candidate", 0), candidate("rival", 1)], index % 2 == 1);
                Trial { number, seed, teams, keep: Keep::default(), task: Task::Match { is_swapped } }
            };
            let is_affordable = |index: &u64| {
                let is_paid = matches!(budget, Budget::Minutes(_)) && store.has(before + index + 1);
                is_paid || share_spent(course.full_games + *index as f64 / split.0 as f64) < 1.0 - 1e-9
            };
            let total = if share > 0.0 { (before as f64 / share.min(1.0)) as u64 } else { 0 };
            let mut stage = Stage::new(FOLDER, before..total.max(before + size));
            stage.options = split.options(experiment.conditions());
            // The next round was drawn from this one as it stood, invalid games and all.
            if store.numbers().any(|number| number > before + size) {
                stage.is_retried = |_| false;
            }
            let mut outcomes = Vec::new();
            let played = experiment.play(&stage, (0..size).take_while(is_affordable).map(trial), |outcome| {
                outcomes.push(outcome);
                Ok(true)
            });
            purse.remember(experiment)?;
            played?;

            let mut scores = vec![Vec::new(); pairs.len()];
            for outcome in &outcomes {
                let pair = pair_of(outcome.number - before - 1);
                scores[pair as usize].extend(self.score(outcome, pool_turns + pair, split));
            }
            for ((index, pair), scores) in (0..).zip(&pairs).zip(scores) {
                match scores[..] {
                    [first, second] => optimiser.record(pair, (first - second).clamp(-most_lead, most_lead)),
                    [lead] if index >= pool_pairs => optimiser.record(pair, lead),
                    _ => {}
                }
            }
            pool_turns += pool_pairs;
            course.note_round(&outcomes, split, &mut optimiser);
            if (outcomes.len() as u64) < size {
                return Ok(course);
            }
        }
    }

    fn score(&self, outcome: &Outcome, turn: u64, split: Split) -> Option<f64> {
        let successes = || outcome.is_valid().then(|| self.tuning.programme.scores(turn, outcome).iter().sum());
        outcome.played().map(|played| split.score(played)).or_else(successes)
    }
}

impl Course {
    fn note_round(&mut self, outcomes: &[Outcome], split: Split, optimiser: &mut Optimiser) {
        if outcomes.is_empty() {
            return;
        }
        self.games += outcomes.len() as u64;
        self.full_games += outcomes.len() as f64 / split.0 as f64;
        self.invalid_games += outcomes.iter().filter(|outcome| !outcome.is_valid()).count() as u64;
        optimiser.learn(self.full_games);
        self.changes = optimiser.changes();
        let gain = self.changes.iter().fold(0.0, |sum, change| sum + change.gain);
        self.estimates.push((self.games, gain));
        let method = if optimiser.is_polishing() { "polishing" } else { "searching" };
        say(format!(
            "{} games, {method}; changes kept: {}, estimated at {gain:+.2} a game",
            self.games,
            self.changes.len()
        ));
    }
}
