//! A `see`'s rounded distances and directions. A match has four million, so most are found without
//! the logarithm or arctangent that defines them, and only those near a rounding boundary with it.

use crate::physics::vision::{blur, quantise};

const SLICES_A_METRE: f64 = 32.0;
const TABLED_METRES: f64 = 126.0;
const HOLDS_A_BOUNDARY: u16 = u16::MAX;

/// What is reported for each true distance, with the focus on the player itself.
#[derive(Default)]
pub(super) struct Scale {
    step: f64,
    decimetres: Vec<u16>,
}

fn exact_distance(truth: f64, step: f64) -> f64 {
    quantise(blur(truth, step), 0.1)
}

impl Scale {
    fn new(step: f64) -> Self {
        let entry = |slice: u32| {
            let [near, far] = [slice, slice + 1].map(|edge| exact_distance(f64::from(edge) / SLICES_A_METRE, step));
            if near == far { (near * 10.0).round() as u16 } else { HOLDS_A_BOUNDARY }
        };
        Self { step, decimetres: (0..(TABLED_METRES * SLICES_A_METRE) as u32).map(entry).collect() }
    }

    /// `step` is the server's step of quantisation.
    pub(super) fn distance(&mut self, truth: f64, step: f64) -> f64 {
        if step != self.step {
            *self = Self::new(step);
        }
        match self.decimetres.get((truth * SLICES_A_METRE) as u32 as usize) {
            None | Some(&HOLDS_A_BOUNDARY) => exact_distance(truth, step),
            Some(&decimetres) => f64::from(decimetres) * 0.1,
        }
    }
}

/// The direction of a point `ahead` of the eye and `aside` to its right, in whole degrees.
pub(super) fn direction_degrees(ahead: f64, aside: f64) -> f64 {
    if ahead > aside.abs() {
        // This polynomial is within 0.04° of the arctangent up to 45°.
        let slope = aside / ahead;
        let rough = slope * (57.03 - slope * slope * (16.54 - 4.546 * slope * slope));
        let whole = quantise(rough, 1.0);
        if (rough - whole).abs() < 0.45 {
            return whole;
        }
    }
    aside.atan2(ahead).to_degrees().round_ties_even()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tabled_distances_are_the_exact_ones() {
        let mut scale = Scale::default();
        for step in [0.1, 0.01, 0.0001, 3.0] {
            for millimetres in 0..130_000 {
                let truth = f64::from(millimetres) / 1000.0;
                assert_eq!(scale.distance(truth, step), exact_distance(truth, step), "{truth} at {step}");
            }
        }
    }

    #[test]
    fn quick_directions_are_the_exact_ones() {
        for thousandths in -180_000..180_000 {
            let (aside, ahead) = (f64::from(thousandths) / 1000.0).to_radians().sin_cos();
            let exact = aside.atan2(ahead).to_degrees().round_ties_even();
            assert_eq!(direction_degrees(ahead, aside).to_bits(), exact.to_bits(), "{thousandths}");
        }
    }
}
