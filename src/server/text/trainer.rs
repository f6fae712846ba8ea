//! What the trainer sends. Only a datagram's first command is read, and words after the expected ones are ignored.

use super::requests::{LARGEST_NUMBER, MALFORMED, Query};
use crate::server::footballer::TEAM_SIZE;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{PlayMode, is_speakable};

/// The protocol of a trainer that names none.
const DEFAULT_PROTOCOL: i32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum TrainerRequest<'a> {
    Query(Query),
    Start,
    ChangeMode(PlayMode),
    MoveBall {
        position: Vector,
        velocity: Vector,
    },
    /// What is not given stays as it is.
    MovePlayer {
        team: &'a str,
        number: u8,
        position: Vector,
        degrees: Option<f64>,
        velocity: Option<Vector>,
    },
    Recover,
    Ear(bool),
    Say(&'a str),
    ChangePlayerType {
        team: &'a str,
        number: i32,
        type_id: i32,
    },
}

/// A command's name, and all that follows it.
fn opening(text: &str) -> Result<(&str, &str), &'static str> {
    let text = text.trim_ascii_start().strip_prefix('(').ok_or(MALFORMED)?.trim_ascii_start();
    let length = text.find(|letter| !is_speakable(letter) || " ()".contains(letter)).unwrap_or(text.len());
    if length == 0 { Err(MALFORMED) } else { Ok(text.split_at(length)) }
}

/// The words before the next closing bracket.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(')').next().unwrap_or_default().split_ascii_whitespace()
}

/// The protocol that a trainer's `init` asks for.
pub(in crate::server) fn trainer_greeting(text: &str) -> Result<i32, &'static str> {
    let ("init", rest) = opening(text)? else { return Err("unknown_command") };
    let Ok(("version", rest)) = opening(rest) else { return Ok(DEFAULT_PROTOCOL) };
    let version = words(rest).next().and_then(|word| word.parse::<f64>().ok());
    version.filter(|version| *version >= 1.0).map(|version| version as i32).ok_or(MALFORMED)
}

/// The error is the server's word for the fault.
pub(in crate::server) fn trainer_request(text: &str) -> Result<TrainerRequest<'_>, &'static str> {
    let (name, rest) = opening(text)?;
    let arguments: Vec<&str> = words(rest).take(3).collect();
    if let Some(query) = Query::read(name, &arguments) {
        return query.map(TrainerRequest::Query);
    }
    let whole = |word: &str| word.parse().map_err(|_| MALFORMED);
    Ok(match (name, &arguments[..]) {
        ("start", _) => TrainerRequest::Start,
        ("recover", _) => TrainerRequest::Recover,
        ("move", _) => placement(rest)?,
        ("change_mode", [mode, ..]) => TrainerRequest::ChangeMode(PlayMode::parse(mode).ok_or("illegal_mode")?),
        ("ear", [state @ ("on" | "off"), ..]) => TrainerRequest::Ear(*state == "on"),
        ("change_player_type", [team, number, type_id]) => {
            TrainerRequest::ChangePlayerType { team, number: whole(number)?, type_id: whole(type_id)? }
        }
        ("say", _) => {
            let speech = rest.trim_ascii_start().split(|letter| !is_speakable(letter)).next().unwrap_or_default();
            if speech.is_empty() || !rest.starts_with(|letter: char| letter.is_ascii_whitespace()) {
                return Err(MALFORMED);
            }
            TrainerRequest::Say(speech.strip_suffix(')').unwrap_or(speech))
        }
        ("change_mode" | "ear" | "change_player_type", _) => return Err(MALFORMED),
        _ => return Err("unknown_command"),
    })
}

/// `(OBJECT) X Y [DEGREES [VX VY]]`.
fn placement(text: &str) -> Result<TrainerRequest<'_>, &'static str> {
    const BAD_OBJECT: &str = "illegal_object_form";
    let (object, rest) =
        text.trim_ascii_start().strip_prefix('(').and_then(|text| text.split_once(')')).ok_or(BAD_OBJECT)?;
    let read = |word: &str| Some(word.parse::<f64>().ok()?.clamp(-LARGEST_NUMBER, LARGEST_NUMBER));
    let numbers: Vec<f64> = words(rest).map_while(read).take(5).collect();
    let (position, degrees, velocity) = match numbers[..] {
        _ if numbers.iter().any(|number| number.is_nan()) => return Err(BAD_OBJECT),
        [] | [_] => return Err(BAD_OBJECT),
        [x, y] => (Vector::new(x, y), None, None),
        [x, y, degrees] => (Vector::new(x, y), Some(degrees), None),
        [x, y, degrees, along, across] => (Vector::new(x, y), Some(degrees), Some(Vector::new(along, across))),
        _ => return Err(MALFORMED),
    };
    match words(object).take(3).collect::<Vec<_>>()[..] {
        ["ball"] => Ok(TrainerRequest::MoveBall { position, velocity: velocity.unwrap_or_default() }),
        ["player", team, number] => {
            let number = number.parse().ok().filter(|number| (1..=TEAM_SIZE as u8).contains(number));
            Ok(TrainerRequest::MovePlayer { team, number: number.ok_or(BAD_OBJECT)?, position, degrees, velocity })
        }
        _ => Err(BAD_OBJECT),
    }
}
