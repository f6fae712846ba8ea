use std::ops::{Add, Neg, Sub};

/// A direction or a rotation, kept within ±180°. Positive runs from +x toward +y: clockwise on a monitor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Angle(f64);

impl Angle {
    pub(crate) const ZERO: Self = Self(0.0);
    pub(crate) const HALF_TURN: Self = Self(180.0);

    #[inline(always)]
    pub(crate) fn from_degrees(degrees: f64) -> Self {
        if degrees.abs() <= 180.0 { Self(degrees) } else { Self::wrapped(degrees) }
    }

    fn wrapped(degrees: f64) -> Self {
        // Sums of two angles are nearly all that come here, and they need no division.
        Self(match degrees {
            180.0..=540.0 => degrees - 360.0,
            -540.0..=-180.0 => degrees + 360.0,
            _ => (degrees + 180.0).rem_euclid(360.0) - 180.0,
        })
    }

    pub(crate) fn from_radians(radians: f64) -> Self {
        Self::from_degrees(radians.to_degrees())
    }

    pub(crate) fn degrees(self) -> f64 {
        self.0
    }

    pub(crate) fn radians(self) -> f64 {
        self.0.to_radians()
    }

    /// The size of the rotation, whichever way it goes.
    pub(crate) fn abs_degrees(self) -> f64 {
        self.0.abs()
    }
}

impl Add for Angle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_degrees(self.0 + other.0)
    }
}

impl Sub for Angle {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_degrees(self.0 - other.0)
    }
}

impl Neg for Angle {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wraps_into_half_a_turn_either_way() {
        for (given, wrapped) in [(270.0, -90.0), (-190.0, 170.0), (725.0, 5.0), (-1090.0, -10.0), (45.0, 45.0)] {
            assert_eq!(Angle::from_degrees(given).degrees(), wrapped);
        }
        assert_eq!((Angle::from_degrees(170.0) - Angle::from_degrees(-170.0)).degrees(), -20.0);
    }
}
