//! The embedded server: the rules of rcssserver 19, in process or on UDP.

mod actions;
mod agents;
mod bench;
mod footballer;
mod game;
mod hearing;
mod luck;
mod motion;
mod player_types;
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

pub(crate) use footballer::Footballer;
pub(crate) use game::{CoachAgent, Lineup, Match, PlayerAgent, Situation};
pub(crate) use record::Recorder;
pub(crate) use settings::{SettingError, Settings};
pub(crate) use stadium::{Event, Outcome, Stadium};
pub(crate) use udp::{BindError, COACH_PORT_OFFSET, Dropout, Ending, Report, UdpServer};
