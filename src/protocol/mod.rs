//! Datagrams to typed messages and back.

mod coach;
mod command;
mod message;
mod play_mode;

pub(crate) use coach::*;
pub(crate) use command::*;
pub(crate) use message::*;
pub(crate) use play_mode::*;
