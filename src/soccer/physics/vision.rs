//! How the server blurs what a player sees, and what a blurred value says about the true one.

use super::ServerParameters;

pub(crate) const FURTHEST_FOCUS_METRES: f64 = 40.0;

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

/// [`blur`] for one step, from a table: a match needs it tens of millions of times.
#[derive(Clone, Debug)]
pub(crate) struct Blur {
    step: f64,
    /// A distance's leading bits name its slice, which is narrower than a step.
    shift: u32,
    slices: Vec<Slice>,
}

/// What the distances of one slice are blurred to: those before `edge`, and the rest.
#[derive(Clone, Copy, Debug)]
struct Slice {
    edge: f64,
    blurred: [f64; 2],
}

const TABLED_METRES: [f64; 2] = [0.125, 256.0];
const FINEST_TABLED_STEP: f64 = 0.004;

impl Blur {
    pub(crate) fn new(step: f64) -> Self {
        let slices_an_octave = (1.0 / step.max(FINEST_TABLED_STEP)).log2().ceil().max(0.0) as u32;
        let shift = f64::MANTISSA_DIGITS - 1 - slices_an_octave;
        let slice = |index: u64| {
            let near = f64::from_bits(index << shift);
            let level = quantise((near + 1e-10).ln(), step);
            let next = quantise(level + step, step);
            Slice { edge: (level + step / 2.0).exp() - 1e-10, blurred: [level.exp(), next.exp()] }
        };
        let [first, last] = TABLED_METRES.map(|metres| metres.to_bits() >> shift);
        Self { step, shift, slices: (first..last).filter(|_| step >= FINEST_TABLED_STEP).map(slice).collect() }
    }

    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    #[inline(always)]
    pub(crate) fn of(&self, distance: f64) -> f64 {
        let index = (distance.to_bits() >> self.shift).wrapping_sub(TABLED_METRES[0].to_bits() >> self.shift);
        match self.slices.get(index as usize) {
            Some(slice) => slice.blurred[usize::from(distance > slice.edge)],
            None => blur(distance, self.step),
        }
    }

    /// The distance that a `see` reports for something `from_focus` metres from the point of focus.
    #[inline(always)]
    pub(crate) fn reported(&self, distance: f64, from_focus: Option<f64>) -> f64 {
        let blurred = self.of(distance);
        quantise(from_focus.map_or(blurred, |far| ((distance + blurred + self.of(far) - far) / 2.0).max(0.0)), 0.1)
    }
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
    fn tabled_blurs_are_the_exact_ones() {
        for step in [0.1, 0.01, 0.0001, 3.0] {
            let table = Blur::new(step);
            for distance in (0..300_000).map(|millimetres| f64::from(millimetres) / 1000.0) {
                assert_eq!(table.of(distance), blur(distance, step), "{distance} at {step}");
            }
        }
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
