//! Streams the entries of a command log (rcl).

use std::path::Path;

use super::{Lines, LogError, Moment, Source};
use crate::soccer::protocol::Call;

/// One line of a command log.
#[derive(Debug, PartialEq)]
pub(crate) enum CommandEntry<'a> {
    /// One datagram, which may hold several commands.
    Command {
        source: Source<'a>,
        text: &'a str,
    },
    Call(Call),
    /// Anything else that the server notes, such as timings or a trainer's commands.
    Other,
}

/// Reads an rcl file, gzipped or not. A last line that breaks off is left out.
pub(crate) struct CommandLogReader<'a> {
    lines: Lines<'a>,
    bytes: Vec<u8>,
    text: String,
}

impl<'a> CommandLogReader<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self, LogError> {
        Ok(Self::new(Lines::open(path)?))
    }

    pub(crate) fn new(lines: Lines<'a>) -> Self {
        Self { lines, bytes: Vec::new(), text: String::new() }
    }

    /// The stoppage count is the server's own, which also runs through the waits that a game log leaves out.
    pub(crate) fn next_entry(&mut self) -> Result<Option<(Moment, CommandEntry<'_>)>, LogError> {
        let mut is_first_line = self.text.is_empty();
        while self.lines.read_line(&mut self.bytes)? {
            self.text.clear();
            self.text.push_str(&String::from_utf8_lossy(&self.bytes));
            if let Some((moment, length)) = read_moment(&self.text) {
                return Ok(Some((moment, read_entry(self.text[length..].trim_end()))));
            }
            // Later lines without a cycle are the rest of a datagram that held a line break.
            if std::mem::take(&mut is_first_line) {
                return Err(self.lines.error("this is not a command log (.rcl), whose lines start with a cycle"));
            }
        }
        Ok(None)
    }
}

/// The cycle that starts a line, and its length with the tab.
fn read_moment(line: &str) -> Option<(Moment, usize)> {
    let clock = line.split_once('\t')?.0;
    let (time, stoppage) = clock.split_once(',').unwrap_or((clock, "0"));
    Some((Moment { time: time.parse().ok()?, stoppage: stoppage.parse().ok()? }, clock.len() + 1))
}

fn read_entry(text: &str) -> CommandEntry<'_> {
    let call = || Some(CommandEntry::Call(Call::parse(text.strip_prefix("(referee ")?.strip_suffix(')')?)));
    let command = || {
        let (sender, text) = text.strip_prefix("Recv ")?.split_once(": ")?;
        let source = match sender.rsplit_once('_')? {
            (team, "Coach") => Source::Coach { team },
            (team, number) => Source::Player { team, number: number.parse().ok()? },
        };
        Some(CommandEntry::Command { source, text })
    };
    command().or_else(call).unwrap_or(CommandEntry::Other)
}
