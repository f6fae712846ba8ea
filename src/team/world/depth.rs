//! How far away something is, given the distance that a `see` reports.
//!
//! The server blurs the distance from the eye and the distance from the point of focus, and reports the truth plus
//! half of each error. With the focus on the eye, a report stands for one wide interval. With the focus elsewhere it
//! stands for a few narrow ones, and what was known before usually says which is right.

use super::filter::uniform_variance;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::vision::{Blur, distance_bounds};

/// The server's quantising step is taken to be at least this.
pub(super) const FINEST_STEP: f64 = 1e-4;
const FURTHEST_DECIMETRES: usize = 1500;
/// A report is rounded to this.
const ROUNDING_METRES: f64 = 0.1;
/// The distances that a report could stand for are tried in this many cells.
const CELLS: usize = 12;
/// A bearing is rounded to a degree, so it is out by this at most.
const BEARING_ERROR_RADIANS: f64 = 0.009;

/// The likeliest true distance and its variance, with the focus on the eye.
pub(super) fn unfocused(reported: f64, step: f64) -> (f64, f64) {
    let decimetres = ((reported * 10.0 + 0.5) as usize).min(FURTHEST_DECIMETRES);
    let (lower, upper) = distance_bounds(decimetres as f64 / 10.0, step);
    ((lower + upper) / 2.0, uniform_variance(upper - lower))
}

/// The variance of the report of something at `offset` from the eye, with the focus at the offset `focus`.
pub(super) fn focused_variance(offset: Vector, focus: Vector, step: f64) -> f64 {
    let squares = offset.length_squared() + offset.distance_squared(focus);
    uniform_variance(step / 2.0) * squares + uniform_variance(ROUNDING_METRES)
}

/// The cells along a line of sight in which something may be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Depths {
    nearest: f64,
    width: f64,
    /// A bit for each cell. At least one is set.
    fitting: u16,
}

impl Depths {
    /// The distances that fit a report. `focus` is measured from the eye, with x toward the thing seen.
    pub(super) fn new(blur: &Blur, reported: f64, focus: Vector) -> Self {
        let from_focus = |distance: f64| Vector::new(distance, 0.0).distance(focus);
        let most_error = 0.27 * blur.step() * (reported + from_focus(reported)) + ROUNDING_METRES / 2.0;
        let nearest = (reported - most_error).max(0.0);
        let width = (reported + most_error - nearest) / CELLS as f64;
        // Twice the report is the sum of a part that moves in jumps, and one that grows smoothly with the distance.
        let parts: [(f64, f64); CELLS + 1] = std::array::from_fn(|edge| {
            let distance = nearest + width * edge as f64;
            let far = from_focus(distance);
            (2.0 * reported - blur.of(distance) - blur.of(far), distance - far)
        });
        let sway = reported * focus.y.abs() / from_focus(reported).max(focus.y.abs()).max(1e-9);
        let slack = ROUNDING_METRES + BEARING_ERROR_RADIANS * sway;
        let mut fitting = 0;
        for (cell, pair) in parts.windows(2).enumerate() {
            let fits = |rest: f64| (rest >= pair[0].1 - slack) & (rest <= pair[1].1 + slack);
            fitting |= u16::from(fits(pair[0].0) | fits(pair[1].0)) << cell;
        }
        Self { nearest, width, fitting: if fitting == 0 { (1 << CELLS) - 1 } else { fitting } }
    }

    /// The mean distance and its variance.
    pub(super) fn spread(self) -> (f64, f64) {
        self.weighed(|_| 1.0)
    }

    /// The same, given an earlier belief. Its tails are heavy, since it may be plain wrong.
    pub(super) fn near(self, expected: f64, variance: f64) -> (f64, f64) {
        let scale = 4.0 * (variance + self.width * self.width);
        self.weighed(|distance| (scale + (distance - expected).powi(2)).powi(-3))
    }

    fn weighed(self, weight_of: impl Fn(f64) -> f64) -> (f64, f64) {
        let (mut left, mut total, mut sum, mut squares) = (self.fitting, 0.0, 0.0, 0.0);
        while left != 0 {
            let beyond = (f64::from(left.trailing_zeros()) + 0.5) * self.width;
            let weight = weight_of(self.nearest + beyond).max(f64::MIN_POSITIVE);
            (total, sum, squares) = (total + weight, sum + weight * beyond, squares + weight * beyond * beyond);
            left &= left - 1;
        }
        let mean = sum / total;
        (self.nearest + mean, (squares / total - mean * mean).max(0.0) + uniform_variance(self.width))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::geometry::Angle;
    use crate::soccer::physics::Random;

    #[test]
    fn the_focus_more_than_halves_the_error_of_a_tracked_player_and_the_variance_is_honest() {
        let (blur, mut random) = (Blur::new(0.1), Random::seed_from_u64(1));
        let (mut plain, mut focused, mut claimed) = (0.0, 0.0, 0.0);
        for _ in 0..20_000 {
            let (truth, degrees) = (random.random_range(4.0..30.0), random.random_range(-30.0..30.0_f64));
            let focus_at = |degrees: f64| Vector::polar(20.0, Angle::from_degrees(degrees));
            let reported = blur.reported(truth, Some(focus_at(degrees).distance(Vector::new(truth, 0.0))));
            let expected = truth + random.random_range(-0.8..0.8);
            let (distance, variance) = Depths::new(&blur, reported, focus_at(degrees.round())).near(expected, 0.2);
            (focused, claimed) = (focused + (distance - truth).powi(2), claimed + variance);
            plain += (unfocused(blur.reported(truth, None), 0.1).0 - truth).powi(2);
        }
        assert!(focused.sqrt() < plain.sqrt() / 2.0, "{focused} against {plain}");
        assert!((0.6..1.6).contains(&(focused / claimed)), "{focused} against {claimed}");
    }
}
