//! What a goalie can get a foot, a hand or a tackle to.

use super::chance_of;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::{ServerParameters, pitch};
use crate::team::world::{Athlete, HORIZON};

/// A tackle's chance falls from its toes to its full reach much as the server's sixth power does.
const TACKLE_EXPONENT: i32 = 6;
/// How far ahead a tackler likes to have the ball.
const TACKLE_METRES: f64 = 0.6;
/// Two legs turn the body and still push a little: this share of a dash, less what the turn takes.
const VEER_PUSH_SHARE: f64 = 0.6;
/// The cosine of the widest turn that one cycle makes at a run.
const ONE_TURN_COSINE: f64 = -0.35;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Keeper {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    /// A unit vector.
    pub(crate) facing: Vector,
}

/// A goalie's legs and hands.
pub(crate) struct Reach<'a> {
    pub(crate) server: &'a ServerParameters,
    pub(crate) athlete: &'a Athlete,
    /// Of a straight dash.
    pub(crate) acceleration: f64,
    pub(crate) catch_metres: f64,
    /// The standard error of where the ball passes the goalie: at least, and for each metre that it has rolled.
    pub(crate) doubt: [f64; 2],
}

impl Reach<'_> {
    /// The share of a dash that works at this cosine to the heading. The parabola stands in for an arccosine.
    pub(crate) fn dash_share(&self, cosine: f64) -> f64 {
        let end = if cosine > 0.0 { 1.0 } else { self.server.back_dash_rate };
        let nearness = 1.0 - (1.0 - cosine.abs()).max(0.0).sqrt() * (1.0 - 0.1 * cosine.abs());
        self.server.side_dash_rate + (end - self.server.side_dash_rate) * nearness
    }

    /// The chance of touching a ball at `point` after so many free `moves`, by the best way of spending them.
    pub(crate) fn touch_chance(&self, keeper: &Keeper, point: Vector, moves: usize, rolled_metres: f64) -> f64 {
        let (moves, doubt) = (moves.min(HORIZON), self.doubt[0] + self.doubt[1] * rolled_metres);
        let run = |dashes: usize| self.acceleration * self.athlete.dashes[dashes];
        let offset = point - keeper.position - keeper.velocity * self.athlete.coast[moves];
        let furthest = run(moves) + self.server.tackle_dist + doubt;
        if offset.length_squared() > furthest * furthest {
            return 0.0;
        }
        let hands = if pitch::in_far_penalty_area(point, 0.0) { self.catch_metres } else { 0.0 };
        let standing = |ahead: f64, aside: f64| self.standing_chance(ahead, aside, hands, doubt);
        let (ahead, aside) = (keeper.facing.dot(offset), keeper.facing.cross(offset).abs());
        if moves == 0 {
            return standing(ahead, aside);
        }
        let distance = offset.length().max(1e-6);
        let cosine = ahead / distance;
        let turns = if cosine < ONE_TURN_COSINE && keeper.velocity.length_squared() > 0.04 { 2 } else { 1 };
        let veer = VEER_PUSH_SHARE * cosine.max(0.0).powi(2) * self.acceleration * self.athlete.coast[moves];
        let turned =
            moves.checked_sub(turns).map_or(0.0, |dashes| standing((distance - run(dashes) - veer).max(0.1), 0.0));
        if turned > 0.99 {
            return turned;
        }
        let straight = (ahead - TACKLE_METRES).min(run(moves)).max(-self.server.back_dash_rate * run(moves));
        let left = (1.0 - run(moves) * self.dash_share(cosine) / distance).max(0.0);
        turned.max(standing(ahead - straight, aside)).max(standing(ahead * left, aside * left))
    }

    fn standing_chance(&self, ahead: f64, aside: f64, hands_metres: f64, doubt: f64) -> f64 {
        let arms = if ahead > -self.server.catchable_area_w / 2.0 { hands_metres } else { 0.0 };
        let grasp = chance_of(self.athlete.kick_reach.max(arms) - (ahead * ahead + aside * aside).sqrt(), doubt);
        let tackle = |blur: f64| {
            let along = ((ahead + blur) / self.server.tackle_dist).powi(TACKLE_EXPONENT);
            (1.0 - along - ((aside + blur) / self.server.tackle_width).powi(TACKLE_EXPONENT)).max(0.0)
        };
        grasp.max(chance_of(ahead, doubt) * (tackle(doubt) + tackle(-doubt)) / 2.0)
    }

    /// The chance of touching a ball that leaves `start` at `velocity`, within `cycles` and before the goal line.
    /// `keeper` is as it stands when the ball has made one step, since until then it cannot know of the kick.
    pub(crate) fn save_chance(
        &self,
        keeper: &Keeper,
        start: Vector,
        velocity: Vector,
        cycles: usize,
        lost_moves: usize,
    ) -> f64 {
        let (mut point, mut step, mut rolled_metres, mut best) = (start, velocity, 0.0, 0.0_f64);
        let mut speed = velocity.length();
        for moves in 0..cycles {
            (point, rolled_metres) = (point + step, rolled_metres + speed);
            (step, speed) = (step * self.server.ball_decay, speed * self.server.ball_decay);
            if point.x > pitch::HALF_LENGTH + self.server.ball_size || best > 0.97 {
                break;
            }
            best = best.max(self.touch_chance(keeper, point, moves.saturating_sub(lost_moves), rolled_metres));
        }
        best
    }
}
