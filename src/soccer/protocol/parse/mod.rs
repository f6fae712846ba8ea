//! Reads what the server sends in protocols 18 and 19.

mod body;
mod parameters;
mod sight;
#[cfg(test)]
mod tests;
mod token;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use self::token::{
    Parsed, close, count, field, keyword, number, open, quoted_text, refuse, remainder, remark, shirt, side,
    small_count, text_word, word,
};
use super::{Call, CoachMessage, Message, PlayMode, Side, Sight, Speaker};

/// A datagram to a player of the team `team_name`, or nothing if it is cut short, garbled or of an unknown kind.
pub(crate) fn parse_message(datagram: &[u8], team_name: &str) -> Option<Message> {
    parse_message_into(datagram, team_name, &mut Sight::default())
}

/// The same, but a `see` takes over the lists of `spare`, and so needs no new memory.
pub(crate) fn parse_message_into(datagram: &[u8], team_name: &str, spare: &mut Sight) -> Option<Message> {
    whole(datagram, |kind, input| player_message(kind, input, team_name, spare))
}

/// A datagram to the coach of the team `team_name`, or nothing if it is cut short, garbled or of an unknown kind.
pub(crate) fn parse_coach_message(datagram: &[u8], team_name: &str) -> Option<CoachMessage> {
    whole(datagram, |kind, input| coach_message(kind, input, team_name))
}

/// `(KIND contents)`, followed by nothing but the closing NUL.
fn whole<'a, T>(datagram: &'a [u8], contents: impl FnOnce(&[u8], &'a [u8]) -> Parsed<'a, T>) -> Option<T> {
    let (input, kind) = preceded(open, word).parse_complete(datagram).ok()?;
    let (input, message) = contents(kind, input).ok()?;
    let (rest, _) = close(input).ok()?;
    rest.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()).then_some(message)
}

fn player_message<'a>(kind: &[u8], input: &'a [u8], team_name: &str, spare: &mut Sight) -> Parsed<'a, Message> {
    match kind {
        b"sense_body" => body::body_sense.map(Message::Body).parse_complete(input),
        b"see" => sight::sight(input, team_name, spare.emptied()).map(|(rest, sight)| (rest, Message::See(sight))),
        b"think" => Ok((input, Message::Think)),
        b"hear" => heard_by_player(input),
        b"init" => {
            let (rest, (side, number, mode)) = (side, shirt, play_mode).parse_complete(input)?;
            Ok((rest, Message::Init { side, number, mode }))
        }
        b"reconnect" => (side, play_mode).map(|(side, mode)| Message::Reconnect { side, mode }).parse_complete(input),
        b"server_param" => parameters::server_parameters.map(Message::ServerParameters).parse_complete(input),
        b"player_param" => parameters::entries.map(Message::PlayerParameters).parse_complete(input),
        b"player_type" => parameters::player_type.map(Message::PlayerType).parse_complete(input),
        b"change_player_type" => {
            let (rest, (number, type_id)) = substitution(input)?;
            Ok((rest, type_id.map_or(Message::Other, |type_id| Message::ChangePlayerType { number, type_id })))
        }
        b"warning" => remark.map(Message::Warning).parse_complete(input),
        b"error" => remark.map(Message::Error).parse_complete(input),
        b"ok" | b"score" | b"fullstate" => remainder.map(|_| Message::Other).parse_complete(input),
        _ => refuse(),
    }
}

fn coach_message<'a>(kind: &[u8], input: &'a [u8], team_name: &str) -> Parsed<'a, CoachMessage> {
    match kind {
        b"see_global" => sight::global_sight(input, team_name).map(|(rest, sight)| (rest, CoachMessage::See(sight))),
        b"think" => Ok((input, CoachMessage::Think)),
        b"hear" => heard_by_coach(input, team_name),
        b"init" => (side, keyword("ok")).map(|(side, _)| CoachMessage::Init { side }).parse_complete(input),
        b"server_param" => parameters::server_parameters.map(CoachMessage::ServerParameters).parse_complete(input),
        b"player_param" => parameters::entries.map(CoachMessage::PlayerParameters).parse_complete(input),
        b"player_type" => parameters::player_type.map(CoachMessage::PlayerType).parse_complete(input),
        b"change_player_type" => {
            let (rest, (number, type_id)) = substitution(input)?;
            let change = |type_id| CoachMessage::ChangePlayerType { number, type_id };
            Ok((rest, type_id.map_or(CoachMessage::Other, change)))
        }
        b"warning" => remark.map(CoachMessage::Warning).parse_complete(input),
        b"error" => remark.map(CoachMessage::Error).parse_complete(input),
        b"ok" | b"clang" | b"include" => remainder.map(|_| CoachMessage::Other).parse_complete(input),
        _ => refuse(),
    }
}

fn play_mode(input: &[u8]) -> Parsed<'_, PlayMode> {
    text_word.map_opt(PlayMode::parse).parse_complete(input)
}

/// The player's number, and the type if it is told. The outer `None` is for a change of goalie, which keeps the type.
fn substitution(input: &[u8]) -> Parsed<'_, (u8, Option<Option<u8>>)> {
    (shirt, keyword("goalie").map(|_| None).or(opt(small_count).map(Some))).parse_complete(input)
}

fn call(input: &[u8]) -> Parsed<'_, Call> {
    match text_word.map(Call::parse).parse_complete(input)? {
        (_, Call::YellowCard { number, .. } | Call::RedCard { number, .. }) if !(1..=11).contains(&number) => refuse(),
        found => Ok(found),
    }
}

fn heard_by_player(input: &[u8]) -> Parsed<'_, Message> {
    let (input, (time, _direction, source)) = (count, opt(number), word).parse_complete(input)?;
    let freeform = || opt(field("freeform", quoted_text));
    let (input, speaker) = match source {
        b"referee" => return call.map(|call| Message::Referee { time, call }).parse_complete(input),
        b"our" => shirt.map(Speaker::TeamMate).parse_complete(input)?,
        b"opp" => (input, Speaker::Opponent),
        b"self" => (input, Speaker::Myself),
        b"coach" => (input, Speaker::Trainer),
        b"online_coach_left" => (input, Speaker::Coach(Side::Left)),
        b"online_coach_right" => (input, Speaker::Coach(Side::Right)),
        _ => return refuse(),
    };
    let (rest, text) = quoted_text.map(Some).or(freeform()).parse_complete(input)?;
    match (text, speaker) {
        (Some(text), _) => Ok((rest, Message::Speech { time, speaker, text })),
        // The rest of the coach language.
        (None, Speaker::Coach(_) | Speaker::Trainer) => remainder.map(|_| Message::Other).parse_complete(rest),
        // The short form, which tells only that somebody spoke.
        (None, _) => Ok((rest, Message::Other)),
    }
}

fn heard_by_coach<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, CoachMessage> {
    let (input, time) = count(input)?;
    if let Ok((rest, source)) = word(input) {
        return match source {
            b"referee" => call.map(|call| CoachMessage::Referee { time, call }).parse_complete(rest),
            _ => remainder.map(|_| CoachMessage::Other).parse_complete(rest),
        };
    }
    let name = delimited((open, keyword("p")), |input| sight::player_name(input, team_name), close);
    let (rest, (shirt, text)) = (name, quoted_text).parse_complete(input)?;
    let (Some(is_team_mate), Some(number)) = (shirt.is_team_mate, shirt.number) else { return refuse() };
    Ok((rest, CoachMessage::Speech { time, is_team_mate, number, text }))
}
