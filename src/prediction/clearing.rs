//! What becomes of a ball that is hit away with nobody in mind.

use super::WORTHLESS;
use super::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES, Threat};
use super::value::loss_cost;
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::vocabulary::parameters;

parameters! {
    RESTART_COST_SHARE: Share 0.0..=4.0 .or(0.8), "What giving a restart away costs, as a share of losing the ball in play there";
}

/// The ball is lost where it is first likely to be, so the flight is judged up to each of these cycles in turn.
const STAGES: [usize; 5] = [3, 6, 10, 15, 22];
/// A ball that would pass our post by less may be an own goal.
const OWN_GOAL_MARGIN_METRES: f64 = 2.0;
/// One that goes this far inside their post, from no further than this, is worth so many goals.
const INSIDE_POST_METRES: f64 = 0.7;
const SCORING_METRES: f64 = 20.0;
const SCORING_WORTH: f64 = 0.7;

impl Field<'_> {
    /// Where a ball that is hit away will be lost, the chance that it runs its course, and its worth.
    pub(crate) fn weigh_clearance(&self, start: Vector, velocity: Vector) -> (Vector, f64, f64) {
        let flight = Flight::new(self.world, start, velocity, LONGEST_FLIGHT_CYCLES);
        let end = flight.points().last().copied().unwrap_or(start);
        let stages = STAGES.into_iter().take_while(|last| last + 1 < flight.points().len());
        let early = stages.map(|last| self.threat(&flight, last, 0.0, 0.0)).find(|threat| threat.safety < 0.5);
        let whole = self.threat(&flight, LONGEST_FLIGHT_CYCLES, 0.0, 0.0);
        let threat = Threat { point: early.unwrap_or(whole).point, ..whole };
        let goes_out = flight.points().len() < LONGEST_FLIGHT_CYCLES;
        let crosses_goal_line =
            goes_out && end.x.abs() + velocity.x.abs() >= pitch::HALF_LENGTH && velocity.x * end.x > 0.0;
        let crossing_y = start.y + velocity.y * (pitch::HALF_LENGTH.copysign(end.x) - start.x) / velocity.x;
        let off_centre = crossing_y.abs() - self.world.server.goal_width / 2.0;
        let at_end = match (crosses_goal_line, end.x > 0.0) {
            (true, false) if off_centre < OWN_GOAL_MARGIN_METRES => WORTHLESS,
            (true, true) if off_centre < -INSIDE_POST_METRES && start.distance(end) < SCORING_METRES => SCORING_WORTH,
            _ if goes_out => {
                -self.tactics[&RESTART_COST_SHARE] * loss_cost(self.tactics, Vector::new(end.x, pitch::HALF_WIDTH))
            }
            _ => -loss_cost(self.tactics, end),
        };
        let worth = threat.safety * at_end - (1.0 - threat.safety) * loss_cost(self.tactics, threat.point);
        (
            if threat.safety > 0.5 { end } else { threat.point },
            threat.safety,
            worth.min(if at_end == WORTHLESS { WORTHLESS } else { 1.0 }),
        )
    }
}
