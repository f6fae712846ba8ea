//! Clear: kicks the ball as hard as one kick can, to wherever losing it costs least.

use super::Mind;
use super::craft::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES, Threat};
use super::craft::kicking::Foot;
use super::craft::options::{Play, WORTHLESS, keep_best};
use super::craft::value::loss_cost;
use crate::geometry::{Angle, Vector};
use crate::physics::pitch;

const DIRECTIONS: u32 = 24;

pub(super) fn ready(mind: &Mind) -> bool {
    mind.options.clearance.is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    mind.make_play(mind.options.clearance);
}

pub(super) fn search(field: &Field, foot: &Foot) -> Option<Play> {
    let world = field.world;
    let mut best = None;
    for step in 0..DIRECTIONS {
        let direction = Vector::polar(1.0, Angle::from_degrees(f64::from(step * 360 / DIRECTIONS)));
        let velocity = direction * foot.now.top_speed(direction).min(world.server.ball_speed_max);
        if velocity.length() < 0.5 || foot.hits_self(velocity) {
            continue;
        }
        let (point, chance, worth) = field.weigh_clearance(foot.now.position, velocity);
        let (command, ball_step) = foot.command(world, &foot.now, velocity);
        keep_best(
            &mut best,
            Play { command, ball_step, point, cycles: 10, receiver: None, is_set_up: false, chance, worth },
        );
    }
    best
}

impl Field<'_> {
    /// Where a ball that is hit away will be lost, the chance that it runs its course, and its worth.
    pub(super) fn weigh_clearance(&self, start: Vector, velocity: Vector) -> (Vector, f64, f64) {
        let flight = Flight::new(self.world, start, velocity, LONGEST_FLIGHT_CYCLES);
        let end = flight.points().last().copied().unwrap_or(start);
        // The ball is lost where it is first likely to be, so the flight is judged a few cycles at a time.
        let stages = [3, 6, 10, 15, 22].into_iter().take_while(|last| last + 1 < flight.points().len());
        let early = stages.map(|last| self.threat(&flight, last, 0.0, 0.0)).find(|threat| threat.safety < 0.5);
        let whole = self.threat(&flight, LONGEST_FLIGHT_CYCLES, 0.0, 0.0);
        let threat = Threat { point: early.unwrap_or(whole).point, ..whole };
        let goes_out = flight.points().len() < LONGEST_FLIGHT_CYCLES;
        let crosses_goal_line =
            goes_out && end.x.abs() + velocity.x.abs() >= pitch::HALF_LENGTH && velocity.x * end.x > 0.0;
        let crossing_y = start.y + velocity.y * (pitch::HALF_LENGTH.copysign(end.x) - start.x) / velocity.x;
        let off_centre = crossing_y.abs() - self.world.server.goal_width / 2.0;
        let at_end = match (crosses_goal_line, end.x > 0.0) {
            (true, false) if off_centre < 2.0 => WORTHLESS,
            (true, true) if off_centre < -0.7 && start.distance(end) < 20.0 => 0.7,
            // A restart gives the defence time to get back.
            _ if goes_out => -0.8 * loss_cost(self.tactics, Vector::new(end.x, pitch::HALF_WIDTH)),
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
