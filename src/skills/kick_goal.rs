//! Kick_Goal: shoots at the point of the goal that is likeliest to score.

use super::Mind;
use super::craft::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES};
use super::craft::kicking::{Foot, Lie};
use super::craft::logistic;
use super::craft::options::{Play, keep_best};
use crate::geometry::Vector;
use crate::physics::pitch;

const AIMING_POINTS: u32 = 21;
const LONGEST_METRES: f64 = 32.0;

pub(super) fn ready(mind: &Mind) -> bool {
    mind.options.shot.is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    mind.make_play(mind.options.shot);
}

pub(super) fn search(field: &Field, foot: &Foot) -> Option<Play> {
    let world = field.world;
    if world.ball.position.distance(pitch::THEIR_GOAL) > LONGEST_METRES || world.referee.is_indirect {
        return None;
    }
    let mut best = None;
    for index in 0..AIMING_POINTS {
        let across = 2.0 * f64::from(index) / f64::from(AIMING_POINTS - 1) - 1.0;
        let point = Vector::new(pitch::HALF_LENGTH, across * (world.server.goal_width / 2.0 - 0.4));
        let speed_from =
            |lie: &Lie| lie.top_speed((point - lie.position).with_length(1.0)).min(world.server.ball_speed_max);
        let promise = |lie: &Lie| speed_from(lie) - 2.0 * lie.risk;
        let stage = foot.stages.iter().max_by(|a, b| promise(a).total_cmp(&promise(b)));
        for lie in [Some(&foot.now), stage].into_iter().flatten() {
            if let Some(play) = weigh(field, foot, lie, point, speed_from(lie)) {
                keep_best(&mut best, play);
            }
        }
    }
    best
}

fn weigh(field: &Field, foot: &Foot, lie: &Lie, point: Vector, speed: f64) -> Option<Play> {
    let (world, tactics) = (field.world, field.tactics);
    let distance = lie.position.distance(point);
    let direction = (point - lie.position).with_length(1.0);
    let arrival_speed = speed - distance * (1.0 - world.server.ball_decay);
    if arrival_speed < 0.4 || (!lie.is_next_cycle && foot.hits_self(direction * speed)) {
        return None;
    }
    let flight = Flight::new(world, lie.position, direction * speed, LONGEST_FLIGHT_CYCLES);
    let cycles = flight.points().len() + 1;
    // The kick's own noise turns the whole flight, and each step's noise turns the rest of it.
    let kick_spread = 0.6 * world.athlete().kind.kick_rand / speed;
    let roll_spread = 0.41 * world.server.ball_rand * (cycles as f64 / 3.0).sqrt();
    let spread = 0.05 + distance * kick_spread.hypot(roll_spread) / direction.x.max(0.05);
    let on_target = logistic(1.7 * (world.server.goal_width / 2.0 - 0.1 - point.y.abs()) / spread);
    let delay = if lie.is_next_cycle { tactics.set_up_delay } else { 0.0 } - tactics.shot_surprise;
    let chance = (1.0 - lie.risk) * on_target * field.threat(&flight, cycles, delay, 0.02).safety;
    let (command, ball_step) = foot.command(world, lie, direction * speed);
    let hurry = if lie.is_next_cycle { 0.96 } else { 1.0 };
    let worth = hurry * chance;
    (chance > 0.02).then_some(Play {
        command,
        ball_step,
        point,
        cycles,
        receiver: None,
        is_set_up: lie.is_next_cycle,
        chance,
        worth,
    })
}
