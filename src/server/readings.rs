//! A `see`'s rounded directions. A match has four million, so most are found without the arctangent that defines
//! them, and only those near a rounding boundary with it.

use crate::soccer::physics::vision::quantise;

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
    fn quick_directions_are_the_exact_ones() {
        for thousandths in -180_000..180_000 {
            let (aside, ahead) = (f64::from(thousandths) / 1000.0).to_radians().sin_cos();
            let exact = aside.atan2(ahead).to_degrees().round_ties_even();
            assert_eq!(direction_degrees(ahead, aside).to_bits(), exact.to_bits(), "{thousandths}");
        }
    }
}
