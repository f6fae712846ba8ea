//! Tackle: slides in and knocks the ball the most useful way. Hit or miss, it costs ten cycles on the ground.

use super::Mind;
use super::craft::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES};
use crate::geometry::{Angle, Vector};
use crate::physics::{ball, pitch};
use crate::protocol::{BodyCommand, PlayMode};

pub(super) fn chance(mind: &Mind) -> f64 {
    let world = &mind.world;
    if world.ball_distance() > 3.0 || !world.may_play_ball() || !world.referee.is_open_play() || world.ball.age > 0 {
        return 0.0;
    }
    let exponent = if is_hard(mind) { world.server.foul_exponent } else { world.server.tackle_exponent };
    ball::tackle_chance(&world.server, world.me.motion.pose.to_body(world.ball.position), exponent)
}

/// A hard tackle on the carrier reaches further and keeps the tackler on its feet, but may be whistled.
fn is_hard(mind: &Mind) -> bool {
    let world = &mind.world;
    let is_far_from_goal = world.ball.position.distance(pitch::OUR_GOAL) > mind.tactics.foul_beyond_metres;
    world.referee.mode == PlayMode::PlayOn
        && world.race.opponent.cycles == 0.0
        && is_far_from_goal
        && !world.me.is_booked
}

pub(super) fn ready(mind: &Mind) -> bool {
    // In a shoot-out, a tackle that is whistled forfeits the attempt.
    let is_taking_penalty = mind.world.referee.mode == PlayMode::PenaltyTaken(mind.world.side);
    chance(mind) > 0.0 && !mind.is_marked_offside && !is_taking_penalty
}

pub(super) fn execute(mind: &mut Mind) {
    let world = &mind.world;
    let field = Field::new(world, &mind.tactics);
    let receivers = field.receivers();
    let pose = world.me.motion.pose;
    let relative = pose.to_body(world.ball.position);
    let weigh = |direction: Angle| {
        let push =
            Vector::polar(ball::tackle_acceleration(&world.server, relative, direction), pose.heading + direction);
        let velocity = (world.ball.velocity + push).capped(world.server.ball_speed_max);
        let (_, _, lost) = field.weigh_clearance(world.ball.position, velocity);
        let flight = Flight::new(world, world.ball.position, velocity, LONGEST_FLIGHT_CYCLES);
        let won = field.reception(&flight, &receivers).map_or(0.0, |reception| {
            let safety = field.threat(&flight, reception.index, 0.0, 0.0).safety;
            0.7 * safety * field.value(flight.points()[reception.index], reception.index + 1)
        });
        // The carrier may kick at the same moment, and only a strong tackle outweighs that.
        lost + won + 0.01 * push.length()
    };
    let directions = (-9..=9).map(|step| Angle::from_degrees(f64::from(step) * 12.0));
    let best = directions.map(|direction| (direction, weigh(direction))).max_by(|a, b| a.1.total_cmp(&b.1));
    mind.command = best.map(|(direction, _)| BodyCommand::Tackle { direction, foul: is_hard(mind) });
}
