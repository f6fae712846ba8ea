//! The embedded server: the rules of rcssserver 19, in process or on UDP.

mod actions;
mod agents;
mod bench;
#[cfg(test)]
mod endurance;
mod footballer;
mod game;
mod hearing;
mod motion;
mod noise;
mod options;
mod player_types;
mod record;
mod referee;
#[cfg(test)]
mod replay;
mod restaging;
mod scene;
mod settings;
mod stadium;
#[cfg(test)]
mod tests;
mod text;
mod udp;
mod vision;

pub(crate) use agents::{CoachAgent, Lineup, PlayerAgent};
pub(crate) use game::{Halt, Match, Observer, Seat};
pub(crate) use options::{Assignment, read as read_options};
pub(crate) use player_types::is_sound;
pub(crate) use record::LogWriter;
pub(crate) use scene::{Scene, Snapshot};
pub(crate) use settings::{SettingError, Settings};
pub(crate) use stadium::{Event, Stadium};
pub(crate) use udp::{COACH_PORT_OFFSET, Network, TRAINER_PORT_OFFSET};
