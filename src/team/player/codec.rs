//! Speech acts in ten characters. A message is one number, packed field by field, written in base 72.
//!
//! It has a check digit, and no brackets, because simple clients count those even inside speech. The ball is told to
//! 0.05 m and 0.02 m a cycle, the speaker to 0.15 m and 11.25°, other places to 0.375 m, and a bid to 0.125 m.

use compact_str::CompactString;

use crate::engines::agenda::{Content, Message};
use crate::soccer::geometry::{Angle, Vector};
use crate::team::files::routine::{MOST_PARTS, MOST_ROUTINES};
use crate::team::skills::set_piece::Call;
use crate::team::skills::{PASS, RECEIVE, SET_PIECE_RUN, TAKE_RESTART, vocabulary};

/// The server allows brackets too, but simple clients count them even inside speech.
const ALPHABET: &[u8; 72] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.+-*/?<>_ ";
pub(super) const LENGTH: usize = 10;
const KINDS: u64 = 8;
/// A prime that does not divide the base, so that most changes of one character fail the check.
const CHECK: u64 = 5;
const CHECK_REMAINDER: u64 = 3;
/// The first stands for a taker that has called none.
const ROUTINES: u64 = MOST_ROUTINES as u64 + 1;
const COUNTDOWNS: u64 = 256;
const HEADINGS: u64 = 16;
/// The errors, in metres, that a report of the ball can own up to.
pub(super) const BALL_ERRORS: [f64; 4] = [0.25, 0.5, 1.0, 2.0];

/// A range of numbers, and the step to which they are rounded.
#[derive(Clone, Copy)]
struct Scale {
    limit: f64,
    step: f64,
}

/// Scales for x and y.
type Grid = [Scale; 2];

const fn places(step: f64) -> Grid {
    [Scale { limit: 55.0, step }, Scale { limit: 37.0, step }]
}
const BALL_PLACE: Grid = places(0.1);
const OWN_PLACE: Grid = places(0.3);
const OTHER_PLACE: Grid = places(0.75);
const BALL_VELOCITY: Grid = [Scale { limit: 3.0, step: 0.04 }; 2];
const BID: Scale = Scale { limit: 400.0, step: 0.25 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BallNote {
    pub(super) position: Vector,
    pub(super) velocity: Vector,
}

/// The speaker's own state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SelfNote {
    pub(super) position: Vector,
    pub(super) heading: Angle,
    pub(super) is_running: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OpponentNote {
    pub(super) number: u8,
    pub(super) position: Vector,
}

/// What an act carries. Ball and speaker are as they will be when the message is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Note {
    /// `error` is an index in `BALL_ERRORS`.
    Ball {
        ball: BallNote,
        error: usize,
        opponent: Option<OpponentNote>,
    },
    Players {
        speaker: SelfNote,
        opponents: [Option<OpponentNote>; 2],
    },
    /// With a request to receive.
    Pass {
        point: Vector,
        ball: BallNote,
        is_set_up: bool,
    },
    /// With a request to pass.
    Call {
        speaker: SelfNote,
        opponent: Option<OpponentNote>,
    },
    /// The speaker has won the contract for the restart.
    Taker,
    /// With a request to all to play a set piece.
    Routine(Call),
}

impl Scale {
    fn count(self) -> u64 {
        (2.0 * self.limit / self.step).ceil() as u64 + 1
    }
}

/// Digits go in at the top, so that they come out in the order in which they were written.
struct Packer {
    number: u64,
    weight: u64,
}

impl Packer {
    fn digit(&mut self, value: u64, count: u64) -> &mut Self {
        self.number += value.min(count - 1) * self.weight;
        self.weight *= count;
        self
    }

    fn real(&mut self, value: f64, scale: Scale) -> &mut Self {
        self.digit(((value + scale.limit) / scale.step).round() as u64, scale.count())
    }

    fn vector(&mut self, value: Vector, [x, y]: Grid) -> &mut Self {
        self.real(value.x, x).real(value.y, y)
    }

    fn shirt(&mut self, number: Option<u8>) -> &mut Self {
        self.digit(number.map_or(0, u64::from), 12)
    }

    fn ball(&mut self, ball: BallNote) -> &mut Self {
        self.vector(ball.position, BALL_PLACE).vector(ball.velocity, BALL_VELOCITY)
    }

    fn speaker(&mut self, speaker: SelfNote) -> &mut Self {
        let heading = ((speaker.heading.degrees() + 360.0) / 360.0 * HEADINGS as f64).round() as u64 % HEADINGS;
        self.vector(speaker.position, OWN_PLACE).digit(heading, HEADINGS).digit(speaker.is_running.into(), 2)
    }

    fn opponent(&mut self, opponent: Option<OpponentNote>) -> &mut Self {
        self.shirt(opponent.map(|note| note.number))
            .vector(opponent.map_or(Vector::ZERO, |note| note.position), OTHER_PLACE)
    }
}

struct Unpacker(u64);

impl Unpacker {
    fn digit(&mut self, count: u64) -> u64 {
        let value = self.0 % count;
        self.0 /= count;
        value
    }

    fn real(&mut self, scale: Scale) -> f64 {
        self.digit(scale.count()) as f64 * scale.step - scale.limit
    }

    fn vector(&mut self, [x, y]: Grid) -> Vector {
        Vector::new(self.real(x), self.real(y))
    }

    fn shirt(&mut self) -> Option<u8> {
        Some(self.digit(12) as u8).filter(|number| *number > 0)
    }

    fn ball(&mut self) -> BallNote {
        BallNote { position: self.vector(BALL_PLACE), velocity: self.vector(BALL_VELOCITY) }
    }

    fn speaker(&mut self) -> SelfNote {
        SelfNote {
            position: self.vector(OWN_PLACE),
            heading: Angle::from_degrees(self.digit(HEADINGS) as f64 * 360.0 / HEADINGS as f64),
            is_running: self.digit(2) == 1,
        }
    }

    fn opponent(&mut self) -> Option<OpponentNote> {
        let (number, position) = (self.shirt(), self.vector(OTHER_PLACE));
        Some(OpponentNote { number: number?, position })
    }
}

/// The words for a message, or `None` if the radio has no form for it.
pub(super) fn encode(message: &Message<Note>) -> Option<CompactString> {
    let mut packer = Packer { number: 0, weight: 1 };
    let receiver = message.receiver;
    match message.content {
        Content::Information(Note::Ball { ball, error, opponent }) => {
            packer.digit(0, KINDS).ball(ball).digit(error as u64, BALL_ERRORS.len() as u64).opponent(opponent)
        }
        Content::Information(Note::Players { speaker, opponents: [first, second] }) => {
            packer.digit(1, KINDS).speaker(speaker).opponent(first).opponent(second)
        }
        Content::Information(Note::Taker) => packer.digit(2, KINDS),
        Content::Request { skill: SET_PIECE_RUN, payload: Some(Note::Routine(call)) } => {
            packer.digit(2, KINDS).digit(u64::from(call.routine) + 1, ROUTINES).digit(call.is_mirrored.into(), 2);
            call.holders.iter().fold(packer.digit(call.cycles_to_kick.into(), COUNTDOWNS), |packer, holder| {
                packer.shirt(Some(*holder))
            })
        }
        Content::Request { skill: RECEIVE, payload: Some(Note::Pass { point, ball, is_set_up }) } => {
            packer.digit(3, KINDS).shirt(receiver).vector(point, OTHER_PLACE).ball(ball).digit(is_set_up.into(), 2)
        }
        Content::Request { skill: PASS, payload: Some(Note::Call { speaker, opponent }) } => {
            packer.digit(4, KINDS).shirt(receiver).speaker(speaker).opponent(opponent)
        }
        Content::Announcement { skill: TAKE_RESTART, cycles_left, .. } => packer.digit(5, KINDS).digit(cycles_left, 32),
        Content::Bid { skill: TAKE_RESTART, value } => packer.digit(6, KINDS).shirt(receiver).real(value, BID),
        Content::Award { skill: TAKE_RESTART, .. } => packer.digit(7, KINDS).shirt(receiver),
        _ => return None,
    };
    let mut digits = Unpacker(packer.number * CHECK + CHECK_REMAINDER);
    CompactString::from_utf8([(); LENGTH].map(|()| ALPHABET[digits.digit(ALPHABET.len() as u64) as usize])).ok()
}

/// The message in a team-mate's words, or `None` if they are garbled.
pub(super) fn decode(sender: u8, words: &str) -> Option<Message<Note>> {
    if words.len() != LENGTH {
        return None;
    }
    let digit = |letter: u8| ALPHABET.iter().position(|known| *known == letter);
    let add_digit = |number: u64, letter: u8| Some(number * ALPHABET.len() as u64 + digit(letter)? as u64);
    let mut fields = Unpacker(words.bytes().rev().try_fold(0, add_digit)?);
    if fields.digit(CHECK) != CHECK_REMAINDER {
        return None;
    }
    let kind = fields.digit(KINDS);
    let receiver = if matches!(kind, 3 | 4 | 6 | 7) { Some(fields.shirt()?) } else { None };
    let content = match kind {
        0 => Content::Information(Note::Ball {
            ball: fields.ball(),
            error: fields.digit(BALL_ERRORS.len() as u64) as usize,
            opponent: fields.opponent(),
        }),
        1 => Content::Information(Note::Players {
            speaker: fields.speaker(),
            opponents: [fields.opponent(), fields.opponent()],
        }),
        2 => match fields.digit(ROUTINES).checked_sub(1) {
            None => Content::Information(Note::Taker),
            Some(routine) => {
                let (is_mirrored, cycles_to_kick) = (fields.digit(2) == 1, fields.digit(COUNTDOWNS) as u8);
                let holders = [(); MOST_PARTS].map(|()| fields.shirt().unwrap_or(0));
                let call = Call { routine: routine as u8, is_mirrored, holders, cycles_to_kick };
                Content::Request { skill: SET_PIECE_RUN, payload: Some(Note::Routine(call)) }
            }
        },
        3 => {
            let pass =
                Note::Pass { point: fields.vector(OTHER_PLACE), ball: fields.ball(), is_set_up: fields.digit(2) == 1 };
            Content::Request { skill: RECEIVE, payload: Some(pass) }
        }
        4 => Content::Request {
            skill: PASS,
            payload: Some(Note::Call { speaker: fields.speaker(), opponent: fields.opponent() }),
        },
        5 => Content::Announcement { skill: TAKE_RESTART, payload: None, cycles_left: fields.digit(32) },
        6 => Content::Bid { skill: TAKE_RESTART, value: fields.real(BID) },
        _ => Content::Award { skill: TAKE_RESTART, payload: None },
    };
    (fields.0 == 0).then(|| Message::new(sender, receiver, content))
}

/// What a message is about; its words, if they are not in our code.
pub(crate) fn gloss(sender: u8, words: &str) -> String {
    let Some(message) = decode(sender, words) else { return words.into() };
    let name = |skill: usize| vocabulary().skills.get(skill).map_or("?", |skill| skill.name);
    let gist = match message.content {
        Content::Information(Note::Ball { .. } | Note::Pass { .. }) => "the ball".into(),
        Content::Information(Note::Taker) => "takes the restart".into(),
        Content::Information(_) => "players' places".into(),
        Content::Request { skill, .. } => format!("requests {}", name(skill)),
        Content::Announcement { skill, .. } => format!("seeks bids for {}", name(skill)),
        Content::Bid { skill, .. } => format!("bids for {}", name(skill)),
        Content::Award { skill, .. } => format!("awards {}", name(skill)),
    };
    match message.receiver {
        Some(receiver) => format!("to {receiver}: {gist}"),
        None => gist,
    }
}

#[cfg(test)]
#[path = "codec_tests.rs"]
mod tests;
