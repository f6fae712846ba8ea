//! Points and angles. Lengths are in metres, and each coordinate frame is a type.

mod angle;
mod vector;

pub(crate) use angle::Angle;
pub use vector::Vector;
pub(crate) use vector::{Body, Pose};
