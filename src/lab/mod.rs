//! Evidence. A design plans trials, the runner has them played, and an estimate says what they show.

mod agents;
mod conditions;
pub(crate) mod drill;
mod drill_series;
mod entrant;
mod estimate;
pub(crate) mod expectations;
pub(crate) mod export;
mod fit;
mod game;
mod league;
mod process;
mod programme;
mod runner;
pub(crate) mod scout;
mod screen;
mod series;
mod sheet;
mod stop;
mod team_logs;
mod team_means;
mod team_output;
#[cfg(test)]
mod trace_tests;
mod trial;
mod tune;

pub use agents::play_match;
pub(crate) use conditions::{Conditions, Server};
pub(crate) use drill_series::DrillSeries;
pub(crate) use entrant::Entrant;
pub(crate) use estimate::{Estimate, Verdict};
pub(crate) use fit::Fitting;
pub(crate) use game::run_in_private_network;
pub(crate) use league::{GameResult, League, Meeting, Member, Projector, Row, Standings};
pub(crate) use programme::Programme;
pub(crate) use runner::store::fresh_folder;
pub(crate) use runner::{Runner, Slurm, Venue, run_task};
pub(crate) use screen::{Ideas, Screening};
pub(crate) use series::Series;
pub(crate) use stop::Stop;
pub(crate) use team_logs::{TeamLogs, read_each};
pub(crate) use team_means::{TeamMeans, means_by_team};
pub(crate) use trial::{Keep, fresh_seed};
pub(crate) use tune::{Budget, TunableTeam, Tuning};
