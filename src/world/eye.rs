//! From a sighting to a place on the pitch.

use std::sync::{Arc, LazyLock};

use super::filter::uniform_variance;
use crate::geometry::{Angle, Vector};
use crate::physics::ServerParameters;
use crate::physics::vision::distance_bounds;
use crate::protocol::Sighting;

/// The variance of a direction that was rounded to a whole degree, in radians squared.
pub(super) const BEARING_VARIANCE: f64 = 2.54e-5;
const FURTHEST_DECIMETRES: usize = 1500;

/// What each reported distance says about the true one. A table, because every `see` needs dozens.
#[derive(Clone, Debug)]
pub(super) struct Ranges(Arc<[(f64, f64)]>);

impl Ranges {
    /// The usual steps' tables are shared, so that the players of one process keep them in the cache.
    pub(super) fn new(quantise_step: f64) -> Self {
        static USUAL: LazyLock<[(f64, Ranges); 2]> = LazyLock::new(|| {
            let server = ServerParameters::default();
            [server.quantize_step, server.quantize_step_l].map(|step| (step, Ranges::work_out(step)))
        });
        let usual = USUAL.iter().find(|(step, _)| *step == quantise_step);
        usual.map_or_else(|| Self::work_out(quantise_step), |(_, ranges)| ranges.clone())
    }

    fn work_out(quantise_step: f64) -> Self {
        let entry = |decimetres: usize| {
            let (lower, upper) = distance_bounds(decimetres as f64 / 10.0, quantise_step.max(1e-4));
            ((lower + upper) / 2.0, uniform_variance(upper - lower))
        };
        Self((0..=FURTHEST_DECIMETRES).map(entry).collect())
    }

    /// The likeliest true distance, and its variance.
    pub(super) fn read(&self, reported: f64) -> (f64, f64) {
        self.0[((reported * 10.0 + 0.5) as usize).min(FURTHEST_DECIMETRES)]
    }
}

/// The unit vector `degrees` to the right of the unit vector `gaze`. A `see` has dozens of angles, all whole.
pub(super) fn turned(gaze: Vector, degrees: f64) -> Vector {
    static WHOLE_DEGREES: LazyLock<[Vector; 361]> =
        LazyLock::new(|| std::array::from_fn(|index| Vector::polar(1.0, Angle::from_degrees(index as f64 - 180.0))));
    let index = (degrees + 180.0) as u32;
    match WHOLE_DEGREES.get(index as usize).filter(|_| f64::from(index) - 180.0 == degrees) {
        Some(turn) => gaze * turn.x + gaze.perpendicular() * turn.y,
        None => gaze.rotated(Angle::from_degrees(degrees)),
    }
}

/// Where a `see` was taken from.
pub(super) struct Eye<'a> {
    pub(super) position: Vector,
    pub(super) velocity: Vector,
    /// The unit vector along which the head faces.
    pub(super) gaze: Vector,
    pub(super) half_cone_degrees: f64,
    /// Things this near are felt even outside the cone.
    pub(super) feel_distance: f64,
    pub(super) ranges: &'a Ranges,
}

/// A sighting in the pitch frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Glimpse {
    pub(super) position: Vector,
    /// The unit vector from the eye toward the thing.
    pub(super) outward: Vector,
    pub(super) distance: f64,
    pub(super) distance_variance: f64,
    pub(super) motion: Option<GlimpsedMotion>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GlimpsedMotion {
    pub(super) velocity: Vector,
    pub(super) outward_variance: f64,
    pub(super) across_variance: f64,
}

impl Glimpse {
    pub(super) fn across_variance(&self) -> f64 {
        1.3 * BEARING_VARIANCE * self.distance * self.distance + 1e-4
    }
}

impl Eye<'_> {
    pub(super) fn glimpse(&self, sighting: &Sighting) -> Glimpse {
        let (distance, distance_variance) = self.ranges.read(sighting.distance);
        let outward = turned(self.gaze, sighting.degrees);
        let motion = sighting.change.filter(|_| sighting.distance > 0.0).map(|change| {
            // Both changes are rates for each metre of distance, so the distance's error scales them.
            let (outward_rate, across_rate) = (change.distance / sighting.distance, change.degrees.to_radians());
            let variance = |rate: f64, step: f64, other_rate: f64| {
                let turned = BEARING_VARIANCE * (other_rate * distance).powi(2);
                uniform_variance(step * distance) + rate * rate * distance_variance + turned + 5e-5
            };
            GlimpsedMotion {
                velocity: self.velocity + (outward * outward_rate + outward.perpendicular() * across_rate) * distance,
                outward_variance: variance(outward_rate, 0.02, across_rate),
                across_variance: variance(across_rate, 0.1_f64.to_radians(), outward_rate),
            }
        });
        Glimpse { position: self.position + outward * distance, outward, distance, distance_variance, motion }
    }

    /// A test of whether something within `doubt` metres of a point must have been seen.
    pub(super) fn certainty(&self) -> impl Fn(Vector, f64) -> bool {
        let edge = Vector::polar(1.0, Angle::from_degrees(self.half_cone_degrees - 1.0));
        move |point, doubt| {
            let offset = point - self.position;
            let inside_edge = self.gaze.dot(offset) * edge.y - self.gaze.cross(offset).abs() * edge.x;
            inside_edge > doubt || offset.length() + doubt < self.feel_distance
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_angle_turns_the_gaze_whether_tabled_or_not() {
        for degrees in (-800..800).map(|halves| f64::from(halves) / 2.0) {
            let direction = turned(Vector::polar(1.0, Angle::from_degrees(33.3)), degrees);
            assert!(direction.distance(Vector::polar(1.0, Angle::from_degrees(33.3 + degrees))) < 1e-12, "{degrees}");
        }
    }
}
