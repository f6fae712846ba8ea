//! Turn, then dash: the steering that the maps are compared with.

use super::Runner;
use super::approach::Approach;
use crate::soccer::protocol::BodyCommand;

/// A heading this close to the target's direction is not worth a whole cycle of turning.
pub(super) const STRAIGHT_ENOUGH_DEGREES: f64 = 15.0;

pub(super) fn turn_then_dash(runner: &Runner, approach: &Approach) -> BodyCommand {
    if approach.is_straight_ahead(STRAIGHT_ENOUGH_DEGREES) {
        approach.dash(approach.wanted_push(runner) / runner.push_per_power())
    } else {
        approach.turn(runner)
    }
}
