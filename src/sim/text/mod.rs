//! The server's side of the wire: commands from text, and messages as text.

mod messages;

pub(super) use messages::*;
