//! `sense_body`.

use nom::Parser;
use nom::combinator::{opt, verify};
use nom::sequence::{delimited, preceded};

use super::token::{Parsed, close, count, number, open, refuse, remainder, shirt, word};
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::{BodySense, Card, Collisions};

/// What follows the word `sense_body`. Parts that we do not know are passed over.
pub(super) fn body_sense(input: &[u8]) -> Parsed<'_, BodySense> {
    let (mut input, time) = count(input)?;
    let mut body = BodySense { time, ..BodySense::default() };
    let mut has_stamina = false;
    while let Ok((rest, name)) = preceded(open, word).parse_complete(input) {
        has_stamina |= name == b"stamina";
        let (rest, ()) = part(rest, name, &mut body)?;
        (input, _) = (remainder, close).parse_complete(rest)?;
    }
    if has_stamina { Ok((input, body)) } else { refuse() }
}

fn part<'a>(input: &'a [u8], name: &[u8], body: &mut BodySense) -> Parsed<'a, ()> {
    let rest;
    let counts = &mut body.counts;
    match name {
        b"view_mode" => (rest, body.view) = preceded(word, view_width).parse_complete(input)?,
        b"stamina" => {
            let amount = || verify(number, |amount| *amount >= 0.0);
            // The capacity is negative when it is unlimited.
            (rest, (body.stamina, body.effort, body.capacity)) = (amount(), amount(), number).parse_complete(input)?;
        }
        b"speed" => (rest, (body.speed, body.speed_degrees)) = (number, number).parse_complete(input)?,
        b"head_angle" => (rest, body.neck_degrees) = number(input)?,
        b"focus_point" => (rest, body.focus_metres) = number.map(Some).parse_complete(input)?,
        b"kick" => (rest, counts.kick) = count(input)?,
        b"dash" => (rest, counts.dash) = count(input)?,
        b"turn" => (rest, counts.turn) = count(input)?,
        b"say" => (rest, counts.say) = count(input)?,
        b"turn_neck" => (rest, counts.turn_neck) = count(input)?,
        b"catch" => (rest, counts.catch) = count(input)?,
        b"move" => (rest, counts.moves) = count(input)?,
        b"change_view" => (rest, counts.change_view) = count(input)?,
        b"focus" => (rest, body.attention) = nested(preceded(word, opt(shirt))).parse_complete(input)?,
        b"tackle" => {
            (rest, (body.tackle_cycles, counts.tackle)) = (nested(count), nested(count)).parse_complete(input)?;
        }
        b"collision" => (rest, body.collisions) = collisions(input)?,
        b"foul" => {
            (rest, (body.fouled_cycles, body.card)) = (nested(count), nested(card)).parse_complete(input)?;
        }
        _ => rest = input,
    }
    Ok((rest, ()))
}

/// `(NAME inner)` within a part, whose place tells what it is.
fn nested<'a, T>(
    inner: impl Parser<&'a [u8], Output = T, Error = ()>,
) -> impl Parser<&'a [u8], Output = T, Error = ()> {
    delimited((open, word), inner, close)
}

fn view_width(input: &[u8]) -> Parsed<'_, ViewWidth> {
    match word(input)? {
        (rest, b"narrow") => Ok((rest, ViewWidth::Narrow)),
        (rest, b"normal") => Ok((rest, ViewWidth::Normal)),
        (rest, b"wide") => Ok((rest, ViewWidth::Wide)),
        _ => refuse(),
    }
}

fn card(input: &[u8]) -> Parsed<'_, Card> {
    match word(input)? {
        (rest, b"none") => Ok((rest, Card::None)),
        (rest, b"yellow") => Ok((rest, Card::Yellow)),
        (rest, b"red") => Ok((rest, Card::Red)),
        _ => refuse(),
    }
}

fn collisions(mut input: &[u8]) -> Parsed<'_, Collisions> {
    let mut collisions = Collisions::default();
    while let Ok((rest, what)) = delimited(open, word, close).parse_complete(input) {
        collisions.ball |= what == b"ball";
        collisions.player |= what == b"player";
        collisions.post |= what == b"post";
        input = rest;
    }
    Ok((input, collisions))
}
