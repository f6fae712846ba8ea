//! Go_Position: returns to the place that the formation gives.

use super::Mind;

impl Mind {
    /// How near its place counts as there. A player far from the ball need not be exact.
    pub(super) fn place_tolerance(&self) -> f64 {
        self.tolerance.max(self.tactics.place_slack * self.world.ball_distance())
    }

    /// The power for a run to `point`: hard when getting back behind the ball, and easy otherwise.
    pub(super) fn positioning_pace(&self, point: crate::geometry::Vector) -> f64 {
        let world = &self.world;
        let is_caught_upfield = !world.is_attacking && point.x < world.me.position().x - 1.5;
        let reserve = match (world.referee.is_open_play(), is_caught_upfield, world.is_attacking) {
            (false, ..) => self.tactics.stoppage_reserve,
            (_, true, _) => self.tactics.retreat_reserve,
            (_, _, true) => self.tactics.attack_reserve,
            _ => self.tactics.defence_reserve,
        };
        self.pace(reserve)
    }
}

pub(super) fn ready(mind: &Mind) -> bool {
    mind.world.me.position().distance(mind.legal(mind.home())) > mind.place_tolerance()
}

pub(super) fn execute(mind: &mut Mind) {
    let home = mind.legal(mind.home());
    mind.run_to(home, mind.positioning_pace(home), 0.7 * mind.place_tolerance());
}
