//! Points and angles. Lengths are in metres, and each coordinate frame is a type.

mod angle;
mod vector;

pub(crate) use angle::Angle;
pub use vector::Vector;
pub(crate) use vector::{Body, Pose};

/// From 0 where `value` is `none`, to 1 where it is `full`. Either may be the larger.
pub(crate) fn ramp(value: f64, [none, full]: [f64; 2]) -> f64 {
    ((value - none) / (full - none)).clamp(0.0, 1.0)
}
