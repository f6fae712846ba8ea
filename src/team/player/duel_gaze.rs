//! Where the two players of a shoot-out attempt look. Nothing matters but the ball and each other.

use super::Doing;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::protocol::PlayMode;

/// How far inside the edge of the view the first concern is kept.
const EDGE_DEGREES: f64 = 10.0;
/// The ball is counted on to be felt only this far inside the distance at which it can be.
const FEEL_MARGIN_METRES: f64 = 0.6;

/// The neck's angle for the duel, if one is on and the neck reaches. The goalie watches the ball. The taker, who can
/// feel the ball, watches the goalie.
pub(super) fn neck_degrees(doing: &Doing, ball: Vector) -> Option<f64> {
    let (world, pose) = (doing.world, doing.next.pose);
    let (PlayMode::PenaltyReady(taker) | PlayMode::PenaltyTaken(taker)) = world.referee.mode else { return None };
    let goalie = world.opponents.get(world.opponents.goalie).filter(|track| track.is_known());
    let (first, second) = match goalie.map(|track| track.next_position()) {
        _ if !world.knows_ball() || world.ball.misses > 0 => return None,
        _ if taker != world.side => (ball, ball),
        Some(goalie) if pose.position.distance(ball) < world.server.visible_distance - FEEL_MARGIN_METRES => {
            (goalie, ball)
        }
        Some(goalie) => (ball, goalie),
        None => return None,
    };
    let (slack, neck_limit) = (ViewWidth::Narrow.degrees(&world.server) / 2.0, world.server.maxneckang.abs());
    let (bearing, most) = (pose.bearing(first), (slack - EDGE_DEGREES).max(0.0));
    let lean = Angle::from_degrees((pose.bearing(second) - bearing).degrees().min(most).max(-most));
    (bearing.abs_degrees() < neck_limit + slack).then(|| (bearing + lean).degrees().min(neck_limit).max(-neck_limit))
}
