//! The server's side of the wire: commands from text, and messages as text.

/// Appends to a string, which cannot fail.
macro_rules! append {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
    }};
}

mod graphic;
mod messages;
mod monitor;
mod parameters;
mod requests;
mod trainer;
mod truth;

pub(super) use graphic::Tile;
pub(super) use messages::*;
pub(super) use monitor::{JSON_MONITOR, monitor_news, monitor_show};
pub(super) use parameters::*;
pub(super) use requests::*;
pub(super) use trainer::*;
pub(super) use truth::*;
