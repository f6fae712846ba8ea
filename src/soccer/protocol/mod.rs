//! Datagrams to typed messages and back.

mod advice;
mod coach;
mod command;
mod message;
mod parse;
mod play_mode;
mod write;

pub(crate) use advice::*;
pub(crate) use coach::*;
pub(crate) use command::*;
pub(crate) use message::*;
pub(crate) use parse::parse_message;
pub(crate) use play_mode::*;
pub(crate) use write::is_speakable;

/// A datagram as one line that is safe to show: its closing NUL goes, and any other unprintable byte becomes `~`.
pub(crate) fn printable(datagram: &[u8]) -> String {
    let text = datagram.strip_suffix(b"\0").unwrap_or(datagram);
    text.iter().map(|&byte| if byte == b' ' || byte.is_ascii_graphic() { char::from(byte) } else { '~' }).collect()
}
