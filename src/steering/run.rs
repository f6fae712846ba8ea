//! What a skill tells the steering: who runs, where to, and what is in the way.

use crate::geometry::Vector;
use crate::physics::body::{Fitness, Motion};
use crate::physics::{PlayerType, ServerParameters};

/// The player that is steered, as it believes itself to be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Runner<'a> {
    pub(crate) server: &'a ServerParameters,
    pub(crate) kind: &'a PlayerType,
    pub(crate) fitness: Fitness,
    pub(crate) motion: Motion,
    pub(crate) has_two_leg_dash: bool,
}

/// Another player.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mover {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
}

/// A part of the pitch to keep out of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Area {
    Circle {
        centre: Vector,
        radius: f64,
    },
    /// Sides parallel to the pitch's; `min` has the smaller x and y.
    Rectangle {
        min: Vector,
        max: Vector,
    },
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
