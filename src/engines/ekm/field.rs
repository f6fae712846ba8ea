//! The activity that one sensed thing raises in its localisation map.

use super::motor_map::LONGEST_CHAIN;
use super::{MotorMap, Polar, gaussian, wrapped};

/// How many times further a shadow reaches behind an obstacle than before it: the papers' 3.5 to 0.035.
const SHADOW_STRETCH: f64 = 100.0;

/// A Gaussian over the neurons, with one width in direction and another in distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    pub(super) place: Polar,
    angular_width: f64,
    half_span: f64,
    near_width: f64,
    far_width: f64,
    strength: f64,
}

impl Field {
    /// A field that fades alike before and behind `place`. Make it wide in direction and narrow in distance:
    /// then a way round an obstacle beats a place in front of it.
    pub fn target(place: Polar, angular_width: f64, radial_width: f64) -> Self {
        Self { place, angular_width, half_span: 0.0, near_width: radial_width, far_width: radial_width, strength: 1.0 }
    }

    /// A field that also covers what lies behind `place`, for an obstacle or, made wider, for kin.
    pub fn shadow(place: Polar, angular_width: f64, radial_width: f64) -> Self {
        Self { far_width: SHADOW_STRETCH * radial_width, ..Self::target(place, angular_width, radial_width) }
    }

    /// The same field with another height than 1.
    #[must_use]
    pub fn with_strength(self, strength: f64) -> Self {
        Self { strength, ..self }
    }

    /// The same field at full height for `half_span` radians to either side, for something broad.
    #[must_use]
    pub fn with_half_span(self, half_span: f64) -> Self {
        Self { half_span, ..self }
    }

    /// The same field centred on its winner's ring, so that a target beyond the workspace still excites its edge.
    pub(super) fn on_nearest_ring(mut self, map: &MotorMap) -> Self {
        self.place.distance = map.rings.weights()[map.rings.nearest(self.place.distance)];
        self
    }

    /// Adds `sign` times this field. It is a product of two factors, so it costs a Gaussian a column and one a ring.
    pub(super) fn add_to(&self, activities: &mut [f64], map: &MotorMap, sign: f64) {
        let mut radial = [0.0; LONGEST_CHAIN];
        for (factor, distance) in radial.iter_mut().zip(map.rings.weights()) {
            let beyond = distance - self.place.distance;
            let width = if beyond >= 0.0 { self.far_width } else { self.near_width };
            *factor = sign * self.strength * gaussian(beyond / width);
        }
        let per_width = self.angular_width.recip();
        for (column, direction) in activities.chunks_exact_mut(map.ring_count()).zip(map.columns.weights()) {
            let aside = (wrapped(direction - self.place.direction).abs() - self.half_span).max(0.0);
            let angular = gaussian(aside * per_width);
            if angular > 0.0 {
                for (activity, factor) in column.iter_mut().zip(&radial) {
                    *activity += angular * factor;
                }
            }
        }
    }
}
