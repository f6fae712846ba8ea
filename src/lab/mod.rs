//! Matches, drills, series, fitting and tuning: who plays whom, where, and what the results mean.

mod agents;
mod conditions;
pub(crate) mod drill;
mod entrant;
pub(crate) mod export;
mod fit;
mod game;
mod league;
mod process;
mod progress;
mod sequential;
mod series;
mod sheet;
mod slurm;
mod stop;
mod store;
mod summary;
mod threads;
#[cfg(test)]
mod trace_tests;
mod trial;
mod tune;
mod venue;

pub use agents::play_match;
pub(crate) use conditions::{Conditions, Server};
pub(crate) use entrant::Entrant;
pub(crate) use fit::Fitting;
pub(crate) use league::{League, Meeting, Member, Outcome, Projector, Row, Standings};
pub(crate) use series::Series;
pub(crate) use slurm::{Slurm, run_task};
pub(crate) use stop::{Stop, catch_signals};
pub(crate) use store::fresh_folder;
pub(crate) use trial::{Keep, fresh_seed};
pub(crate) use tune::{Budget, DrillTuning, Subject, Tuning};
pub(crate) use venue::Venue;
