//! One thing to be played, a match or a batch of a drill's runs, and how it went.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::drill::{Drill, Run};
use super::expectations::Conduct;
use super::fit::{Play, Tries};
use super::game::is_in_process;
use super::learn::{Exploration, Journal};
use super::{Conditions, Entrant};
use crate::soccer::gamelog::MEASURES;
use crate::soccer::physics::Random;

/// Seeds that we make up have this many bits, which spreadsheets and JavaScript hold exactly.
const SEED_BITS: u32 = 48;

pub(crate) fn fresh_seed() -> u64 {
    Random::from_os_rng().random::<u32>().into()
}

/// A seed that is unrelated to that of any other `purpose` or `index`, also under a neighbouring `seed`.
pub(super) fn derived_seed(seed: u64, purpose: &str, index: u64) -> u64 {
    let digest = Sha256::digest(format!("{seed} {purpose} {index}"));
    digest.iter().take(SEED_BITS as usize / 8).fold(0, |bits, byte| bits << 8 | u64::from(*byte))
}

/// What is kept of a game beside its result.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Keep {
    pub(crate) logs: bool,
    /// The decision traces of our own teams. They go beside the logs, so those must be kept too.
    pub(crate) traces: bool,
    /// Whether a fit is to learn from the first team's plays of the ball, and from the second's.
    pub(crate) plays: [bool; 2],
    /// Whether it learns from what those teams try at random instead.
    #[serde(default)]
    pub(crate) tries: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Task {
    /// The first team plays on the left, as in every drill, unless the sides are swapped.
    Match { is_swapped: bool },
    /// A match in which the first team, and perhaps the second, tries other ways than its rules.
    Exploring { is_swapped: bool, exploration: Box<Exploration> },
    /// The runs with these numbers, each of which its number and the trial's seed fix.
    Drill { drill: Box<Drill>, runs: Range<u32> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Trial<Team = Arc<Entrant>> {
    /// From 1.
    pub(super) number: u64,
    pub(super) seed: u64,
    pub(super) teams: [Team; 2],
    pub(super) keep: Keep,
    pub(super) task: Task,
}

impl<Team> Trial<Team> {
    /// Turns `[first, second]` into `[left, right]`, and back.
    pub(super) fn swap_for_sides<T>(&self, mut pair: [T; 2]) -> [T; 2] {
        if matches!(self.task, Task::Match { is_swapped: true } | Task::Exploring { is_swapped: true, .. }) {
            pair.reverse();
        }
        pair
    }

    pub(super) fn with_teams<Other>(&self, teams: [Other; 2]) -> Trial<Other> {
        Trial { number: self.number, seed: self.seed, teams, keep: self.keep, task: self.task.clone() }
    }
}

impl Trial {
    /// In games or runs.
    pub(super) fn size(&self) -> u64 {
        if let Task::Drill { runs, .. } = &self.task { runs.len() as u64 } else { 1 }
    }

    /// Whether its seed fixes it.
    pub(super) fn is_repeatable(&self, conditions: &Conditions) -> bool {
        is_in_process(conditions, self.teams.iter().map(|team| &**team))
    }
}

/// Pairs are `[first team, second team]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub(super) number: u64,
    pub(super) seed: u64,
    pub(super) teams: [String; 2],
    pub(super) fingerprints: [String; 2],
    /// The name of the team that played on the left.
    pub(super) left: String,
    #[serde(flatten)]
    pub(super) status: Status,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) plays: Vec<Play>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) journal: Option<Journal>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) tries: Option<Tries>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Status {
    Played(Played),
    Drilled {
        runs: Vec<Run>,
    },
    Invalid {
        invalid: String,
        /// The team that spoiled the game, 0 or 1, if that is known. In a league it forfeits.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at_fault: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Played {
    pub(super) goals: [u32; 2],
    pub(super) shoot_out: Option<[u32; 2]>,
    /// The team, 0 or 1, that won the shoot-out by a coin toss.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) toss_winner: Option<usize>,
    /// By the keys of `gamelog::MEASURES`, and `BALL_ERROR`.
    pub(super) statistics: BTreeMap<String, [Option<f64>; 2]>,
    #[serde(flatten)]
    pub(super) conduct: Conduct,
}

/// The mean distance in open play between the ball and where a player takes it to be.
pub(super) const BALL_ERROR: &str = "ball_belief_error_metres";

pub(super) fn statistic_keys() -> impl Iterator<Item = &'static str> {
    MEASURES.iter().map(|measure| measure.key).chain([BALL_ERROR])
}

impl Played {
    pub(super) fn margin(&self) -> f64 {
        f64::from(self.goals[0]) - f64::from(self.goals[1])
    }

    /// The first team's statistic less the second's, or 0 if either has none.
    pub(super) fn lead(&self, key: &str) -> f64 {
        self.statistics.get(key).and_then(|&[first, second]| Some(first? - second?)).unwrap_or(0.0)
    }
}

impl Outcome {
    pub(super) fn played(&self) -> Option<&Played> {
        match &self.status {
            Status::Played(played) => Some(played),
            Status::Drilled { .. } | Status::Invalid { .. } => None,
        }
    }

    pub(super) fn is_valid(&self) -> bool {
        !matches!(self.status, Status::Invalid { .. })
    }

    /// In games or runs.
    pub(super) fn size(&self) -> u64 {
        if let Status::Drilled { runs } = &self.status { runs.len() as u64 } else { 1 }
    }

    /// Whether the game failed, and neither team is to blame.
    pub(super) fn is_mishap(&self) -> bool {
        matches!(self.status, Status::Invalid { at_fault: None, .. })
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.status {
            Status::Invalid { invalid, .. } => write!(out, "invalid: {invalid}"),
            Status::Drilled { runs } => {
                write!(out, "{} runs of {} against {}", runs.len(), self.teams[0], self.teams[1])
            }
            Status::Played(Played { goals, shoot_out, toss_winner, .. }) => {
                write!(out, "{} {} - {} {}", self.teams[0], goals[0], goals[1], self.teams[1])?;
                shoot_out.map_or(Ok(()), |[first, second]| write!(out, " ({first} - {second} on penalties)"))?;
                toss_winner
                    .and_then(|team| self.teams.get(team))
                    .map_or(Ok(()), |team| write!(out, "; {team} won the toss"))
            }
        }
    }
}
