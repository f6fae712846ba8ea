//! The marked areas of the pitch, and where a ball is put when it may not stay in one.

use crate::server::motion::POST_RADIUS;
use crate::server::stadium::Stadium;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{
    GOAL_AREA_HALF_WIDTH, GOAL_AREA_X, GOAL_HALF_WIDTH, HALF_LENGTH, HALF_WIDTH, PENALTY_AREA_HALF_WIDTH,
    PENALTY_AREA_X,
};
use crate::soccer::protocol::Side;

/// How far `point` lies from the halfway line toward the goal that `side` defends.
pub(super) fn depth(side: Side, point: Vector) -> f64 {
    -side.sign() * point.x
}

/// The point at `depth` in the half that `side` defends.
pub(super) fn at_depth(side: Side, depth: f64, y: f64) -> Vector {
    Vector::new(-side.sign() * depth, y)
}

/// The team that defends the half in which `point` lies.
pub(super) fn defender_at(point: Vector) -> Side {
    if point.x < 0.0 { Side::Left } else { Side::Right }
}

/// `size`, on the same wing as `point`. The middle counts as the top.
pub(super) fn same_wing(size: f64, point: Vector) -> f64 {
    if point.y > 0.0 { size } else { -size }
}

/// A point in the penalty area of `side` goes to that area's corner.
pub(super) fn out_of_penalty_area(side: Side, point: Vector) -> Vector {
    if depth(side, point) >= PENALTY_AREA_X && point.y.abs() <= PENALTY_AREA_HALF_WIDTH {
        at_depth(side, PENALTY_AREA_X - 1e-10, same_wing(PENALTY_AREA_HALF_WIDTH + 1e-10, point))
    } else {
        point
    }
}

pub(super) fn is_in_goal_area(point: Vector) -> bool {
    point.x.abs() >= GOAL_AREA_X && point.y.abs() <= GOAL_AREA_HALF_WIDTH
}

/// A point in either goal area goes to that area's front line.
pub(super) fn out_of_goal_area(point: Vector) -> Vector {
    if is_in_goal_area(point) { at_depth(defender_at(point), GOAL_AREA_X - 1e-10, point.y) } else { point }
}

pub(super) fn goal_kick_spot(side: Side, ball: Vector) -> Vector {
    at_depth(side, GOAL_AREA_X, same_wing(GOAL_AREA_HALF_WIDTH, ball))
}

/// The point at `radius` from `centre` that is nearest to `point`.
pub(super) fn on_circle(centre: Vector, radius: f64, point: Vector) -> Vector {
    centre + (point - centre).with_length(radius)
}

impl Stadium {
    /// A ball that touches a line of the area is in it.
    pub(super) fn is_ball_in_penalty_area(&self, side: Side) -> bool {
        let (ball, size) = (self.ball.position, self.settings.server.ball_size);
        (PENALTY_AREA_X - size..=HALF_LENGTH + size).contains(&depth(side, ball))
            && ball.y.abs() <= PENALTY_AREA_HALF_WIDTH + size
    }

    pub(super) fn is_ball_past_goal_line(&self) -> bool {
        self.ball.position.x.abs() > HALF_LENGTH + self.settings.server.ball_size
    }

    pub(super) fn is_ball_past_touch_line(&self) -> bool {
        self.ball.position.y.abs() > HALF_WIDTH + self.settings.server.ball_size
    }

    /// Whether the last step took the whole ball between the posts of the goal that `side` defends.
    pub(super) fn has_ball_entered_goal(&self, side: Side) -> bool {
        const MOUTH: f64 = GOAL_HALF_WIDTH + POST_RADIUS;
        let (from, to) = (self.referee.previous_ball, self.ball.position);
        let line = HALF_LENGTH + self.settings.server.ball_size;
        let was_beside_goal = from.y.abs() > MOUTH && from.x.abs() > HALF_LENGTH;
        if depth(side, to) <= line || from.x.abs() > line || was_beside_goal {
            return false;
        }
        let share = (line - depth(side, from)) / depth(side, to - from);
        (from.y + share * (to.y - from.y)).abs() <= MOUTH
    }
}
