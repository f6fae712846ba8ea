//! Advance_towards_Goal: dribbles. Each option is a touch followed by so many dashes, from one step to a long knock-on.

use super::Mind;
use super::craft::chase::Legs;
use super::craft::contest::{Field, Flight};
use super::craft::kicking::Foot;
use super::craft::options::{Play, keep_best, worth};
use super::craft::value::loss_cost;
use crate::geometry::{Angle, Vector};
use crate::physics::{ball, pitch};
use crate::protocol::BodyCommand;

const DIRECTIONS: u32 = 24;
const DASH_COUNTS: [usize; 8] = [1, 2, 3, 4, 6, 8, 11, 15];
/// Where the ball is to be when the dashes are done: metres ahead of the player and to its right.
const CARRIES: [(f64, f64); 3] = [(0.65, 0.0), (0.3, 0.6), (0.3, -0.6)];

pub(super) fn ready(mind: &Mind) -> bool {
    mind.options.dribble.is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    mind.make_play(mind.options.dribble);
}

/// `way` is the direction that the maps favour. It is tried exactly, and those like it get a bonus.
pub(super) fn search(mind: &Mind, field: &Field, foot: &Foot, way: Vector) -> Option<Play> {
    let world = field.world;
    if !world.referee.is_open_play() && world.referee.shoot_out_goal.is_none() {
        return None;
    }
    let dribbler = Dribbler { mind, field, foot, legs: Legs::new(mind), way };
    let heading = world.me.motion.pose.heading;
    let all_round = (0..DIRECTIONS)
        .map(|step| Vector::polar(1.0, heading + Angle::from_degrees(f64::from(step * 360 / DIRECTIONS))));
    let mut best = None;
    for direction in all_round.chain([way]) {
        dribbler.try_touches(direction, &mut best);
    }
    best = best.map(|play| Play { command: foot.command(world, &foot.now, play.ball_step).0, ..play });
    // Running on with a ball that is already rolling well saves the cycle of a kick.
    let running_on = dribbler.run_on().filter(|_| world.referee.is_open_play());
    if let Some(play) = running_on.filter(|play| play.worth + mind.tactics.running_on_bonus >= worth(best.as_ref())) {
        best = Some(Play { worth: play.worth.max(worth(best.as_ref())), ..play });
    }
    let receivers = field.receivers();
    best.map(|play| Play { worth: play.worth + play.chance * field.follow_up_gain(&play, &receivers), ..play })
}

struct Dribbler<'a> {
    mind: &'a Mind,
    field: &'a Field<'a>,
    foot: &'a Foot,
    legs: Legs<'a>,
    way: Vector,
}

impl Dribbler<'_> {
    fn try_touches(&self, direction: Vector, best: &mut Option<Play>) {
        let world = self.field.world;
        let athlete = world.athlete();
        let turn_degrees = (direction.direction() - world.me.motion.pose.heading).abs_degrees();
        let turn_cycles = match self.mind.has_two_leg_dash {
            true => (turn_degrees / 110.0).min(1.0 + world.me.motion.velocity.length()),
            false => (turn_degrees / 12.0).min(1.0 + (turn_degrees / 120.0).floor()),
        };
        let vigour = self.legs.acceleration / athlete.sprint(1.0).max(1e-3);
        let spare_stamina = world.me.fitness.stamina - self.mind.tactics.dribble_reserve * world.server.stamina_max;
        let is_pressed = world.nearest_opponent_distance(world.ball.position) < 6.0;
        for dashes in DASH_COUNTS.into_iter().filter(|dashes| *dashes as f64 > turn_cycles) {
            if dashes > 2 && dashes as f64 * 60.0 > spare_stamina {
                break;
            }
            // Nobody needs to run far away from goal.
            if dashes > 4 && direction.dot(self.way) < -0.3 {
                break;
            }
            let (mut has_tried, mut has_found) = (false, false);
            let cycles = dashes + 1;
            let end =
                self.legs.drift(cycles) + direction * (0.97 * vigour * athlete.sprint(dashes as f64 - turn_cycles));
            for (ahead, aside) in CARRIES.into_iter().take(if dashes <= 3 && is_pressed { 3 } else { 1 }) {
                let point = end + direction * ahead + direction.perpendicular() * aside;
                let velocity = (point - self.foot.now.position) / ball::roll_factor(&world.server, cycles as u32);
                if self.foot.now.can_reach(velocity) && !self.foot.hits_self(velocity) {
                    // Working out the kick is left until one has been chosen.
                    let command = BodyCommand::Kick { power: 0.0, direction: Angle::ZERO };
                    has_tried = true;
                    if let Some(play) = self.weigh(command, velocity, cycles) {
                        has_found = true;
                        keep_best(best, play);
                    }
                }
            }
            // Only a much longer knock gets past an opponent that stops this one.
            if has_tried && !has_found && dashes >= 6 {
                break;
            }
        }
    }

    fn run_on(&self) -> Option<Play> {
        let world = self.field.world;
        let mut best = None;
        for (cycles, &point) in world.race.path.iter().enumerate().skip(1).take(10) {
            let approach = self.legs.approach(point, cycles, 0.6);
            let is_running = match approach.first_command {
                BodyCommand::Dash(leg) => leg.power > 50.0,
                BodyCommand::Turn { moment } => cycles > 2 && moment.abs() > 20.0,
                _ => true,
            };
            if is_running
                && approach.miss < world.athlete().kick_reach - 0.2
                && !self.runs_into_ball(approach.first_command)
            {
                self.weigh(approach.first_command, world.ball.velocity, cycles)
                    .into_iter()
                    .for_each(|play| keep_best(&mut best, play));
            }
        }
        best
    }

    fn runs_into_ball(&self, command: BodyCommand) -> bool {
        let world = self.field.world;
        let gap = self.mind.motion_after(command).pose.position.distance(world.ball.position + world.ball.velocity);
        gap < world.athlete().kind.player_size + world.server.ball_size + 0.05
    }

    fn weigh(&self, command: BodyCommand, velocity: Vector, cycles: usize) -> Option<Play> {
        let (world, tactics) = (self.field.world, self.field.tactics);
        let flight = Flight::new(world, self.foot.now.position, velocity, cycles);
        let point =
            *flight.points().get(cycles - 1).filter(|point| pitch::contains(**point, 0.6 + 0.06 * cycles as f64))?;
        let threat = self.field.threat(&flight, cycles - 1, tactics.dribble_caution, 0.3);
        if threat.safety < 0.3 {
            return None;
        }
        let chance = threat.safety * (1.0 - 0.002 * cycles as f64);
        let favour = 1.0 + tactics.dribble_way_bonus * (self.way.dot(velocity.with_length(1.0)) - 1.0);
        let gain = favour * self.mind.freshness_on_ball() * self.field.value(point, cycles);
        let worth = chance * gain - (1.0 - chance) * loss_cost(tactics, threat.point);
        Some(Play { command, ball_step: velocity, point, cycles, receiver: None, is_set_up: false, chance, worth })
    }
}
