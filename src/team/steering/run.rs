//! What a skill tells the steering: who runs, where to, and what is in the way.

use super::Area;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::{Fitness, Motion};
use crate::soccer::physics::{PlayerType, ServerParameters};

/// The player that is steered, as it believes itself to be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Runner<'a> {
    pub(crate) server: &'a ServerParameters,
    pub(crate) kind: &'a PlayerType,
    pub(crate) fitness: Fitness,
    pub(crate) motion: Motion,
    pub(crate) has_two_leg_dash: bool,
}

impl Runner<'_> {
    /// The share of a push that is spent in its first cycle. The rest comes as the player glides on.
    pub(super) fn friction(&self) -> f64 {
        (1.0 - self.kind.player_decay).max(0.01)
    }

    /// Where the player would come to rest if it stopped dashing now.
    pub(super) fn resting_place(&self) -> Vector {
        self.motion.pose.position + self.motion.velocity / self.friction()
    }

    /// The acceleration from one unit of forward dash power.
    pub(super) fn push_per_power(&self) -> f64 {
        (self.kind.dash_power_rate * self.fitness.effort).max(1e-9)
    }
}

/// Another player. The velocity is as the server reports it, after the decay: 0.4 for a sprinter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mover {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
}

/// One cycle's request to go somewhere.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run<'a> {
    pub(crate) target: Vector,
    /// Below 100 the player jogs, to save stamina.
    pub(crate) max_power: f64,
    /// Metres from the target that count as arrived.
    pub(crate) tolerance: f64,
    pub(crate) opponents: &'a [Mover],
    /// Without the runner itself.
    pub(crate) team_mates: &'a [Mover],
    pub(crate) forbidden: &'a [Area],
}
