//! What is left of a run once the player's glide is counted, which is what keeps it from overshooting.

use super::{Run, Runner};
use crate::soccer::geometry::{Angle, Body, Pose, Vector};
use crate::soccer::physics::body::{Leg, moment_for};
use crate::soccer::protocol::BodyCommand;

/// A tighter tolerance, in metres, would only chase the noise in the player's own position.
const SMALLEST_TOLERANCE: f64 = 0.1;

pub(super) struct Approach {
    /// From where the player would come to rest, to where it should.
    pub(super) remaining: Vector<Body>,
    pub(super) bearing: Angle,
    pub(super) max_power: f64,
    tolerance: f64,
}

impl Approach {
    /// `None` when the player has arrived, or will glide there.
    pub(super) fn new(runner: &Runner, run: &Run, target: Vector) -> Option<Self> {
        let (motion, tolerance) = (runner.motion, run.tolerance.max(SMALLEST_TOLERANCE));
        let remaining = Pose { position: runner.resting_place(), ..motion.pose }.to_body(target);
        // A glide that only just gets there takes many cycles, so it has to end well inside unless it is nearly over.
        let is_nearly_there = target.distance(motion.pose.position + motion.velocity) <= tolerance;
        (remaining.length() > if is_nearly_there { tolerance } else { tolerance / 2.0 }).then(|| Self {
            remaining,
            bearing: remaining.direction(),
            max_power: run.max_power.min(runner.server.max_dash_power).max(0.0),
            tolerance,
        })
    }

    /// Whether dashing straight on is within `degrees` of right, or arrives anyway.
    pub(super) fn is_straight_ahead(&self, degrees: f64) -> bool {
        self.bearing.abs_degrees() <= degrees
            || self.remaining.x > 0.0 && self.remaining.y.abs() < 0.45 * self.tolerance
    }

    /// The forward acceleration after which the player would glide to a stop level with the target.
    pub(super) fn wanted_push(&self, runner: &Runner) -> f64 {
        self.remaining.x.max(0.0) * runner.friction()
    }

    pub(super) fn turn(&self, runner: &Runner) -> BodyCommand {
        BodyCommand::Turn {
            moment: moment_for(runner.server, runner.kind, self.bearing, runner.motion.velocity.length()),
        }
    }

    pub(super) fn dash(&self, power: f64) -> BodyCommand {
        BodyCommand::Dash(Leg { power: power.min(self.max_power).max(0.0), direction: Angle::ZERO })
    }
}
