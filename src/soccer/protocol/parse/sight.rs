//! `see` and `see_global`.

use std::sync::LazyLock;

use nom::Parser;
use nom::bytes::complete::take_till;
use nom::combinator::opt;
use nom::sequence::preceded;

use super::token::{Parsed, close, count, keyword, numbers, open, quoted, refuse, shirt, spells, word};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch::{LANDMARKS, Line};
use crate::soccer::protocol::{Change, GlobalPlayer, GlobalSight, SeenPlayer, Sight, Sighting};

/// Far beyond the pitch's diagonal and any speed, in metres.
const FARTHEST: f64 = 1000.0;

/// The slots of the hash table of landmarks. Over half stay empty, so a search ends soon.
const SLOTS: usize = 128;

/// A name of up to eight ASCII characters, which every landmark's is, as one number whose lowest byte is free.
fn name_key(name: &[u8]) -> Option<u64> {
    (name.len() <= 8 && name.is_ascii()).then(|| name.iter().fold(0, |key, &byte| key << 7 | u64::from(byte)) << 8)
}

/// The slot that holds `key`, or else the empty one where it would go.
fn slot_of(table: &[u64; SLOTS], key: u64) -> usize {
    let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOTS.ilog2())) as usize;
    while table[slot] != 0 && table[slot] & !0xff != key {
        slot = (slot + 1) % SLOTS;
    }
    slot
}

/// A slot holds a key plus its landmark's index.
static LANDMARK_TABLE: LazyLock<[u64; SLOTS]> = LazyLock::new(|| {
    let mut table = [0; SLOTS];
    for (index, landmark) in (0..).zip(LANDMARKS.iter()) {
        let key = name_key(landmark.name.as_bytes()).unwrap_or_default();
        table[slot_of(&table, key)] = key + index;
    }
    table
});

fn landmark_index(name: &[u8]) -> Option<usize> {
    let found = LANDMARK_TABLE[slot_of(&LANDMARK_TABLE, name_key(name)?)];
    (found != 0).then_some(usize::from(found as u8))
}

/// What the name of a player shows.
#[derive(Clone, Copy, Default)]
pub(super) struct Shirt {
    pub(super) is_team_mate: Option<bool>,
    pub(super) number: Option<u8>,
    is_goalie: bool,
}

/// What follows the `p` of `(p "TEAM" 1 goalie)`.
pub(super) fn player_name<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, Shirt> {
    let (rest, (team, number, goalie)) = (opt(quoted), opt(shirt), opt(keyword("goalie"))).parse_complete(input)?;
    let is_team_mate = team.map(|team| spells(team, team_name));
    Ok((rest, Shirt { is_team_mate, number, is_goalie: goalie.is_some() }))
}

enum Name<'a> {
    Player(Shirt),
    Thing(&'a [u8]),
}

/// `((NAME) NUMBER... LETTER...)`.
struct Object<'a> {
    name: Name<'a>,
    values: [f64; 7],
    value_count: usize,
    is_tackling: bool,
    has_kicked: bool,
}

fn object<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, Object<'a>> {
    let (input, _) = (open, open).parse_complete(input)?;
    let (input, name) = match input {
        [b'p' | b'P', rest @ ..] => player_name(rest, team_name).map(|(rest, shirt)| (rest, Name::Player(shirt)))?,
        _ => take_till(|byte| byte == b')').map(Name::Thing).parse_complete(input)?,
    };
    let (mut input, (values, value_count)) = preceded(close, numbers).parse_complete(input)?;
    let mut object = Object { name, values, value_count, is_tackling: false, has_kicked: false };
    while let Ok((rest, letter)) = word(input) {
        match letter {
            b"t" => object.is_tackling = true,
            b"k" => object.has_kicked = true,
            [b'a'..=b'z'] => {}
            _ => return refuse(),
        }
        input = rest;
    }
    Ok((close(input)?.0, object))
}

impl Object<'_> {
    /// Nothing for a direction without a distance, which is all that low quality gives.
    fn sighting(&self) -> Option<Sighting> {
        let [distance, degrees, distance_change, degrees_change, ..] = self.values;
        let change = (self.value_count >= 4).then_some(Change { distance: distance_change, degrees: degrees_change });
        let is_possible = (0.0..FARTHEST).contains(&distance) && degrees.abs() <= 360.0;
        (self.value_count >= 2 && is_possible && distance_change.abs() < FARTHEST).then_some(Sighting {
            distance,
            degrees,
            change,
        })
    }

    fn add_to(&self, sight: &mut Sight) {
        let Some(sighting) = self.sighting() else { return };
        match self.name {
            Name::Player(Shirt { is_team_mate, number, is_goalie }) => sight.players.push(SeenPlayer {
                is_team_mate,
                number,
                is_goalie,
                sighting,
                body_degrees: (self.value_count >= 6).then_some(self.values[4]),
                is_tackling: self.is_tackling,
                has_kicked: self.has_kicked,
            }),
            Name::Thing(b"b" | b"B") => sight.ball = Some(sighting),
            Name::Thing(b"l l") => sight.lines.push((Line::Left, sighting)),
            Name::Thing(b"l r") => sight.lines.push((Line::Right, sighting)),
            Name::Thing(b"l t") => sight.lines.push((Line::Top, sighting)),
            Name::Thing(b"l b") => sight.lines.push((Line::Bottom, sighting)),
            Name::Thing(name) => sight.landmarks.extend(landmark_index(name).map(|index| (index, sighting))),
        }
    }

    fn add_to_global(&self, sight: &mut GlobalSight) {
        if self.values.iter().any(|value| value.abs() > FARTHEST) {
            return;
        }
        let [x, y, velocity_x, velocity_y, body_degrees, ..] = self.values;
        let (position, velocity) = (Vector::new(x, y), Vector::new(velocity_x, velocity_y));
        match self.name {
            Name::Player(Shirt { is_team_mate: Some(is_team_mate), number: Some(number), is_goalie })
                if self.value_count >= 6 =>
            {
                sight.players.push(GlobalPlayer {
                    is_team_mate,
                    number,
                    is_goalie,
                    motion: Motion { pose: Pose { position, heading: Angle::from_degrees(body_degrees) }, velocity },
                    is_tackling: self.is_tackling,
                    has_kicked: self.has_kicked,
                });
            }
            Name::Thing(b"b") => (sight.ball_position, sight.ball_velocity) = (position, velocity),
            _ => {}
        }
    }
}

/// What follows the word `see`.
pub(super) fn sight<'a>(input: &'a [u8], team_name: &str, empty: Sight) -> Parsed<'a, Sight> {
    let (mut input, time) = count(input)?;
    let mut sight = Sight { time, ..empty };
    while let Ok((rest, object)) = object(input, team_name) {
        object.add_to(&mut sight);
        input = rest;
    }
    Ok((input, sight))
}

/// What follows the word `see_global`.
pub(super) fn global_sight<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, GlobalSight> {
    let (mut input, time) = count(input)?;
    let mut sight = GlobalSight { time, players: Vec::with_capacity(22), ..GlobalSight::default() };
    while let Ok((rest, object)) = object(input, team_name) {
        object.add_to_global(&mut sight);
        input = rest;
    }
    Ok((input, sight))
}
