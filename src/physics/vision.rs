//! How the server blurs what a player sees, and what a blurred value says about the true one.

use super::ServerParameters;

/// The width of the view cone. A wider one is seen less often.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ViewWidth {
    Narrow,
    #[default]
    Normal,
    Wide,
}

impl ViewWidth {
    /// Cycles from one `see` to the next.
    pub(crate) fn period(self) -> u32 {
        match self {
            Self::Narrow => 1,
            Self::Normal => 2,
            Self::Wide => 3,
        }
    }

    pub(crate) fn degrees(self, server: &ServerParameters) -> f64 {
        server.visible_angle * f64::from(self.period()) * 2.0 / 3.0
    }
}

/// Rounds to the nearest multiple of `step`, ties to even.
pub(crate) fn quantise(value: f64, step: f64) -> f64 {
    // Adding this leaves no bits for a fraction, which rounds without the library call of `round_ties_even`.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let steps = value / step;
    (steps.abs() + WHOLE - WHOLE).copysign(steps) * step
}

/// A distance rounded on a logarithmic scale: the blur of one `see`, before its rounding to 0.1 m.
pub(crate) fn blur(distance: f64, step: f64) -> f64 {
    quantise((distance + 1e-10).ln(), step).exp()
}

/// The least and greatest true distance that is reported as `reported`, with the focus on the player itself.
pub(crate) fn distance_bounds(reported: f64, step: f64) -> (f64, f64) {
    let highest = ((reported + 0.05).ln() / step).floor();
    let upper = ((highest + 0.5) * step).exp();
    if reported < 0.06 {
        return (0.0, upper);
    }
    let lowest = ((reported - 0.05).ln() / step).ceil().min(highest);
    (((lowest - 0.5) * step).exp(), upper)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantising_takes_ties_to_even() {
        assert_eq!(
            [0.5, 1.5, 2.5, -2.5, -2.6, 7.49].map(|value| quantise(value, 1.0)),
            [0.0, 2.0, 2.0, -2.0, -3.0, 7.0]
        );
    }

    #[test]
    fn bounds_hold_the_true_distance() {
        for step in [0.1, 0.01] {
            for centimetres in 1..12_000 {
                let truth = f64::from(centimetres) / 100.0;
                let (lower, upper) = distance_bounds(quantise(blur(truth, step), 0.1), step);
                assert!(lower <= truth + 1e-6 && truth <= upper + 1e-6, "{truth} is outside {lower}..{upper}");
                assert!(upper - lower <= truth * step * 2.2 + 0.12);
            }
        }
    }
}
