//! The server's side of the wire: commands from text, and messages as text.

mod graphic;
mod messages;
mod requests;

pub(super) use graphic::team_graphic;
pub(super) use messages::*;
pub(super) use requests::*;
