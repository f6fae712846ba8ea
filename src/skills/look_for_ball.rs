//! Look_for_Ball: turns round until the ball shows.

use super::Mind;
use crate::geometry::Angle;

pub(super) fn ready(mind: &Mind) -> bool {
    !mind.world.knows_ball()
}

pub(super) fn execute(mind: &mut Mind) {
    if mind.world.ball.misses == 0 && mind.world.ball.age < crate::world::NEVER {
        mind.turn_toward(mind.world.ball.position);
    } else {
        mind.turn_to(mind.world.me.motion.pose.heading + Angle::from_degrees(60.0));
    }
}
