//! Where the two players of a shoot-out attempt look. Nothing matters but the ball and each other.

use super::Doing;
use super::gaze::Look;
use crate::geometry::Angle;
use crate::physics::vision::ViewWidth;
use crate::protocol::PlayMode;

/// How far inside the edge of the view the first concern is kept.
const EDGE_DEGREES: f64 = 10.0;
/// The ball is counted on to be felt only this far inside the distance at which it can be.
const FEEL_MARGIN_METRES: f64 = 0.6;

/// Turns `look` to the duel, if one is on and the neck reaches. The goalie watches the ball. The taker, who can feel
/// the ball, watches the goalie.
pub(super) fn watch(doing: &Doing, look: &mut Look) {
    let (world, pose) = (doing.world, doing.next.pose);
    let (PlayMode::PenaltyReady(taker) | PlayMode::PenaltyTaken(taker)) = world.referee.mode else { return };
    let ball = world.ball.position + doing.intent.play.map_or(world.ball.velocity, |play| play.ball_step);
    let goalie = world.opponents.get(world.opponents.goalie).filter(|track| track.is_known());
    let (first, second) = match goalie.map(|track| track.next_position()) {
        _ if !world.knows_ball() || world.ball.misses > 0 => return,
        _ if taker != world.side => (ball, ball),
        Some(goalie) if pose.position.distance(ball) < world.server.visible_distance - FEEL_MARGIN_METRES => {
            (goalie, ball)
        }
        Some(goalie) => (ball, goalie),
        None => return,
    };
    let (slack, neck_limit) = (ViewWidth::Narrow.degrees(&world.server) / 2.0, world.server.maxneckang.abs());
    let (bearing, most) = (pose.bearing(first), (slack - EDGE_DEGREES).max(0.0));
    if bearing.abs_degrees() < neck_limit + slack {
        let lean = Angle::from_degrees((pose.bearing(second) - bearing).degrees().min(most).max(-most));
        let neck = (bearing + lean).degrees().min(neck_limit).max(-neck_limit);
        (look.neck_turn_degrees, look.view) = (neck - world.me.neck.degrees(), ViewWidth::Narrow);
    }
}
