//! What having the ball somewhere is worth, counted in goals.

use super::contest::Field;
use super::logistic;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::vocabulary::{Tactics, parameters};

parameters! {
    [Worth]
    POSSESSION_VALUE: Goals 0.0..=0.5, "The worth of having the ball at the halfway line";
    GROUND_VALUE: Goals 0.0..=0.3, "What the ball's worth gains from the halfway line to their goal line, and loses back to ours";
    GOAL_VALUE: Goals 0.0..=0.8, "What being right in front of their goal adds";
    GOAL_VALUE_METRES: Metres 3.0..=40.0, "The distance over which that addition falls to a third";
    LOSS_AVERSION: Share 0.0..=3.0 .main(), "The cost of losing the ball, as a share of its worth to the opponents";
    PATIENCE: Share 0.9..=1.0 .main(), "The share of the worth that is left after each cycle's wait";
    FREE_RUN_SHARE: Share 0.0..=1.0, "How much a clear run ahead counts as ground already gained";
    PRESSURE_COST: Share 0.0..=0.8, "The share of the worth that an opponent at the heels takes away";
    CLOSING_SHARE: Share 0.0..=1.2, "How hard opponents are expected to close in while the ball travels";
    NEXT_SHOT_SHARE: Share 0.0..=1.0, "How much the chance of a shot from a place adds to its worth";
    DWELLING_COST: Share 0.0..=0.05, "The share of the worth lost for each cycle on the ball without getting anywhere";
}

/// Attacks are worth most here, in front of goal and short of the goalie.
const SWEET_SPOT: Vector = Vector::new(47.0, 0.0);
/// The middle of the places from which a pass is best shot at once.
pub(crate) const SHOOTING_SPOT: Vector = Vector::new(46.0, 0.0);
const LONGEST_SHOT_METRES: f64 = 22.0;
/// A carrier makes for no point beyond this x, or further than this from the middle, and keeps this share of its y.
const FURTHEST_AIM: Vector = Vector::new(50.0, 6.0);
const AIM_WIDTH_SHARE: f64 = 0.35;
/// Cycles before an opponent starts to close in.
const CLOSING_DELAY_CYCLES: f64 = 1.5;
/// A goalie stays near its goal, so it closes in only this hard.
const GOALIE_CLOSING_SHARE: f64 = 0.25;
/// The metres that a chaser covers for each of the carrier's.
const CHASER_PACE: f64 = 1.3;
const GOALIE_PACE: f64 = 0.5;
const CHASER_REACH_METRES: f64 = 1.3;
/// The room over which an opponent's pressure falls to a third.
const PRESSURE_METRES: f64 = 3.0;
/// A place this near a line loses this share of its worth.
const CRAMPED_METRES: f64 = 1.5;
const CRAMPED_COST: f64 = 0.1;
/// The cycles that opponents get to prepare for a shot: for each cycle until the ball is there, and at most.
const SHOT_WARNING_SHARE: f64 = 0.25;
pub(super) const LONGEST_WARNING_CYCLES: f64 = 1.5;
/// A shot is expected to go this far inside the post, in metres: at least, and for each metre of its length.
const INSIDE_POST: [f64; 2] = [0.5, 0.035];
/// In metres a cycle.
const SHOT_SPEED: f64 = 2.6;
/// A shot needs some angle: half the chance is gone where the cosine to the goal's normal is this small.
const NARROWEST_MOUTH: f64 = 0.3;
const MOUTH_STEEPNESS: f64 = 12.0;
const GOAL_DEPTH_METRES: f64 = 0.5;
/// However long the ball has stood still, it keeps this share of its worth.
const LEAST_FRESHNESS: f64 = 0.3;

/// The worth of a place, whoever stands near it.
pub(crate) fn place_value(tactics: &Tactics, point: Vector) -> f64 {
    value_at(tactics, point.x, point.distance(SWEET_SPOT))
}

fn value_at(tactics: &Tactics, x: f64, metres_from_sweet_spot: f64) -> f64 {
    let nearness = (-metres_from_sweet_spot / tactics[&GOAL_VALUE_METRES]).exp();
    tactics[&POSSESSION_VALUE] + tactics[&GROUND_VALUE] * x / pitch::HALF_LENGTH + tactics[&GOAL_VALUE] * nearness
}

/// Losing the ball between `start` and `end` costs no less than this.
pub(super) fn least_loss_cost(tactics: &Tactics, start: Vector, end: Vector) -> f64 {
    let furthest = start.distance(-SWEET_SPOT).max(end.distance(-SWEET_SPOT));
    tactics[&LOSS_AVERSION] * value_at(tactics, -start.x.max(end.x), furthest)
}

/// What it costs to lose the ball at `point`.
pub(crate) fn loss_cost(tactics: &Tactics, point: Vector) -> f64 {
    tactics[&LOSS_AVERSION] * place_value(tactics, -point)
}

/// The point that a player with the ball at `point` makes for.
pub(crate) fn aim_from(point: Vector) -> Vector {
    Vector::new(
        SWEET_SPOT.x.max(point.x.min(FURTHEST_AIM.x)),
        (AIM_WIDTH_SHARE * point.y).clamp(-FURTHEST_AIM.y, FURTHEST_AIM.y),
    )
}

impl Field<'_> {
    /// The worth of having the ball at `point` after `cycles`, while the opponents close in.
    pub(crate) fn value(&self, point: Vector, cycles: usize) -> f64 {
        let (tactics, (free_run, room)) = (self.tactics, self.free_run(point, cycles));
        let here = place_value(tactics, point);
        let ahead = place_value(tactics, point + (aim_from(point) - point).with_length(free_run));
        let crowding = tactics[&PRESSURE_COST] * (-room.max(0.0) / PRESSURE_METRES).exp();
        let cramping = if pitch::contains(point, CRAMPED_METRES) { 0.0 } else { CRAMPED_COST };
        let carrying = (here + tactics[&FREE_RUN_SHARE] * (ahead - here)) * (1.0 - crowding - cramping);
        let shot = tactics[&NEXT_SHOT_SHARE] * self.next_shot(point, cycles);
        (carrying + shot * (1.0 - carrying)) * tactics[&PATIENCE].powi(cycles as i32)
    }

    /// The metres that a player with the ball at `point` after `cycles` could run at goal, and those of room round it.
    pub(super) fn free_run(&self, point: Vector, cycles: usize) -> (f64, f64) {
        let to_aim = aim_from(point) - point;
        let direction = to_aim.with_length(1.0);
        let (mut free_run, mut room) = (to_aim.length(), f64::INFINITY);
        let closing_share = self.tactics[&CLOSING_SHARE];
        for racer in &self.opponents {
            let is_goalie = racer.catch_reach > 0.0;
            let closed = racer.athlete.sprint(cycles as f64 - CLOSING_DELAY_CYCLES)
                * if is_goalie { GOALIE_CLOSING_SHARE } else { closing_share };
            let offset = racer.position - point;
            room = room.min(offset.length() - closed);
            let pace = if is_goalie { GOALIE_PACE } else { CHASER_PACE };
            free_run = free_run.min(run_until_caught(offset, direction, closed + CHASER_REACH_METRES, pace));
        }
        (free_run, room)
    }

    /// The chance of scoring from `point` once the ball has taken `cycles` to get there.
    pub(super) fn next_shot(&self, point: Vector, cycles: usize) -> f64 {
        self.shot_estimate(point, (SHOT_WARNING_SHARE * cycles as f64).min(LONGEST_WARNING_CYCLES))
    }

    /// 1 for a ball just won or moved on, and less the longer it has stayed in one place.
    pub(crate) fn freshness(&self) -> f64 {
        (1.0 - self.tactics[&DWELLING_COST] * f64::from(self.world.history.dwelling_cycles)).max(LEAST_FRESHNESS)
    }

    /// A quick estimate of the chance of scoring from `point`.
    pub(crate) fn shot_estimate(&self, point: Vector, warning: f64) -> f64 {
        let distance = point.distance(pitch::THEIR_GOAL);
        if distance > LONGEST_SHOT_METRES {
            return 0.0;
        }
        let inside_post = self.world.server.goal_width / 2.0 - INSIDE_POST[0] - INSIDE_POST[1] * distance;
        let chance = |y: f64, to_beat: f64| {
            self.lane_chance(point, Vector::new(pitch::HALF_LENGTH, y), SHOT_SPEED, warning, to_beat)
        };
        let first = chance(-inside_post, 0.0);
        let mouth = (pitch::HALF_LENGTH - point.x + GOAL_DEPTH_METRES) / distance.max(0.1);
        first.max(chance(inside_post, first)) * logistic((mouth - NARROWEST_MOUTH) * MOUTH_STEEPNESS)
    }
}

/// How far a player can run along the unit vector `direction` before an opponent at `offset` stops it.
/// The opponent reaches `radius` at once, and covers `pace` metres for each of the runner's.
fn run_until_caught(offset: Vector, direction: Vector, radius: f64, pace: f64) -> f64 {
    let clear = offset.length_squared() - radius * radius;
    if clear <= 0.0 {
        return 0.0;
    }
    let closing = offset.dot(direction) + radius * pace;
    let discriminant = closing * closing + (pace * pace - 1.0) * clear;
    let divisor = closing + discriminant.max(0.0).sqrt();
    if discriminant < 0.0 || divisor <= 0.0 { f64::INFINITY } else { clear / divisor }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_opponent_ahead_stops_a_run_sooner_than_one_behind() {
        let forward = Vector::new(1.0, 0.0);
        assert!((run_until_caught(Vector::new(10.0, 0.0), forward, 1.0, 1.25) - 4.0).abs() < 1e-9);
        assert!((run_until_caught(Vector::new(-4.0, 0.0), forward, 1.0, 1.25) - 12.0).abs() < 1e-9);
        assert_eq!(run_until_caught(Vector::new(-4.0, 0.0), forward, 1.0, 0.5), f64::INFINITY);
        assert_eq!(run_until_caught(Vector::new(0.5, 0.0), forward, 1.0, 1.25), 0.0);
    }
}
