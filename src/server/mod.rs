//! The embedded server: the rules of rcssserver 19, in process or on UDP.

mod actions;
mod bench;
#[cfg(test)]
mod endurance;
mod footballer;
mod game;
mod hearing;
mod luck;
mod motion;
mod options;
mod player_types;
mod readings;
mod record;
mod referee;
#[cfg(test)]
mod replay;
mod scene;
mod settings;
mod stadium;
#[cfg(test)]
mod tests;
mod text;
mod udp;
mod vision;

pub(crate) use game::{CoachAgent, Lineup, Match, PlayerAgent};
pub(crate) use options::{Assignment, read as read_options};
pub(crate) use record::Recorder;
pub(crate) use scene::{Scene, Situation};
pub(crate) use settings::{SettingError, Settings};
pub(crate) use stadium::{Event, Outcome, Stadium};
pub(crate) use udp::{COACH_PORT_OFFSET, Ending, Report, TRAINER_PORT_OFFSET, UdpServer};
