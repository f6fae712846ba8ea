//! The lines of rcg versions 4 to 6.

use std::str::FromStr;

use super::reader::{Entry, bounded, play_mode};
use super::{Flags, Frame, PlayerFrame, Score};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{CommandCounts, Side};

/// Applies one line to `frame`.
pub(super) fn apply(line: &[u8], frame: &mut Frame) -> Result<Entry, String> {
    let line = line.trim_ascii();
    // Other lines, such as a coach's message, may hold any bytes.
    if !["(show ", "(playmode ", "(team "].iter().any(|start| line.starts_with(start.as_bytes())) {
        return Ok(Entry::Other);
    }
    let line = String::from_utf8_lossy(line);
    let mut words = Words(&line[1..]);
    let kind = words.word();
    let time = words.parse("a cycle")?;
    match kind {
        "show" => read_show(&mut words, frame)?,
        "team" => read_teams(&mut words, frame)?,
        _ => frame.mode = play_mode(words.word())?,
    }
    words.expect(')')?;
    Ok(if kind == "show" { Entry::Show { time } } else { Entry::Other })
}

fn read_teams(words: &mut Words<'_>, frame: &mut Frame) -> Result<(), String> {
    frame.names = [words.word(), words.word()].map(|name| if name == "null" { String::new() } else { name.into() });
    for score in &mut frame.scores {
        *score = Score { goals: words.parse("a score")?, ..Score::default() };
    }
    if !words.is_at(')') {
        for score in &mut frame.scores {
            (score.penalties_scored, score.penalties_missed) = (words.parse("a score")?, words.parse("a score")?);
        }
    }
    Ok(())
}

fn read_show(words: &mut Words<'_>, frame: &mut Frame) -> Result<(), String> {
    frame.players = Default::default();
    while words.take('(') {
        if !words.take('(') {
            words.skip_group()?;
            continue;
        }
        if words.take('b') {
            words.expect(')')?;
            (frame.ball, frame.ball_velocity) = (words.vector()?, words.vector()?);
        } else {
            let (side, number) = (words.side()?, words.parse("a player's number")?);
            let index = Frame::index(side, number).ok_or_else(|| format!("there is no player {number}"))?;
            words.expect(')')?;
            read_player(words, &mut frame.players[index])?;
        }
        words.expect(')')?;
    }
    Ok(())
}

fn read_player(words: &mut Words<'_>, player: &mut PlayerFrame) -> Result<(), String> {
    player.type_id = words.parse("a player type")?;
    let state = words.word();
    let bits = u32::from_str_radix(state.trim_start_matches("0x"), 16);
    player.flags = Flags(bits.map_err(|_| unexpected("a player's state", state))?);
    (player.position, player.velocity) = (words.vector()?, words.vector()?);
    (player.body_degrees, player.neck_degrees) = (words.number()?, words.number()?);
    if !words.is_at('(') && !words.is_at(')') {
        player.pointing_at = Some(words.vector()?);
    }
    while words.take('(') {
        match words.word() {
            "v" => (player.has_low_view_quality, player.view_degrees) = (words.word() == "l", words.number()?),
            "fp" => (player.focus_distance, player.focus_degrees) = (words.number()?, words.number()?),
            "s" => {
                (player.stamina, player.effort, player.recovery) = (words.number()?, words.number()?, words.number()?);
                // Version 4 has no capacity.
                player.capacity = if words.is_at(')') { 0.0 } else { words.number()? };
            }
            "f" => player.attention = Some((words.side()?, words.parse("a player's number")?)),
            "c" => player.counts = read_counts(words)?,
            _ => {}
        }
        words.skip_group()?;
    }
    Ok(())
}

fn read_counts(words: &mut Words<'_>) -> Result<CommandCounts, String> {
    let mut next = || if words.is_at(')') { Ok(0) } else { words.parse("a count of commands") };
    Ok(CommandCounts {
        kick: next()?,
        dash: next()?,
        turn: next()?,
        catch: next()?,
        moves: next()?,
        turn_neck: next()?,
        change_view: next()?,
        say: next()?,
        tackle: next()?,
        point_to: next()?,
        attention_to: next()?,
        change_focus: next()?,
    })
}

fn unexpected(wanted: &str, found: &str) -> String {
    match found {
        "" => format!("{wanted} is missing"),
        _ => format!("expected {wanted}, found {:?}", found.chars().take(20).collect::<String>()),
    }
}

/// What is left of a line.
struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    fn is_at(&mut self, sign: char) -> bool {
        self.0 = self.0.trim_ascii_start();
        self.0.starts_with(sign)
    }

    fn take(&mut self, sign: char) -> bool {
        let is_there = self.is_at(sign);
        if is_there {
            self.0 = &self.0[sign.len_utf8()..];
        }
        is_there
    }

    fn expect(&mut self, sign: char) -> Result<(), String> {
        if self.take(sign) { Ok(()) } else { Err(unexpected(&format!("`{sign}`"), self.0)) }
    }

    /// Moves past the bracket that closes a flat group.
    fn skip_group(&mut self) -> Result<(), String> {
        self.0 = self.0.split_once(')').ok_or_else(|| unexpected("`)`", ""))?.1;
        Ok(())
    }

    fn word(&mut self) -> &'a str {
        let rest = self.0.trim_ascii_start();
        let length = rest.bytes().position(|byte| matches!(byte, b' ' | b'(' | b')')).unwrap_or(rest.len());
        self.0 = &rest[length..];
        &rest[..length]
    }

    fn parse<Value: FromStr>(&mut self, wanted: &str) -> Result<Value, String> {
        let word = self.word();
        word.parse().map_err(|_| unexpected(wanted, word))
    }

    fn number(&mut self) -> Result<f64, String> {
        bounded(self.parse("a number")?)
    }

    fn vector(&mut self) -> Result<Vector, String> {
        Ok(Vector::new(self.number()?, self.number()?))
    }

    fn side(&mut self) -> Result<Side, String> {
        let word = self.word();
        Side::parse(word).ok_or_else(|| unexpected("`l` or `r`", word))
    }
}
