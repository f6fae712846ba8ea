//! Look_Ball_at_Position: stays in place and keeps the ball in view.

use super::{Mind, go_position};

pub(super) fn ready(mind: &Mind) -> bool {
    mind.world.knows_ball() && !go_position::ready(mind)
}

pub(super) fn execute(mind: &mut Mind) {
    mind.face_play();
}
