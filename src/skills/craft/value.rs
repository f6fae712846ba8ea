//! What having the ball somewhere is worth, counted in goals.

use super::contest::Field;
use super::logistic;
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::skills::Tactics;

/// Attacks are worth most here, in front of goal and short of the goalie.
const SWEET_SPOT: Vector = Vector::new(47.0, 0.0);
const LONGEST_SHOT_METRES: f64 = 22.0;

/// The worth of a place, whoever stands near it.
pub(crate) fn place_value(tactics: &Tactics, point: Vector) -> f64 {
    let nearness = (-point.distance(SWEET_SPOT) / tactics.goal_value_metres).exp();
    tactics.possession_value + tactics.ground_value * point.x / pitch::HALF_LENGTH + tactics.goal_value * nearness
}

/// What it costs to lose the ball at `point`.
pub(crate) fn loss_cost(tactics: &Tactics, point: Vector) -> f64 {
    tactics.loss_aversion * place_value(tactics, -point)
}

/// The point that a player with the ball at `point` makes for.
pub(crate) fn aim_from(point: Vector) -> Vector {
    Vector::new(SWEET_SPOT.x.max(point.x.min(50.0)), (0.35 * point.y).clamp(-6.0, 6.0))
}

impl Field<'_> {
    /// The worth of having the ball at `point` after `cycles`, while the opponents close in.
    pub(crate) fn value(&self, point: Vector, cycles: usize) -> f64 {
        let tactics = self.tactics;
        let to_aim = aim_from(point) - point;
        let direction = to_aim.with_length(1.0);
        let (mut free_run, mut room) = (to_aim.length(), f64::INFINITY);
        for racer in &self.opponents {
            let is_goalie = racer.catch_reach > 0.0;
            let closed =
                racer.athlete.sprint(cycles as f64 - 1.5) * if is_goalie { 0.25 } else { tactics.closing_share };
            let offset = racer.position - point;
            room = room.min(offset.length() - closed);
            let pace = if is_goalie { 0.5 } else { 1.3 };
            free_run = free_run.min(run_until_caught(offset, direction, closed + 1.3, pace));
        }
        let here = place_value(tactics, point);
        let ahead = place_value(tactics, point + direction * free_run);
        let crowding = tactics.pressure_cost * (-room.max(0.0) / 3.0).exp();
        let cramping = if pitch::contains(point, 1.5) { 0.0 } else { 0.1 };
        let carrying = (here + tactics.free_run_share * (ahead - here)) * (1.0 - crowding - cramping);
        let shot = tactics.next_shot_share * self.shot_estimate(point, (0.25 * cycles as f64).min(1.5));
        (carrying + shot * (1.0 - carrying)) * tactics.patience.powi(cycles as i32)
    }

    /// A quick estimate of the chance of scoring from `point`.
    pub(crate) fn shot_estimate(&self, point: Vector, warning: f64) -> f64 {
        let distance = point.distance(pitch::THEIR_GOAL);
        if distance > LONGEST_SHOT_METRES {
            return 0.0;
        }
        let inside_post = self.world.server.goal_width / 2.0 - 0.5 - 0.035 * distance;
        let chance =
            |y: f64, to_beat: f64| self.lane_chance(point, Vector::new(pitch::HALF_LENGTH, y), 2.6, warning, to_beat);
        let first = chance(-inside_post, 0.0);
        let mouth = (pitch::HALF_LENGTH - point.x + 0.5) / distance.max(0.1);
        first.max(chance(inside_post, first)) * logistic((mouth - 0.3) * 12.0)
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
