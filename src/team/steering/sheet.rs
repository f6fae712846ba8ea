//! The sheet of neurons laid on the pitch.

use crate::engines::ekm::{self, Field, Polar};
use crate::soccer::geometry::{Angle, Pose, Vector};

/// Where the sheet lies and how large it is. It is stretched so that its outermost ring is at `radius` metres.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sheet {
    pub(super) pose: Pose,
    pub(super) radius: f64,
    units_per_metre: f64,
}

impl Sheet {
    pub(super) fn new(map: &ekm::MotorMap, pose: Pose, radius: f64) -> Self {
        let radius = radius.max(0.1);
        Self { pose, radius, units_per_metre: map.reach() / radius }
    }

    pub(super) fn toward(&self, direction: Angle, metres: f64) -> Polar {
        Polar::new((direction - self.pose.heading).radians(), self.units(metres))
    }

    pub(super) fn point(&self, place: Polar) -> Vector {
        let direction = self.pose.heading + Angle::from_radians(place.direction);
        self.pose.position + Vector::polar(place.distance / self.units_per_metre, direction)
    }

    pub(super) fn units(&self, metres: f64) -> f64 {
        metres * self.units_per_metre
    }

    /// A target field on the outermost ring, thin enough that going round beats stopping short.
    pub(super) fn goal_field(&self, direction: Angle, width_degrees: f64) -> Field {
        Field::target(self.toward(direction, self.radius), width_degrees.to_radians(), self.units(0.15 * self.radius))
    }
}
