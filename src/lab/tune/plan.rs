//! The games of one round. A plan is stored before it is played, so that its results make sense to any later optimiser.

use anyhow::ensure;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::optimiser::Optimiser;
use super::search::Level;
use super::{CANDIDATES, Run, pair_and_member};
use crate::lab::store::{Store, read_json, write_json};
use crate::lab::trial::{Keep, Trial as Fixture, derived_seed};
use crate::soccer::physics::Random;

/// A round grows to this share of the games before it, since by then one game changes little.
const ROUND_GROWTH: u64 = 25;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Opponent {
    Rival(Vec<Level>),
    Pool(usize),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) number: u64,
    seed: u64,
    pub(super) candidate: Vec<Level>,
    pub(super) opponent: Opponent,
}

#[derive(Serialize, Deserialize)]
struct Plan {
    trials: Vec<Trial>,
}

/// The round that follows the first `before` games.
pub(super) fn round(run: &Run, store: &Store, search: &Optimiser, before: u64) -> anyhow::Result<Vec<Trial>> {
    let file = store.folder.join(format!("rounds/{:05}.json", before + 1));
    let Some(Plan { trials }) = read_json(&file)? else {
        let plan = Plan { trials: draw(run, search, before) };
        return write_json(&file, &plan).map(|()| plan.trials);
    };
    ensure!(!trials.is_empty(), "{} plans no games; remove it to have it drawn again", file.display());
    for (number, trial) in (before + 1..).zip(&trials) {
        ensure!(
            trial.number == number && fits(run, trial),
            "{} has a plan for game {number} that does not fit this tuning; remove it to have it drawn again",
            file.display()
        );
    }
    Ok(trials)
}

fn fits(run: &Run, trial: &Trial) -> bool {
    let knobs = &run.tuning.subject.panel.knobs;
    let are_allowed = |levels: &[Level]| {
        levels.len() == knobs.len() && knobs.iter().zip(levels).all(|(knob, level)| knob.levels().contains(level))
    };
    are_allowed(&trial.candidate)
        && match &trial.opponent {
            Opponent::Rival(levels) => are_allowed(levels),
            Opponent::Pool(index) => *index < run.opponents.len(),
        }
}

fn draw(run: &Run, search: &Optimiser, before: u64) -> Vec<Trial> {
    let size = run.tuning.round.max(before / ROUND_GROWTH).next_multiple_of(4);
    let against_pool = (size * (100 - run.self_play_percent)).div_ceil(100).next_multiple_of(4);
    let mut random = Random::seed_from_u64(derived_seed(run.seed, "round", before));
    let pairs = search.propose((size - against_pool / 2) as usize, &mut random);
    let trial = |index: u64| {
        let (pair, member) = if index < against_pool { pair_and_member(index) } else { (index - against_pool / 2, 0) };
        let both = &pairs[pair as usize];
        // Each round starts anywhere in the pool, so that every opponent has its turn however few the games.
        let turn = derived_seed(run.seed, "opponent", before) + pair / 2;
        let pool = Opponent::Pool((turn % run.opponents.len() as u64) as usize);
        Trial {
            number: before + index + 1,
            seed: derived_seed(run.seed, "search", before + pair),
            candidate: both[member].clone(),
            opponent: if index < against_pool { pool } else { Opponent::Rival(both[1].clone()) },
        }
    };
    (0..size).map(trial).collect()
}

pub(super) fn fixture(run: &Run, trial: &Trial) -> anyhow::Result<Fixture> {
    let subject = &run.tuning.subject;
    let opponent = match &trial.opponent {
        Opponent::Rival(levels) => subject.variant(CANDIDATES[1], levels)?,
        Opponent::Pool(index) => run.opponents[*index].clone(),
    };
    let teams = [subject.variant(CANDIDATES[0], &trial.candidate)?, opponent];
    Ok(Fixture { number: trial.number, seed: trial.seed, teams, keep: Keep::default(), task: Default::default() })
}
