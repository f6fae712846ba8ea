//! Game logs (rcg), command logs (rcl) and match statistics.

mod frame;
mod show;
mod writer;

pub(crate) use frame::{Counts, Flags, Frame, Moment, PlayerFrame, Score};
pub(crate) use show::{Version, write_monitor_show};
pub(crate) use writer::{CommandLogWriter, GameLogWriter, Source};
