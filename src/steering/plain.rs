//! Turn, then dash: the steering that the maps are compared with.

use super::{Run, Runner};
use crate::geometry::Angle;
use crate::physics::body::{Leg, moment_for};
use crate::protocol::BodyCommand;

/// A heading this close to the target's direction is not worth a cycle of turning.
const STRAIGHT_ENOUGH_DEGREES: f64 = 15.0;

pub(super) const REST: BodyCommand = BodyCommand::Turn { moment: 0.0 };

pub(super) fn turn_then_dash(runner: &Runner, run: &Run) -> BodyCommand {
    let Runner { server, kind, motion, fitness, .. } = *runner;
    // A player that stopped dashing now would drift this far, so only the rest needs any power.
    let drift = motion.velocity / (1.0 - kind.player_decay).max(0.01);
    let remaining = run.target - motion.pose.position - drift;
    let distance = remaining.length();
    if distance <= run.tolerance && run.target.distance(motion.pose.position + motion.velocity) <= run.tolerance {
        return REST;
    }
    let bearing = remaining.direction() - motion.pose.heading;
    let (sine, cosine) = bearing.radians().sin_cos();
    let passes_within_tolerance = cosine > 0.0 && distance * sine.abs() <= run.tolerance;
    if bearing.abs_degrees() > STRAIGHT_ENOUGH_DEGREES && !passes_within_tolerance {
        return BodyCommand::Turn { moment: moment_for(server, kind, bearing, motion.velocity.length()) };
    }
    let power = distance * cosine / (kind.dash_power_rate * fitness.effort).max(1e-9);
    BodyCommand::Dash(Leg {
        power: power.min(run.max_power).min(server.max_dash_power).max(0.0),
        direction: Angle::ZERO,
    })
}
