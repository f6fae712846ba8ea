//! The lines of a drill that place the ball and the players.

use super::words::{GROUND, Words};
use super::{Placement, Placements};
use crate::server::is_sound;
use crate::soccer::physics::PlayerType;
use crate::text::{Problem, Problems, Span};

pub(super) const LAST_TYPE: u32 = 99;
const WIDEST_SCATTER_METRES: f64 = 50.0;
/// For each of x and y, in metres a cycle.
pub(super) const FASTEST_BALL: f64 = 3.0;
pub(super) const FASTEST_PLAYER: f64 = 1.2;

#[derive(Clone, Copy, PartialEq)]
enum Property {
    At,
    Scatter,
    Velocity,
    ByBall,
    Facing,
    Stamina,
    Unaware,
    Type,
}

/// The ball has only the first three.
const PROPERTIES: [(&str, Property); 8] = [
    ("at", Property::At),
    ("scatter", Property::Scatter),
    ("velocity", Property::Velocity),
    ("by_ball", Property::ByBall),
    ("facing", Property::Facing),
    ("stamina", Property::Stamina),
    ("unaware", Property::Unaware),
    ("type", Property::Type),
];

/// Adds what is left of a line to `placement`.
pub(super) fn describe(placement: &mut Placement, words: &mut Words, is_ball: bool) -> Result<(), Problem> {
    let (known, fastest) = if is_ball { (&PROPERTIES[..3], FASTEST_BALL) } else { (&PROPERTIES[..], FASTEST_PLAYER) };
    let mut seen = Vec::new();
    while let Some(word) = words.peek(0).cloned() {
        let property = words.choose("a word such as `at`", known.iter().copied())?;
        let slot = if property == Property::ByBall { Property::At } else { property };
        if seen.contains(&slot) {
            return Err(word.problem(format!("`{}` says again what this line has said already", word.text())));
        }
        seen.push(slot);
        match property {
            Property::At | Property::ByBall => {
                (placement.place, placement.is_by_ball) = (Some(words.area("a place", GROUND)?), property != slot);
            }
            Property::Scatter => placement.scatter_metres = words.number("the scatter", 0.0, WIDEST_SCATTER_METRES)?,
            Property::Velocity => placement.velocity = words.area("a velocity", [fastest; 2])?,
            Property::Facing if words.take("ball") => placement.facing_degrees = None,
            Property::Facing => placement.facing_degrees = Some(words.spread("the facing", -360.0, 360.0)?),
            Property::Stamina => placement.stamina_share = Some(words.spread("stamina", 0.0, 1.0)?),
            Property::Unaware => placement.is_unaware = true,
            Property::Type => placement.type_id = Some(words.whole_number("a player type", 0, LAST_TYPE)? as u8),
        }
    }
    Ok(())
}

/// Each line starts with shirt numbers, or with `rest` for all that no line names.
pub(super) fn squad(lines: &[Span], type_count: usize, problems: &mut Problems) -> Placements {
    // Place 0 is for the rest.
    let mut named: [Option<(Placement, Span)>; 12] = Default::default();
    for line in lines {
        let Some((numbers, placement)) = problems.keep(players(&mut Words::of(line))) else { continue };
        if let Some(type_id) = placement.type_id
            && usize::from(type_id) >= type_count
        {
            problems.error(line.problem(format!("there is no type {type_id}; the last is {}", type_count - 1)));
        }
        for number in numbers {
            match named[number].replace((placement, line.clone())) {
                Some((_, old)) if old.is_in_file_of(line) => {
                    let who = if number == 0 { "`rest`".to_owned() } else { format!("player {number}") };
                    problems.error(line.problem(format!("{who} is already placed on line {}", old.line)));
                }
                _ => {}
            }
        }
    }
    std::array::from_fn(|index| named[index + 1].as_ref().or(named[0].as_ref()).map(|(placement, _)| *placement))
}

fn players(words: &mut Words) -> Result<(Vec<usize>, Placement), Problem> {
    let mut numbers = Vec::new();
    while words.peek(0).is_some_and(Span::looks_numeric) {
        let number = words.whole_number("a shirt number (a place comes after `at`)", 1, 11)?;
        numbers.push(number as usize);
    }
    if numbers.is_empty() {
        numbers.push(words.choose("a shirt number or `rest`", [("rest", 0)])?);
    }
    words.take(":");
    let mut placement = Placement::default();
    describe(&mut placement, words, false)?;
    Ok((numbers, placement))
}

/// A type's number, which must be `id`, and then each trait that is not the default player's, by name and value.
pub(super) fn player_type(words: &mut Words, id: usize) -> Result<PlayerType, Problem> {
    if words.whole_number("the type's number", 0, LAST_TYPE)? as usize != id {
        return Err(words.line.problem(format!("types are numbered in order from 0, so this one must be {id}")));
    }
    let mut kind = PlayerType { id: id as i32, ..PlayerType::default() };
    let names: Vec<_> = kind.entries().into_iter().map(|(name, _)| (name, name)).skip(1).collect();
    while words.peek(0).is_some() {
        let name = words.choose("a trait of a player type", names.iter().copied())?;
        let value = words.number(name, 0.0, 10_000.0)?;
        kind.set(name, &value.to_string()).map_err(|error| words.line.problem(error.to_string()))?;
    }
    if !is_sound(&kind) {
        return Err(words.line.problem(
            "no player can be of this type: a rate, margin or effort is 0, or its decay or size is not between 0 and 1",
        ));
    }
    Ok(kind)
}
