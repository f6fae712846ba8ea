//! Get_Free: finds the place near home that a pass could best reach, and asks for the ball there.

use rand::Rng;

use super::Mind;
use super::craft::contest::Field;
use crate::geometry::{Angle, Vector};
use crate::physics::pitch;

const DIRECTIONS: u32 = 8;

/// The place that a player is making for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FreeSpot {
    pub(crate) point: Vector,
    /// The chance that a pass from the ball would get there.
    pub(crate) openness: f64,
    cycle: u32,
}

pub(super) fn ready(mind: &Mind) -> bool {
    let world = &mind.world;
    let is_near_play = world.race.meeting_point().distance(mind.home()) < mind.tactics.support_metres;
    world.is_attacking && world.knows_ball() && mind.tactics.roam_radius > 0.0 && is_near_play
}

pub(super) fn execute(mind: &mut Mind) {
    let recent = mind.free_spot.filter(|spot| f64::from(mind.world.cycle - spot.cycle) < mind.tactics.rethink_cycles);
    // Each search turns its pattern by chance, so that a few of them cover the whole neighbourhood.
    let twist = mind.random.random();
    let spot = recent.unwrap_or_else(|| search(mind, twist));
    mind.free_spot = Some(spot);
    let point = mind.legal(mind.onside(spot.point));
    let is_offside = mind.world.me.position().x > mind.onside_limit + 0.3;
    let tolerance = if is_offside { 0.3 } else { 0.8 };
    mind.take_place(point, mind.positioning_pace(point), tolerance, if is_offside { 2.0 } else { 0.0 });
    mind.wants_ball = spot.openness > 0.8 && mind.world.me.position().distance(point) < 2.0;
}

fn search(mind: &Mind, twist: f64) -> FreeSpot {
    let (world, tactics) = (&mind.world, &mind.tactics);
    let field = Field::new(world, tactics);
    let (ball, home, position) = (world.race.meeting_point(), mind.home(), world.me.position());
    let weigh = |point: Vector, to_beat: f64| {
        let point = pitch::clamp(mind.onside(point), 1.5);
        let length = point.distance(ball);
        let others = (1..=11).filter(|number| *number != world.number);
        let nearest_home = others.map(|number| mind.home_of(number).distance_squared(point)).fold(1e4, f64::min).sqrt();
        let crowding = (1.0 - nearest_home / 7.0).max(0.0) + (1.0 - length / 8.0).max(0.0);
        let effort = tactics.roam_cost * (point.distance(position) + 0.7 * point.distance(home));
        let (value, ease) = (field.value(point, 2 + (length / 4.0) as usize), 1.0 - 0.6 * crowding - effort);
        // The lane costs most, so it is followed only while the place can still be the best.
        let needed = if value * ease > 0.0 { to_beat / (value * ease) - tactics.blind_hope } else { 0.0 };
        let openness = if needed > 1.0 { 0.0 } else { field.lane_chance(ball, point, 2.5, 0.0, needed) };
        ((tactics.blind_hope + openness) * value * ease, FreeSpot { point, openness, cycle: world.cycle })
    };
    let ring = |share: f64, twist: f64| {
        let direction = move |step: u32| Angle::from_degrees((f64::from(step) + twist) * 360.0 / f64::from(DIRECTIONS));
        (0..DIRECTIONS).map(move |step| home + Vector::polar(share * tactics.roam_radius, direction(step)))
    };
    let kept = mind.free_spot.map(|spot| spot.point).filter(|point| point.distance(home) < tactics.roam_radius + 1.0);
    let candidates = ring(0.5, twist).chain(ring(1.0, twist + 0.5)).chain(kept);
    let better = |best: (f64, FreeSpot), point: Vector| {
        let next = weigh(point, best.0);
        if next.0 > best.0 { next } else { best }
    };
    candidates.fold(weigh(home, f64::MIN), better).1
}
