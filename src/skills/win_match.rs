//! Win_Match: the goal that is not ready until the final whistle, and so keeps its needs on the agenda.

use super::Mind;
use crate::protocol::PlayMode;

pub(super) fn ready(mind: &Mind) -> bool {
    mind.world.referee.mode == PlayMode::TimeOver
}

pub(super) fn execute(mind: &mut Mind) {
    let [left, right] = mind.world.referee.goals;
    tracing::debug!("the match is over: {left}-{right}");
}
