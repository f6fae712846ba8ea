//! Writes game logs and command logs as rcssserver does. Give each writer a buffered file.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::show::{write_objects, write_teams};
use super::{Frame, Moment, Score, Version};
use crate::protocol::{Call, PlayMode};

/// Where rcssserver puts the date. It is fixed, so that one seed always gives the same bytes.
const RESULT_DATE: &str = "197001010000";

/// Writes an rcg file.
pub(crate) struct GameLogWriter<Out: Write> {
    out: Out,
    version: Version,
    mode: Option<PlayMode>,
    names: [String; 2],
    scores: [Score; 2],
    text: String,
}

impl<Out: Write> GameLogWriter<Out> {
    /// `parameters` are the `server_param`, `player_param` and `player_type` messages, as a client gets them.
    pub(crate) fn new(
        mut out: Out,
        version: Version,
        parameters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> io::Result<Self> {
        writeln!(out, "ULG{}", if version == Version::Five { 5 } else { 6 })?;
        for message in parameters {
            writeln!(out, "{}", message.as_ref().trim_end_matches(['\0', '\n']))?;
        }
        Ok(Self {
            out,
            version,
            mode: None,
            names: Default::default(),
            scores: Default::default(),
            text: String::new(),
        })
    }

    /// Call it every cycle. Like rcssserver, it leaves out the waits before a half and after the end.
    pub(crate) fn write(&mut self, frame: &Frame) -> io::Result<()> {
        if frame.mode == PlayMode::BeforeKickOff || self.mode == Some(PlayMode::TimeOver) {
            return Ok(());
        }
        let (text, time) = (&mut self.text, frame.moment.time);
        text.clear();
        if self.mode.replace(frame.mode) != Some(frame.mode) {
            let _ = writeln!(text, "(playmode {time} {})", frame.mode);
        }
        if self.names != frame.names || self.scores != frame.scores {
            (self.names, self.scores) = (frame.names.clone(), frame.scores);
            let _ = write!(text, "(team {time}");
            write_teams(text, frame);
            text.push_str(")\n");
        }
        let _ = write!(text, "(show {time}");
        write_objects(text, frame, self.version);
        text.push_str(")\n");
        if frame.mode == PlayMode::TimeOver {
            let _ = writeln!(text, "(msg {time} 1 \"(result {RESULT_DATE} {})\")", result(frame));
        }
        self.out.write_all(text.as_bytes())
    }

    /// Flushes, and hands the file back.
    pub(crate) fn finish(mut self) -> io::Result<Out> {
        self.out.flush()?;
        Ok(self.out)
    }
}

/// As in `A_2-vs-B_1`. The league's analysers take the names and the score from it.
fn result(frame: &Frame) -> String {
    let teams = frame.names.iter().zip(frame.scores).map(|(name, Score { goals, penalties_scored, .. })| {
        if frame.has_shoot_out() { format!("{name}_{goals}_{penalties_scored}") } else { format!("{name}_{goals}") }
    });
    teams.collect::<Vec<_>>().join("-vs-")
}

/// Who sent a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source<'a> {
    Player { team: &'a str, number: u8 },
    Coach { team: &'a str },
}

/// Writes an rcl file.
pub(crate) struct CommandLogWriter<Out: Write>(Out);

impl<Out: Write> CommandLogWriter<Out> {
    pub(crate) fn new(out: Out) -> Self {
        Self(out)
    }

    /// `text` is one datagram. Line breaks in it become spaces, so that no client can forge a line.
    pub(crate) fn command(&mut self, moment: Moment, source: Source<'_>, text: &str) -> io::Result<()> {
        write!(self.0, "{},{}\tRecv ", moment.time, moment.stoppage)?;
        match source {
            Source::Player { team, number } => write!(self.0, "{team}_{number}"),
            Source::Coach { team } => write!(self.0, "{team}_Coach"),
        }?;
        writeln!(self.0, ": {}", text.trim_end_matches(['\0', '\n']).replace(['\n', '\r'], " "))
    }

    pub(crate) fn call(&mut self, moment: Moment, call: &Call) -> io::Result<()> {
        writeln!(self.0, "{},{}\t(referee {call})", moment.time, moment.stoppage)
    }

    /// Flushes, and hands the file back.
    pub(crate) fn finish(mut self) -> io::Result<Out> {
        self.0.flush()?;
        Ok(self.0)
    }
}
