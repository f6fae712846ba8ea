//! A model of one attacker against the goalie, where any touch by the goalie wins. The goal is at +x.

pub(super) mod dribbles;
pub(super) mod guesses;
pub(super) mod keeper;
pub(super) mod saves;
pub(super) mod shots;
pub(super) mod strides;

/// The chance that a margin holds, given its standard error. It is cheaper than the normal curve, and reaches 0 and 1.
pub(super) fn chance_of(margin: f64, doubt: f64) -> f64 {
    const ERRORS_ACROSS: f64 = 4.4;
    let share = (0.5 + margin / (ERRORS_ACROSS * doubt)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
