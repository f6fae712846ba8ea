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

/// Where a `see` was taken from.
pub(super) struct Eye<'a> {
    pub(super) position: Vector,
    pub(super) velocity: Vector,
    pub(super) face: Angle,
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
        let outward = Vector::polar(1.0, self.face + Angle::from_degrees(sighting.degrees));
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
        let gaze = Vector::polar(1.0, self.face);
        let edge = Vector::polar(1.0, Angle::from_degrees(self.half_cone_degrees - 1.0));
        move |point, doubt| {
            let offset = point - self.position;
            let inside_edge = gaze.dot(offset) * edge.y - gaze.cross(offset).abs() * edge.x;
            inside_edge > doubt || offset.length() + doubt < self.feel_distance
        }
    }
}
