//! From a sighting to a place on the pitch.

use super::depth::{self, Depths};
use super::filter::uniform_variance;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::vision::Blur;
use crate::soccer::protocol::Sighting;

/// The variance of a direction that was rounded to a whole degree, in radians squared.
pub(super) const BEARING_VARIANCE: f64 = 2.54e-5;

/// Beyond this, a distance is not worth the work of reading it exactly.
const EXACTING_METRES: f64 = 32.0;

/// The unit vector `degrees` to the right of the unit vector `gaze`.
pub(super) fn turned(gaze: Vector, degrees: f64) -> Vector {
    gaze.rotated(Angle::from_degrees(degrees))
}

/// Where a `see` was taken from.
pub(super) struct Eye<'a> {
    pub(super) position: Vector,
    pub(super) velocity: Vector,
    /// The unit vector along which the head faces.
    pub(super) gaze: Vector,
    /// The unit vector along the edge of the view, less a degree, with x along the gaze.
    pub(super) edge: Vector,
    /// Things this near are felt even outside the cone.
    pub(super) feel_distance: f64,
    pub(super) focus_metres: f64,
    pub(super) blur: &'a Blur,
}

/// A sighting in the pitch frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Glimpse {
    pub(super) position: Vector,
    /// The unit vector from the eye toward the thing.
    pub(super) outward: Vector,
    pub(super) distance: f64,
    pub(super) distance_variance: f64,
    pub(super) motion: Option<GlimpsedMotion>,
    /// The distances that fit, when the focus leaves several.
    pub(super) depths: Option<Depths>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GlimpsedMotion {
    pub(super) velocity: Vector,
    pub(super) outward_variance: f64,
    pub(super) across_variance: f64,
}

impl Glimpse {
    /// The same, with less weight on the distances that lie far from `expected`, which has this variance.
    pub(super) fn near(&self, expected: Vector, variance: f64) -> Self {
        let expected = self.distance + (expected - self.position).dot(self.outward);
        let Some((distance, distance_variance)) = self.depths.map(|depths| depths.near(expected, variance)) else {
            return *self;
        };
        Self {
            position: self.position + self.outward * (distance - self.distance),
            distance,
            distance_variance,
            ..*self
        }
    }

    pub(super) fn across_variance(&self) -> f64 {
        1.3 * BEARING_VARIANCE * self.distance * self.distance + 1e-4
    }
}

impl Eye<'_> {
    pub(super) fn glimpse(&self, sighting: &Sighting) -> Glimpse {
        let outward = turned(self.gaze, sighting.degrees);
        let focus = Vector::new(self.gaze.dot(outward), self.gaze.cross(outward)) * self.focus_metres;
        let (is_focused, reported, step) = (self.focus_metres > 0.0, sighting.distance, self.blur.step());
        let depths = (is_focused && reported < EXACTING_METRES).then(|| Depths::new(self.blur, reported, focus));
        let (distance, distance_variance) = match depths {
            Some(depths) => depths.spread(),
            None if is_focused => (reported, depth::focused_variance(Vector::new(reported, 0.0), focus, step)),
            None => depth::unfocused(reported, step),
        };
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
        Glimpse { position: self.position + outward * distance, outward, distance, distance_variance, motion, depths }
    }

    /// The shortest move that takes a point in the view out of it.
    pub(super) fn way_out(&self, point: Vector) -> Option<Vector> {
        let offset = point - self.position;
        let (ahead, aside) = (self.gaze.dot(offset), self.gaze.cross(offset));
        let inside_edge = ahead * self.edge.y - aside.abs() * self.edge.x;
        let outward = self.gaze.perpendicular() * (self.edge.x * aside.signum()) - self.gaze * self.edge.y;
        if inside_edge > 0.0 {
            return Some(outward * inside_edge);
        }
        (offset.length_squared() < self.feel_distance.powi(2)).then(|| offset.with_length(self.feel_distance) - offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_angle_turns_the_gaze() {
        for degrees in (-800..800).map(|halves| f64::from(halves) / 2.0) {
            let direction = turned(Vector::polar(1.0, Angle::from_degrees(33.3)), degrees);
            assert!(direction.distance(Vector::polar(1.0, Angle::from_degrees(33.3 + degrees))) < 1e-12, "{degrees}");
        }
    }
}
