//! What clients send, read by rcssserver's grammar.

use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Leg;
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::{BodyCommand, Card, Side, is_speakable};

/// No command that we read word by word is longer.
const MAX_WORDS: usize = 16;
const MAX_NAME_LENGTH: usize = 15;
const MAX_COACH_NAME_LENGTH: usize = 127;
/// Larger numbers are cut down to this, so that no sum or square of them can overflow.
pub(super) const LARGEST_NUMBER: f64 = 1e6;
pub(super) const MALFORMED: &str = "illegal_command_form";
/// A monitor gives positions in sixteenths of a metre.
const MONITOR_SCALE: f64 = 16.0;

/// A team, as a player may name it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum TeamName<'a> {
    Ours,
    Theirs,
    At(Side),
    Called(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum PlayerRequest<'a> {
    Body(BodyCommand),
    /// `[left, right]`.
    Legs([Option<Leg>; 2]),
    TurnNeck(f64),
    ChangeView {
        width: ViewWidth,
        is_low: bool,
    },
    ChangeFocus {
        distance: f64,
        degrees: f64,
    },
    Say(&'a str),
    /// Distance and degrees.
    PointTo(Option<(f64, f64)>),
    AttentionTo(Option<(TeamName<'a>, i32)>),
    /// With no team, it is about both.
    Ear {
        is_on: bool,
        team: Option<TeamName<'a>>,
        complete: bool,
        partial: bool,
    },
    Clang(i32, i32),
    SenseBody,
    Score,
    SynchSee,
    GaussianSee,
    Compression,
    Done,
    Bye,
    /// Well formed, and without effect on rcssserver too.
    Nothing,
}

/// What a coach and the trainer can both ask.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum Query {
    Eye(bool),
    Look,
    CheckBall,
    TeamNames,
    Compression,
    Done,
}

impl Query {
    /// `None` for any other command.
    pub(super) fn read(name: &str, arguments: &[&str]) -> Option<Result<Self, &'static str>> {
        Some(Ok(match (name, arguments) {
            ("eye", [state @ ("on" | "off"), ..]) => Self::Eye(*state == "on"),
            ("compression", [_, ..]) => Self::Compression,
            ("eye" | "compression", _) => return Some(Err(MALFORMED)),
            ("look", _) => Self::Look,
            ("check_ball", _) => Self::CheckBall,
            ("team_names", _) => Self::TeamNames,
            ("done", _) => Self::Done,
            _ => return None,
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum CoachRequest<'a> {
    Query(Query),
    /// A CLang message with its brackets.
    Say(&'a str),
    ChangePlayerType {
        number: i32,
        type_id: i32,
    },
    AppointGoalie(i32),
    /// A tile's column and row, and the text that holds its image.
    TeamGraphic((i32, i32), &'a str),
    Bye,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum MonitorRequest {
    KickOff,
    /// A free kick for a team, or else a drop ball.
    Whistle(Option<Side>, Vector),
    MovePlayer(Side, i32, Vector, Angle),
    ShowCard(Side, i32, Card),
    Bye,
}

/// A first message. A version that is left out is one of the oldest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::server) enum Greeting<'a> {
    Init { team: &'a str, coach: Option<&'a str>, version: i32, is_goalie: bool },
    Reconnect { team: &'a str, number: i32 },
    Monitor { version: i32 },
}

/// Brackets, quoted texts and bare words, one at a time.
#[derive(Clone)]
struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let text = self.0.trim_ascii_start();
        let length = match text.bytes().next()? {
            b'(' | b')' => 1,
            b'"' => text[1..].find('"').map_or(text.len(), |end| end + 2),
            _ => text
                .bytes()
                .position(|byte| b"()\"".contains(&byte) || byte.is_ascii_whitespace())
                .unwrap_or(text.len()),
        };
        self.0 = &text[length..];
        Some(&text[..length])
    }
}

impl<'a> Words<'a> {
    /// The words inside the next pair of brackets.
    fn command(&mut self) -> Option<Vec<&'a str>> {
        self.next().filter(|word| *word == "(")?;
        let (mut words, mut depth) = (Vec::new(), 1);
        for word in self.take(MAX_WORDS) {
            depth += i32::from(word == "(") - i32::from(word == ")");
            if depth == 0 {
                return Some(words);
            }
            words.push(word);
        }
        None
    }
}

/// `NaN`, `inf` and `1.` are not numbers here. A huge one is cut down, since every command limits it anyway.
fn number(word: &str) -> Option<f64> {
    let mantissa = word.split(['e', 'E']).next()?;
    if !mantissa.ends_with(|last: char| last.is_ascii_digit()) {
        return None;
    }
    let value: f64 = word.parse().ok()?;
    Some(value.clamp(-LARGEST_NUMBER, LARGEST_NUMBER))
}

/// Directions are clamped, not wrapped.
fn direction(word: &str) -> Option<Angle> {
    Some(Angle::from_degrees(number(word)?.clamp(-180.0, 180.0)))
}

fn leg(power: &str, degrees: &str) -> Option<Leg> {
    Some(Leg { power: number(power)?, direction: direction(degrees)? })
}

fn switch(word: &str) -> Option<bool> {
    match word {
        "on" | "true" => Some(true),
        "off" | "false" => Some(false),
        _ => None,
    }
}

fn side(word: &str) -> Option<Side> {
    match word {
        "l" | "left" => Some(Side::Left),
        "r" | "right" => Some(Side::Right),
        _ => None,
    }
}

fn team_name(word: &str) -> TeamName<'_> {
    match word {
        "our" => TeamName::Ours,
        "opp" => TeamName::Theirs,
        _ => side(word).map_or(TeamName::Called(word.trim_matches('"')), TeamName::At),
    }
}

/// The commands of one datagram. A `None` is a syntax error, and ends them.
pub(in crate::server) fn player_requests(text: &str) -> impl Iterator<Item = Option<PlayerRequest<'_>>> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?.trim_ascii_start();
        if let Some((speech, after)) = unquoted_say(text) {
            rest = Some(after).filter(|after| !after.trim_ascii().is_empty());
            return Some(Some(PlayerRequest::Say(speech)));
        }
        let mut words = Words(text);
        let request = words.command().and_then(|words| player_request(&words));
        rest = Some(words.0).filter(|after| request.is_some() && !after.trim_ascii().is_empty());
        Some(request)
    })
}

/// Speech without quotes runs to the last bracket that it can reach, swallowing any commands on the way.
fn unquoted_say(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix("(say ")?;
    let reach = text.find(|character| !is_speakable(character)).unwrap_or(text.len());
    let end = text[..reach].rfind(')')?;
    Some((&text[..end], &text[end + 1..]))
}

fn player_request<'a>(words: &[&'a str]) -> Option<PlayerRequest<'a>> {
    use PlayerRequest::*;
    Some(match *words {
        ["dash", "(", ..] => Legs(legs(&words[1..])?),
        ["dash", power] => Body(BodyCommand::Dash(leg(power, "0")?)),
        ["dash", power, degrees] => Body(BodyCommand::Dash(leg(power, degrees)?)),
        ["turn", moment] => Body(BodyCommand::Turn { moment: number(moment)? }),
        ["kick", power, degrees] => Body(BodyCommand::Kick { power: number(power)?, direction: direction(degrees)? }),
        ["tackle", degrees] => Body(BodyCommand::Tackle { direction: direction(degrees)?, foul: false }),
        ["tackle", degrees, foul] => Body(BodyCommand::Tackle { direction: direction(degrees)?, foul: switch(foul)? }),
        ["catch", degrees] => Body(BodyCommand::Catch { direction: direction(degrees)? }),
        ["move", x, y] => Body(BodyCommand::Move(Vector::new(number(x)?, number(y)?))),
        ["turn_neck", degrees] => TurnNeck(number(degrees)?),
        ["change_view", width] => ChangeView { width: view_width(width)?, is_low: false },
        ["change_view", width, quality @ ("high" | "low")] => {
            ChangeView { width: view_width(width)?, is_low: quality == "low" }
        }
        ["long_kick", power, degrees] => leg(power, degrees).and(Some(Nothing))?,
        ["change_focus", distance, degrees] => ChangeFocus { distance: number(distance)?, degrees: number(degrees)? },
        ["say", quoted] => {
            let text = quoted.strip_prefix('"')?.strip_suffix('"');
            Say(text.filter(|text| !text.is_empty() && text.chars().all(is_speakable))?)
        }
        ["pointto", "off"] => PointTo(None),
        ["pointto", distance, degrees] => PointTo(Some((number(distance)?, number(degrees)?))),
        ["attentionto", "off"] => AttentionTo(None),
        ["attentionto", team, number] => AttentionTo(Some((team_name(team), number.parse().ok()?))),
        ["ear", "(", state, ref details @ .., ")"] => ear(switch(state)?, details)?,
        ["clang", "(", "ver", oldest, newest, ")"] => Clang(oldest.parse().ok()?, newest.parse().ok()?),
        ["compression", level] => level.parse::<i32>().ok().and(Some(Compression))?,
        ["sense_body"] => SenseBody,
        ["score"] => Score,
        ["synch_see"] => SynchSee,
        ["gaussian_see"] => GaussianSee,
        ["done"] => Done,
        ["bye"] => Bye,
        _ => return None,
    })
}

fn legs(words: &[&str]) -> Option<[Option<Leg>; 2]> {
    let mut legs = [None; 2];
    for group in words.chunks(5) {
        let ["(", which, power, degrees, ")"] = *group else { return None };
        if legs[side(which)?.index()].replace(leg(power, degrees)?).is_some() {
            return None;
        }
    }
    Some(legs)
}

fn view_width(word: &str) -> Option<ViewWidth> {
    match word {
        "narrow" => Some(ViewWidth::Narrow),
        "normal" => Some(ViewWidth::Normal),
        "wide" => Some(ViewWidth::Wide),
        _ => None,
    }
}

fn ear<'a>(is_on: bool, details: &[&'a str]) -> Option<PlayerRequest<'a>> {
    let (team, complete, partial) = match details {
        [team @ .., "partial" | "p"] => (team, false, true),
        [team @ .., "complete" | "c"] => (team, true, false),
        team => (team, true, true),
    };
    (team.len() <= 1).then(|| PlayerRequest::Ear {
        is_on,
        team: team.first().copied().map(team_name),
        complete,
        partial,
    })
}

/// Only the first command of a coach's datagram is read. The error is the server's word for the fault.
pub(in crate::server) fn coach_request(text: &str) -> Result<CoachRequest<'_>, &'static str> {
    let whole = |word: &str| word.parse().map_err(|_| MALFORMED);
    let mut opening = Words(text);
    match [opening.next(), opening.next()] {
        [Some("("), Some("say")] => {
            let message = opening.0.trim_ascii().strip_suffix(')').map(str::trim_ascii);
            return message
                .filter(|message| is_one_expression(message))
                .map(CoachRequest::Say)
                .ok_or("could_not_parse_say");
        }
        [Some("("), Some("team_graphic")] => {
            let [Some("("), Some(x), Some(y)] = [opening.next(), opening.next(), opening.next()] else {
                return Err(MALFORMED);
            };
            return Ok(CoachRequest::TeamGraphic((whole(x)?, whole(y)?), opening.0));
        }
        _ => {}
    }
    Ok(match Words(text).command().ok_or(MALFORMED)?[..] {
        ["change_player_type", number, "goalie"] => CoachRequest::AppointGoalie(whole(number)?),
        ["change_player_type", number, type_id] => {
            CoachRequest::ChangePlayerType { number: whole(number)?, type_id: whole(type_id)? }
        }
        ["bye"] => CoachRequest::Bye,
        ["change_player_type", ..] | [] => return Err(MALFORMED),
        [name, ref arguments @ ..] => CoachRequest::Query(Query::read(name, arguments).ok_or("unknown_command")??),
    })
}

/// Whether `text` is printable and is one bracketed whole, so that it can be passed on inside a `hear`.
fn is_one_expression(text: &str) -> bool {
    let mut words = Words(text);
    let mut depth = 0;
    let closes = |word: &str| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        depth <= 0
    };
    let is_printable = text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ');
    is_printable && text.starts_with('(') && words.any(closes) && words.0.is_empty()
}

pub(in crate::server) fn monitor_request(text: &str) -> Option<MonitorRequest> {
    let place = |x, y| Some(Vector::new(number(x)?, number(y)?) / MONITOR_SCALE);
    let team = |word: &str| Side::BOTH.into_iter().find(|side| number(word) == Some(side.sign()));
    Some(match Words(text).command()?[..] {
        ["dispstart"] => MonitorRequest::KickOff,
        ["dispbye"] => MonitorRequest::Bye,
        ["dispfoul", x, y, side] => MonitorRequest::Whistle(team(side), place(x, y)?),
        ["dispplayer", side, player, x, y, degrees] => MonitorRequest::MovePlayer(
            team(side)?,
            player.parse().ok()?,
            place(x, y)?,
            Angle::from_degrees(number(degrees)?),
        ),
        ["dispcard", side, player, "yellow"] => {
            MonitorRequest::ShowCard(team(side)?, player.parse().ok()?, Card::Yellow)
        }
        ["dispcard", side, player, "red"] | ["dispdiscard", side, player] => {
            MonitorRequest::ShowCard(team(side)?, player.parse().ok()?, Card::Red)
        }
        _ => return None,
    })
}

/// rcssserver's pattern `[+-_a-zA-Z0-9]` takes in all that lies between `+` and `_`.
fn is_name_letter(letter: char) -> bool {
    matches!(letter, '+'..='_' | 'a'..='z')
}

/// A coach may give its own name after the team's. The error is the server's word for the fault.
pub(in crate::server) fn greeting(text: &str, is_coach: bool) -> Result<Greeting<'_>, &'static str> {
    let whole = |word| number(word).map(|value| value as i32).ok_or(MALFORMED);
    let words = Words(text).command().ok_or(MALFORMED)?;
    match words[..] {
        ["dispinit"] => Ok(Greeting::Monitor { version: 1 }),
        ["dispinit", "version", version] => Ok(Greeting::Monitor { version: whole(version)? }),
        ["reconnect", team, number] => Ok(Greeting::Reconnect { team, number: whole(number)? }),
        ["init", team, ref rest @ ..] => {
            let coach = rest.first().copied().filter(|word| is_coach && *word != "(");
            let is_name = |name: &str, longest| name.len() <= longest && name.chars().all(is_name_letter);
            if !team.starts_with(is_name_letter) {
                return Err("illegal_teamname");
            } else if !is_name(team, MAX_NAME_LENGTH) {
                return Err("illegal_teamname_or_too_long_teamname");
            } else if coach.is_some_and(|coach| !is_name(coach, MAX_COACH_NAME_LENGTH)) {
                return Err("illegal_coachname_or_too_long_coachname");
            }
            let mut options = &rest[usize::from(coach.is_some())..];
            let (mut version, mut is_goalie) = (3, false);
            loop {
                match *options {
                    ["(", "version", given, ")", ref more @ ..] => (version, options) = (whole(given)?, more),
                    ["(", "goalie", ")", ref more @ ..] => (is_goalie, options) = (true, more),
                    [] => return Ok(Greeting::Init { team, coach, version, is_goalie }),
                    _ => return Err(MALFORMED),
                }
            }
        }
        _ => Err("unknown_command"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_syntax_error_costs_the_rest_of_the_datagram() {
        for bad in
            ["(turn 1.)", "(turn NaN)", "(turn inf)", "(dash (l 5))", "(say \"a,b\")", "(wave)", "turn", "(turn 5"]
        {
            let text = format!("(turn_neck -.5e1){bad}(done)");
            assert_eq!(
                player_requests(&text).collect::<Vec<_>>(),
                [Some(PlayerRequest::TurnNeck(-5.0)), None],
                "{bad}"
            );
        }
    }

    #[test]
    fn unquoted_speech_swallows_what_follows() {
        assert_eq!(player_requests("(say hi)(done)").collect::<Vec<_>>(), [Some(PlayerRequest::Say("hi)(done"))]);
        assert_eq!(player_requests("(say \"a) (\") (done)").count(), 2);
    }

    #[test]
    fn advice_must_be_one_balanced_expression() {
        assert_eq!(coach_request("(say (freeform \"a)\"))"), Ok(CoachRequest::Say("(freeform \"a)\")")));
        for bad in ["(say (info))(hear 0 referee x))", "(say (info ())", "(say hello)", "(say (info \n))"] {
            assert_eq!(coach_request(bad), Err("could_not_parse_say"), "{bad}");
        }
    }
}
