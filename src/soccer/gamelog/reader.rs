//! Streams the frames of a game log in any form that we read.

use std::path::Path;

use super::{Frame, Lines, LogError, Moment, json, text};
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{PlayMode, Side};

/// About thirty times a full match.
const MAX_FRAMES: u32 = 200_000;
/// Limits on what is no cycle, so that a log which yields nothing soon ends.
const MAX_OTHER_ENTRIES: u32 = 2_000_000;
const MAX_OTHER_BYTES: usize = 128 << 20;

pub(super) const REPLAY_REFUSAL: &str = "this is a .replay file, made for the league's web player, and it lacks most of the match; give the game log (.rcg) instead";

/// What a line or element of a log turned out to be.
pub(super) enum Entry {
    Show { time: u32 },
    Other,
}

/// Reads rcg versions 4 to 6 and the JSON forms, gzipped or not. A log that breaks off just ends there.
pub(crate) struct GameLogReader<'a> {
    lines: Lines<'a>,
    is_json: bool,
    text: Vec<u8>,
    frame: Frame,
    frames_read: u32,
    toss_winner: Option<Side>,
    other_entries: u32,
    other_bytes: usize,
    timing: ServerParameters,
}

impl<'a> GameLogReader<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self, LogError> {
        let lines = Lines::open(path)?;
        if super::search::is_replay_name(path) { Err(lines.error(REPLAY_REFUSAL)) } else { Self::new(lines) }
    }

    pub(crate) fn new(mut lines: Lines<'a>) -> Result<Self, LogError> {
        let (mut is_json, mut text) = (lines.starts_with(b"[")?, Vec::new());
        if !is_json {
            lines.read_line(&mut text)?;
            match text.trim_ascii() {
                b"ULG4" | b"ULG5" => {}
                // Server 17 wrote JSON under the header that 18 gave to text.
                b"ULG6" => is_json = lines.starts_with(b"[")?,
                b"JSON" => is_json = true,
                [] if text.is_empty() => return Err(lines.error("this is not a game log: the file is empty")),
                [b'T', b' ', b'"', ..] | [b'R', b'P', b'L', b' ', ..] => return Err(lines.error(REPLAY_REFUSAL)),
                [0, 5, 0x16, 7, ..] => {
                    return Err(lines.error("this is not a game log, but what macOS notes about a file that it copies"));
                }
                [b'U', b'L', b'G', ..=3, ..] => {
                    return Err(lines.error("this is a binary game log; versions 4 to 6 and JSON can be read"));
                }
                [b'U', b'L', b'G', ..] => {
                    return Err(lines.error("this game log's version is unknown; 4 to 6 and JSON can be read"));
                }
                _ => return Err(lines.error("this is not a game log (.rcg), which starts with `ULG`, `JSON` or `[`")),
            }
        }
        Ok(Self {
            lines,
            is_json,
            text,
            frame: Frame::default(),
            frames_read: 0,
            toss_winner: None,
            other_entries: 0,
            other_bytes: 0,
            timing: ServerParameters::default(),
        })
    }

    /// The next cycle, or `None` after the last. A log with no cycle at all is an error.
    pub(crate) fn next_frame(&mut self) -> Result<Option<&Frame>, LogError> {
        while let Some(entry) = self.next_entry()? {
            if let Entry::Show { time } = entry {
                if self.frames_read == MAX_FRAMES {
                    return Err(self.lines.error(format!("the log has more than the limit of {MAX_FRAMES} cycles")));
                }
                self.frame.moment = Moment::after((self.frames_read > 0).then_some(self.frame.moment), time);
                self.frames_read += 1;
                return Ok(Some(&self.frame));
            } else if self.frames_read == 0 {
                self.note_timing();
            } else if self.frame.has_shoot_out() {
                self.toss_winner = self.toss_winner.or(marked_winner(&self.text, &self.frame));
            }
            self.other_entries += 1;
            self.other_bytes += self.text.len();
            if self.other_entries > MAX_OTHER_ENTRIES || self.other_bytes > MAX_OTHER_BYTES {
                let limit = format!("{MAX_OTHER_ENTRIES} lines or {} MiB", MAX_OTHER_BYTES >> 20);
                return Err(self.lines.error(format!("the log has more than the limit of {limit} that hold no cycle")));
            }
        }
        if self.frames_read == 0 { Err(self.lines.error("the log ends before the kick-off")) } else { Ok(None) }
    }

    /// Who won a shoot-out that a coin decided. The log tells only after its last cycle.
    pub(crate) fn toss_winner(&self) -> Option<Side> {
        self.toss_winner
    }

    /// The usual parameters, but with the log's lengths of halves. They are known from the first cycle on.
    pub(crate) fn timing(&self) -> &ServerParameters {
        &self.timing
    }

    /// In text and in JSON alike, a parameter's value is the word after its name.
    fn note_timing(&mut self) {
        const NAMES: [&str; 5] =
            ["half_time", "nr_normal_halfs", "extra_half_time", "nr_extra_halfs", "simulator_step"];
        let text = String::from_utf8_lossy(&self.text);
        let words = text.split(|sign: char| " \t\r\n(){}:,\"".contains(sign)).filter(|word| !word.is_empty());
        for (name, value) in words.clone().zip(words.skip(1)).filter(|(name, _)| NAMES.contains(name)) {
            // A value that makes no sense leaves the usual one.
            let _ = self.timing.set(name, value);
        }
    }

    fn next_entry(&mut self) -> Result<Option<Entry>, LogError> {
        let entry = if self.is_json {
            json::read_element(&mut self.lines, &mut self.text)?.then(|| json::apply(&self.text, &mut self.frame))
        } else if self.lines.read_line(&mut self.text)? {
            Some(text::apply(&self.text, &mut self.frame))
        } else {
            // The last line counts if it is whole and lacks only its line break.
            text::apply(&self.text, &mut self.frame).ok().filter(|_| !self.text.is_empty()).map(Ok)
        };
        entry.transpose().map_err(|cause| self.lines.error(cause))
    }
}

/// The team with a `w` in a closing message such as `(result DATE A_1_4w-vs-B_1_4)`.
fn marked_winner(entry: &[u8], frame: &Frame) -> Option<Side> {
    let entry = String::from_utf8_lossy(entry);
    let (_, result) = entry.split_once("(result ")?;
    Side::BOTH.into_iter().zip(["-vs-", ")"]).find_map(|(side, sequel)| {
        let score = frame.scores[side.index()];
        result.contains(&format!("_{}_{}w{sequel}", score.goals, score.penalties_scored)).then_some(side)
    })
}

/// Keeps infinities and NaN out of every sum that follows.
pub(super) fn bounded(value: f64) -> Result<f64, String> {
    if value.abs() < 1e12 { Ok(value) } else { Err(format!("the number {value:e} is out of range")) }
}

pub(super) fn play_mode(word: &str) -> Result<PlayMode, String> {
    PlayMode::parse(word).ok_or_else(|| format!("{word:?} is not a play mode"))
}
