//! Reads what the server sends in protocols 18 and 19.

mod body;
mod parameters;
mod sight;
#[cfg(test)]
mod tests;
mod token;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::preceded;

use self::token::{
    Parsed, close, count, field, keyword, number, open, quoted_text, refuse, remainder, remark, shirt, side,
    small_count, text_word, word,
};
use super::{Call, Message, PlayMode, Side, Speaker};

/// A datagram to a client of the team `team_name`, or nothing if it is cut short, garbled or of an unknown kind.
pub(crate) fn parse_message(datagram: &[u8], team_name: &str) -> Option<Message> {
    let (input, kind) = preceded(open, word).parse_complete(datagram).ok()?;
    let (input, message) = contents(kind, input, team_name).ok()?;
    let (rest, _) = close(input).ok()?;
    rest.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace()).then_some(message)
}

fn contents<'a>(kind: &[u8], input: &'a [u8], team_name: &str) -> Parsed<'a, Message> {
    match kind {
        b"sense_body" => body::body_sense.map(Message::Body).parse_complete(input),
        b"see" => sight::sight(input, team_name).map(|(rest, sight)| (rest, Message::See(sight))),
        b"see_global" => sight::global_sight(input, team_name).map(|(rest, sight)| (rest, Message::GlobalSee(sight))),
        b"think" => Ok((input, Message::Think)),
        b"hear" => heard(input),
        b"init" => {
            let player = (side, shirt, play_mode).map(|(side, number, mode)| Message::Init { side, number, mode });
            player.or((side, keyword("ok")).map(|(side, _)| Message::CoachInit { side })).parse_complete(input)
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
        b"ok" | b"score" | b"fullstate" | b"clang" | b"include" => {
            remainder.map(|_| Message::Other).parse_complete(input)
        }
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

fn heard(input: &[u8]) -> Parsed<'_, Message> {
    let (input, (time, _direction)) = (count, opt(number)).parse_complete(input)?;
    // A coach hears a player under a name in brackets.
    let Ok((input, source)) = word(input) else {
        return (open, remainder, close, quoted_text).map(|_| Message::Other).parse_complete(input);
    };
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
