//! The embedded server: the rules of rcssserver 19, in process or on UDP.

mod actions;
mod agents;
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
mod settings;
mod stadium;
#[cfg(test)]
mod tests;
mod text;
mod udp;
mod vision;

#[cfg(test)]
pub(crate) use game::Situation;
pub(crate) use game::{CoachAgent, Lineup, Match, PlayerAgent};
pub(crate) use record::Recorder;
pub(crate) use settings::{SettingError, Settings};
#[cfg(test)]
pub(crate) use stadium::Event;
pub(crate) use stadium::{Outcome, Stadium};
pub(crate) use udp::{COACH_PORT_OFFSET, Ending, Report, UdpServer};
