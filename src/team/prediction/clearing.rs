//! What becomes of a ball that is hit away with nobody in mind.

use super::WORTHLESS;
use super::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES, Threat};
use super::value::{least_loss_cost, loss_cost};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::vocabulary::parameters;

parameters! {
    [Worth]
    RESTART_COST_SHARE: Share 0.0..=4.0, "What giving a restart away costs, as a share of losing the ball in play there";
    STOPPAGE_COST: Goals 0.0..=0.3, "What the wait for that restart costs, or for their goalie to play a ball that was hit away";
}

/// The ball is lost where it is first likely to be, so the flight is judged up to each of these cycles in turn.
const STAGES: [usize; 5] = [3, 6, 10, 15, 22];
/// A ball that would pass our post by less may be an own goal.
const OWN_GOAL_MARGIN_METRES: f64 = 2.0;
/// One that goes this far inside their post, from no further than this, is worth so many goals.
const INSIDE_POST_METRES: f64 = 0.7;
const SCORING_METRES: f64 = 20.0;
const SCORING_WORTH: f64 = 0.7;
const ROUNDING_GOALS: f64 = 1e-9;

impl Field<'_> {
    /// Where a ball that is hit away will be lost, the chance that it runs its course, and its worth. There is
    /// no answer for one that is sure to be worth less than `to_beat`, wherever it is lost.
    pub(crate) fn weigh_clearance(&self, start: Vector, velocity: Vector, to_beat: f64) -> Option<(Vector, f64, f64)> {
        let flight = Flight::new(self.world, start, velocity, LONGEST_FLIGHT_CYCLES);
        let end = flight.points().last().copied().unwrap_or(start);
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
                    - self.tactics[&STOPPAGE_COST]
            }
            _ => -loss_cost(self.tactics, end),
        };
        if at_end.max(-least_loss_cost(self.tactics, start, end)) + ROUNDING_GOALS < to_beat {
            return None;
        }
        let stages = STAGES.into_iter().take_while(|last| last + 1 < flight.points().len());
        let early = stages.map(|last| self.threat(&flight, last, 0.0, 0.0)).find(|threat| threat.safety < 0.5);
        let whole = self.threat(&flight, LONGEST_FLIGHT_CYCLES, 0.0, 0.0);
        let threat = Threat { point: early.unwrap_or(whole).point, ..whole };
        let wait = if pitch::in_far_penalty_area(threat.point, 0.0) { self.tactics[&STOPPAGE_COST] } else { 0.0 };
        let worth = threat.safety * at_end - (1.0 - threat.safety) * (loss_cost(self.tactics, threat.point) + wait);
        Some((
            if threat.safety > 0.5 { end } else { threat.point },
            threat.safety,
            worth.min(if at_end == WORTHLESS { WORTHLESS } else { 1.0 }),
        ))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::physics::Random;
    use crate::soccer::protocol::{PlayMode, Side};
    use crate::team::files::Team;
    use crate::team::world::World;

    #[test]
    fn only_clearances_that_would_have_lost_are_passed_over() {
        let (team, mut random) = (Team::builtin().unwrap(), Random::seed_from_u64(1));
        let (mut world, mut passed_over) = (World::new(Side::Left, 2, false, PlayMode::PlayOn), 0);
        for _ in 0..2000 {
            let mut vector = |x: f64, y: f64| Vector::new(random.random_range(-x..x), random.random_range(-y..y));
            let (start, velocity) = (vector(52.0, 33.0), vector(2.0, 2.0));
            world.opponents.tracks.iter_mut().for_each(|track| (track.position, track.age) = (vector(52.0, 33.0), 0));
            let field = Field::new(&world, team.role(2).parameters());
            let full = field.weigh_clearance(start, velocity, f64::MIN);
            let (.., worth) = full.unwrap();
            assert_eq!(field.weigh_clearance(start, velocity, worth), full);
            passed_over += usize::from(field.weigh_clearance(start, velocity, worth + 0.02).is_none());
        }
        assert!(passed_over > 500, "{passed_over}");
    }
}
