//! The motor map's side of a run. Its motor signals are the two legs' powers, negative for a backward push.
//! Its displacement is what one dash adds: a rotation in radians, and a forward push in metres a cycle squared.

use super::approach::Approach;
use super::{Runner, plain};
use crate::engines::ekm::{self, Polar};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{Leg, Motion, turn_degrees};
use crate::soccer::protocol::BodyCommand;

/// Smaller errors of heading cost less than their correction, and chasing them would make the player weave.
const STRAIGHT_ENOUGH_DEGREES: f64 = 4.0;
/// Beyond this, a push along the old heading gains too little for its stamina.
const WIDEST_USEFUL_DEGREES: f64 = 60.0;
/// A dash with less power on both legs does little more than the noise.
const WEAKEST_LESSON_POWER: f64 = 25.0;

/// The dash or turn that best serves `approach`.
pub(super) fn command(map: &ekm::MotorMap, runner: &Runner, approach: &Approach) -> BodyCommand {
    let Runner { server, kind, .. } = *runner;
    let (push, power) = (approach.wanted_push(runner), approach.max_power);
    // The server shares out too little stamina unevenly between the legs, so an exhausted player does not steer by them.
    let can_steer = runner.has_two_leg_dash && runner.fitness.stamina + kind.extra_stamina >= power;
    let straight_enough = if can_steer { STRAIGHT_ENOUGH_DEGREES } else { plain::STRAIGHT_ENOUGH_DEGREES };
    if approach.is_straight_ahead(straight_enough) {
        let [left, right] = map.control(Polar::new(0.0, push), 2.0 * power);
        return approach.dash((left + right) / 2.0);
    }
    if !can_steer {
        return approach.turn(runner);
    }

    // The push comes before the rotation, so the player must face the target from where the push takes it.
    let best_push = power * runner.push_per_power();
    let push_left_over = (best_push - approach.bearing.radians().abs() * kind.player_size).max(0.0);
    let glide = Vector::in_frame(push.min(push_left_over) / runner.friction(), 0.0);
    let rotation = (approach.remaining - glide).direction();

    let one_leg_degrees = (best_push / (2.0 * kind.player_size)).to_degrees();
    if rotation.abs_degrees() > WIDEST_USEFUL_DEGREES.min(1.1 * one_leg_degrees) {
        let by_turn = turn_degrees(kind, server.maxmoment, runner.motion.velocity.length());
        let by_legs = one_leg_degrees * (1.0 + server.back_dash_rate);
        // A turn costs no stamina, so it is used unless it falls clearly shorter than the legs would.
        if by_turn + plain::STRAIGHT_ENOUGH_DEGREES >= approach.bearing.abs_degrees().min(by_legs) {
            return approach.turn(runner);
        }
        let spin = approach.bearing.degrees().min(by_legs).max(-by_legs);
        return two_leg_dash(map.control(Polar::new(spin.to_radians(), push), power));
    }
    two_leg_dash(map.control(Polar::new(rotation.radians(), push), power))
}

pub(super) fn two_leg_dash(powers: [f64; 2]) -> BodyCommand {
    let leg =
        |power: f64| Leg { power: power.abs(), direction: if power < 0.0 { Angle::HALF_TURN } else { Angle::ZERO } };
    BodyCommand::TwoLegDash(powers.map(leg))
}

/// The displacement and motor signals to learn from, if `command` was a dash that nothing disturbed.
pub(super) fn lesson(before: &Runner, command: BodyCommand, after: Motion) -> Option<(Polar, [f64; 2])> {
    let Runner { server, kind, motion, fitness, .. } = *before;
    let legs = match command {
        BodyCommand::Dash(leg) => [leg; 2],
        BodyCommand::TwoLegDash(legs) => legs,
        _ => return None,
    };
    let signed = |leg: Leg| match leg.direction.abs_degrees() {
        0.0 => Some(leg.power),
        180.0 => Some(-leg.power),
        _ => None,
    };
    let powers = [signed(legs[0])?, signed(legs[1])?];
    let is_affordable = (legs[0].power + legs[1].power) / 2.0 <= fitness.stamina + kind.extra_stamina;
    if !is_affordable || legs[0].power.max(legs[1].power) < WEAKEST_LESSON_POWER {
        return None;
    }

    let forward = Vector::polar(1.0, motion.pose.heading);
    let push = (after.velocity / kind.player_decay - motion.velocity).dot(forward);
    // Equal legs cannot rotate the body, so whatever was seen of that is noise.
    let rotation = if powers[0] == powers[1] { 0.0 } else { (after.pose.heading - motion.pose.heading).radians() };

    // A collision, a lost command or the speed limit says nothing about the legs. The server's formula tells them apart.
    let pushes =
        powers.map(|power| power * before.push_per_power() * if power < 0.0 { server.back_dash_rate } else { 1.0 });
    let (due_push, due_rotation) = ((pushes[0] + pushes[1]) / 2.0, (pushes[0] - pushes[1]) / (2.0 * kind.player_size));
    let is_undisturbed = (push - due_push).abs() < 0.06 + 0.25 * due_push
        && (rotation - due_rotation).abs() < 0.04 + 0.2 * due_rotation.abs()
        && (motion.velocity + forward * due_push).length() <= kind.player_speed_max;
    (is_undisturbed && due_push >= 0.0).then(|| (Polar::new(rotation, push), powers))
}
