//! `see` and `see_global`.

use std::collections::HashMap;
use std::sync::LazyLock;

use nom::Parser;
use nom::bytes::complete::take_till;
use nom::combinator::opt;
use nom::sequence::preceded;

use super::token::{Parsed, close, count, keyword, numbers, open, quoted, refuse, shirt, word};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::pitch::{LANDMARKS, Line};
use crate::soccer::protocol::{Change, GlobalPlayer, GlobalSight, SeenPlayer, Sight, Sighting};

/// Far beyond the pitch's diagonal and any speed, in metres.
const FARTHEST: f64 = 1000.0;

static LANDMARK_INDICES: LazyLock<HashMap<&[u8], usize>> =
    LazyLock::new(|| LANDMARKS.iter().map(|landmark| landmark.name.as_bytes()).zip(0..).collect());

/// What the name of a player shows.
#[derive(Clone, Copy, Default)]
struct Shirt {
    is_team_mate: Option<bool>,
    number: Option<u8>,
    is_goalie: bool,
}

/// What follows the `p` of `(p "TEAM" 1 goalie)`.
fn player_name<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, Shirt> {
    let (rest, (team, number, goalie)) = (opt(quoted), opt(shirt), opt(keyword("goalie"))).parse_complete(input)?;
    let is_team_mate = team.map(|team| team == team_name.as_bytes());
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
            Name::Thing(name) => sight.landmarks.extend(LANDMARK_INDICES.get(name).map(|index| (*index, sighting))),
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
pub(super) fn sight<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, Sight> {
    let (mut input, time) = count(input)?;
    let mut sight = Sight { time, ..Sight::default() };
    while let Ok((rest, object)) = object(input, team_name) {
        object.add_to(&mut sight);
        input = rest;
    }
    Ok((input, sight))
}

/// What follows the word `see_global`.
pub(super) fn global_sight<'a>(input: &'a [u8], team_name: &str) -> Parsed<'a, GlobalSight> {
    let (mut input, time) = count(input)?;
    let mut sight = GlobalSight { time, ..GlobalSight::default() };
    while let Ok((rest, object)) = object(input, team_name) {
        object.add_to_global(&mut sight);
        input = rest;
    }
    Ok((input, sight))
}
