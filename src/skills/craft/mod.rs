//! The know-how that several skills share.

pub(super) mod chase;
pub(super) mod contest;
pub(super) mod duties;
pub(super) mod kicking;
mod matching;
pub(super) mod options;
pub(super) mod running;
pub(super) mod value;

/// Maps a margin, counted in units of its own doubt, to a chance.
pub(super) fn logistic(margin: f64) -> f64 {
    1.0 / (1.0 + (-margin).exp())
}
