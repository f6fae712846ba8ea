//! Game logs (rcg), command logs (rcl) and match statistics.

mod archive;
mod attacks;
// Only the replay of real matches against the embedded server reads command logs.
#[cfg(test)]
mod commands;
mod figures;
mod frame;
mod incidents;
mod json;
mod lines;
mod quoting;
mod reader;
mod search;
mod show;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod touches;
mod writer;

pub(crate) use archive::{is_there, unpacked_path};
pub(crate) use attacks::{Attack, AttackKind, Attacks, Danger};
#[cfg(test)]
pub(crate) use commands::{CommandEntry, CommandLogReader};
pub(crate) use figures::{Event, EventKind, Figures, MEASURES, Statistics};
pub(crate) use frame::{Flags, Frame, Moment, PlayerFrame, Score};
pub(crate) use incidents::{Incident, IncidentKind};
pub(crate) use lines::{Lines, LogError};
pub(crate) use quoting::{printable, text_cell};
pub(crate) use reader::GameLogReader;
pub(crate) use search::find_logs;
pub(crate) use show::{Version, write_monitor_show};
pub(crate) use tally::Tally;
pub(crate) use touches::shot_crossing;
pub(crate) use writer::{Closing, CommandLogWriter, GameLogWriter, Source, board_message, date};
