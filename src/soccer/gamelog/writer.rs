//! Writes game logs and command logs as rcssserver does. Give each writer a buffered file.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use super::show::{write_objects, write_teams};
use super::{Frame, Moment, Score, Version};
use crate::soccer::protocol::{Call, PlayMode, Side};

/// Writes an rcg file.
pub(crate) struct GameLogWriter<Out: Write> {
    out: Out,
    version: Version,
    /// The mode, names and scores as last written.
    mode: Option<PlayMode>,
    names: [String; 2],
    scores: [Score; 2],
    text: String,
}

/// What the closing lines of a game log are made from. Pairs are `[left, right]`.
pub(crate) struct Closing<'a> {
    pub(crate) start: SystemTime,
    /// Empty for a coach that gave no name.
    pub(crate) coaches: [&'a str; 2],
    pub(crate) toss_winner: Option<Side>,
    pub(crate) last: Frame,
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
            let _ = writeln!(text, "{}", team_line(frame));
        }
        let _ = write!(text, "(show {time}");
        write_objects(text, frame, self.version);
        text.push_str(")\n");
        self.out.write_all(text.as_bytes())
    }

    pub(crate) fn write_line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{line}")
    }

    /// Adds the result and the teams, whether or not the match was played out. Flushes, and hands the file back.
    pub(crate) fn finish(mut self, closing: &Closing) -> io::Result<Out> {
        let result = format!("(result {} {})", date(closing.start), closing.result());
        writeln!(self.out, "{}\n{}", board_message(closing.last.moment.time, &result), team_line(&closing.last))?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// A `msg` line, for a log or a monitor. As on rcssserver, quotes within `text` stay as they are.
pub(crate) fn board_message(time: u32, text: &str) -> String {
    format!("(msg {time} 1 \"{text}\")")
}

fn team_line(frame: &Frame) -> String {
    let mut line = format!("(team {}", frame.moment.time);
    write_teams(&mut line, frame);
    line + ")"
}

impl Closing<'_> {
    /// As in `A_2-vs-B_1`. The league's analysers take the names and the score from it.
    fn result(&self) -> String {
        let Frame { names, scores, .. } = &self.last;
        let have_both_shot = scores.iter().all(|score| score.penalties_scored + score.penalties_missed > 0);
        let team = |side: Side| {
            let (name, coach, score) = (&names[side.index()], &self.coaches[side.index()], scores[side.index()]);
            if name.is_empty() {
                return "null".to_owned();
            }
            let mut text = format!("{name}_{coach}{}{}", if coach.is_empty() { "" } else { "_" }, score.goals);
            if have_both_shot {
                let _ = write!(text, "_{}", score.penalties_scored);
                text.extend((self.toss_winner == Some(side)).then_some('w'));
            }
            text
        };
        Side::BOTH.map(team).join("-vs-")
    }
}

/// Year, month, day, hour and minute in UTC, with nothing between them.
pub(crate) fn date(time: SystemTime) -> String {
    let minutes = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() / 60;
    let (mut year, mut month, mut days) = (1970_u64, 0, minutes / (24 * 60));
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return format!("{year}{:02}{:02}{:02}{:02}", month + 1, days + 1, minutes / 60 % 24, minutes % 60);
        }
        (year, month, days) = (year + u64::from(month == 11), (month + 1) % 12, days - length);
    }
}

/// Who sent a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source<'a> {
    Player { team: &'a str, number: u8 },
    Coach { team: &'a str },
    Trainer,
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
            Source::Trainer => write!(self.0, "Coach"),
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
