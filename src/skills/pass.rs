//! Pass: tries kicks in every direction at every speed, and sees which a team-mate gets to first.
//! That finds passes to feet, lead passes, through balls and crosses alike.

use super::Mind;
use super::craft::contest::{Field, Flight};
use super::craft::kicking::{Foot, Lie};
use super::craft::options::Play;
use super::craft::value::{aim_from, loss_cost};
use crate::geometry::{Angle, Vector};
use crate::physics::pitch;
use crate::protocol::PlayMode;
use crate::world::Racer;

const DIRECTIONS: u32 = 72;
/// The hardest first.
const SPEEDS: [f64; 8] = [2.85, 2.55, 2.3, 2.05, 1.8, 1.55, 1.3, 1.0];
const LONGEST_PASS_CYCLES: usize = 30;
const SHORTEST_METRES: f64 = 3.0;
/// A pass less likely than this is not worth valuing.
const HOPELESS_CHANCE: f64 = 0.25;
const HOPELESS_FOLLOW_UP_CHANCE: f64 = 0.4;
/// How many of the best passes to each team-mate are followed one action further.
const FINALISTS_EACH: usize = 3;

pub(super) fn ready(mind: &Mind) -> bool {
    !mind.options.passes.is_empty()
}

pub(super) fn execute(mind: &mut Mind) {
    mind.make_play(mind.options.passes.first().copied());
}

impl Mind {
    /// A team-mate that asks for the ball has seen that it is free, which the passer may not have.
    pub(crate) fn favour_pass_to(&mut self, caller: u8) {
        for play in self.options.passes.iter_mut().filter(|play| play.receiver == Some(caller)) {
            play.worth += self.tactics.call_bonus;
        }
        self.options.passes.sort_by(|a, b| b.worth.total_cmp(&a.worth));
    }
}

/// The best few passes to each team-mate, the best of all first.
pub(super) fn search(mind: &Mind, field: &Field, foot: &Foot) -> Vec<Play> {
    let receivers = field.receivers();
    let to_feet = receivers.iter().map(|racer| (racer.position - foot.now.position).with_length(1.0));
    let all_round =
        (0..DIRECTIONS).map(|step| Vector::polar(1.0, Angle::from_degrees(f64::from(step * 360 / DIRECTIONS))));
    let (mut passes, mut in_line) = (Vec::new(), Vec::new());
    for direction in to_feet.chain(all_round) {
        in_line.clear();
        in_line.extend(receivers.iter().filter(|racer| could_receive(racer.position - foot.now.position, direction)));
        if in_line.is_empty() {
            continue;
        }
        let hardest = foot.now.top_speed(direction).min(field.world.server.ball_speed_max);
        let mut lane = Lane { receivers: &in_line, open_metres: f64::INFINITY };
        let is_distinct = |speed: &f64| (speed - hardest).abs() > 0.1;
        let (harder, softer) = SPEEDS.split_at(SPEEDS.partition_point(|speed| *speed > hardest));
        let one_kick = Some(&hardest).filter(|speed| **speed > 0.8);
        let speeds = harder
            .iter()
            .filter(|speed| is_distinct(speed))
            .chain(one_kick)
            .chain(softer.iter().filter(|speed| is_distinct(speed)));
        for &speed in speeds {
            let lie = foot.lie_for(direction, speed);
            passes.extend(lie.and_then(|lie| weigh(mind, field, foot, lie, direction * speed, &mut lane)));
        }
    }
    let by_worth = |a: &Play, b: &Play| b.worth.total_cmp(&a.worth);
    passes.sort_by(by_worth);
    let mut kept = [0; 12];
    passes.retain(|play| {
        let count = &mut kept[usize::from(play.receiver.unwrap_or(0)) % 12];
        *count += 1;
        *count <= FINALISTS_EACH
    });
    for play in &mut passes {
        play.worth += play.chance * field.follow_up_gain(play, &receivers);
    }
    passes.sort_by(by_worth);
    passes
}

/// One direction of passing.
struct Lane<'a> {
    receivers: &'a [Racer<'a>],
    /// Beyond this a harder kick has been cut out, so a softer one would be too.
    open_metres: f64,
}

fn could_receive(offset: Vector, direction: Vector) -> bool {
    let (along, aside) = (offset.dot(direction), offset.cross(direction).abs());
    along > -4.0 && aside < 6.0 + 0.7 * along.max(0.0) && aside < 18.0 && along < 45.0
}

fn weigh(mind: &Mind, field: &Field, foot: &Foot, lie: &Lie, velocity: Vector, lane: &mut Lane) -> Option<Play> {
    let (world, tactics) = (field.world, field.tactics);
    let flight = Flight::within(world, lie.position, velocity, LONGEST_PASS_CYCLES, lane.open_metres);
    let reception = field.reception(&flight, lane.receivers)?;
    let point = flight.points()[reception.index];
    let is_short_goal_kick =
        matches!(world.referee.mode, PlayMode::GoalKick(_)) && pitch::in_far_penalty_area(-point, -1.0);
    if point.distance(lie.position) < SHORTEST_METRES || is_short_goal_kick {
        return None;
    }
    let delay = if lie.is_next_cycle { tactics.set_up_delay } else { 0.0 };
    let threat = field.threat(&flight, reception.index, delay, HOPELESS_CHANCE);
    if threat.safety < HOPELESS_CHANCE {
        if threat.safety < 0.1 && threat.point != point && lie.position.distance(threat.point) > 4.0 {
            lane.open_metres = lie.position.distance(threat.point);
        }
        return None;
    }
    let cycles = reception.index + 1;
    let arrival_speed = velocity.length() * world.server.ball_decay.powi(cycles as i32);
    let control = tactics.pass_reliability - tactics.hard_pass_cost * (arrival_speed - 1.3).max(0.0);
    let to_line = (pitch::HALF_LENGTH - point.x.abs()).min(pitch::HALF_WIDTH - point.y.abs());
    let stays_in = super::craft::logistic(2.5 * to_line / (0.3 + arrival_speed));
    let onside = field.onside_chance(world.team_mates.get(reception.number)?);
    let chance = (1.0 - lie.risk) * threat.safety * control * stays_in * onside;
    // A kick that has been set up is not given up for one that looks a shade better.
    let is_planned = mind.last_play.is_some_and(|last| last.is_set_up && last.receiver == Some(reception.number));
    let resolve = match (lie.is_next_cycle, is_planned) {
        (false, true) => 1.0 + tactics.commitment,
        (true, _) => 1.0 - tactics.commitment / 2.0,
        (false, false) => 1.0,
    };
    let feared =
        lie.risk * loss_cost(tactics, lie.position) + (1.0 - chance - lie.risk) * loss_cost(tactics, threat.point);
    let worth = resolve * chance * field.value(point, cycles) - feared;
    let (command, ball_step) = foot.command(world, lie, velocity);
    Some(Play {
        command,
        ball_step,
        point,
        cycles,
        receiver: Some(reception.number),
        is_set_up: lie.is_next_cycle,
        chance,
        worth,
    })
}

impl Field<'_> {
    /// How much more the place that `play` leads to is worth for the next pass that could be played from it.
    pub(super) fn follow_up_gain(&self, play: &Play, team_mates: &[Racer]) -> f64 {
        let tactics = self.tactics;
        let alone = self.value(play.point, play.cycles);
        let warning = (0.15 * play.cycles as f64).min(1.5);
        let onside_limit = self.world.offside_line.max(play.point.x);
        let mut best = alone;
        for racer in team_mates.iter().filter(|racer| Some(racer.number) != play.receiver) {
            let distance = racer.position.distance(play.point);
            if !(SHORTEST_METRES..28.0).contains(&distance) || racer.position.x > onside_limit + 0.5 {
                continue;
            }
            let to_aim = aim_from(racer.position) - racer.position;
            for lead in [Vector::ZERO, to_aim.capped(tactics.follow_up_lead_metres)] {
                let point = racer.position + lead;
                // A ball played ahead must not get there before the team-mate does.
                let length = point.distance(play.point);
                let speed = (1.25 * length / (lead.length() + 1.0)).clamp(0.8, 2.4);
                let hopeless = HOPELESS_FOLLOW_UP_CHANCE / tactics.pass_reliability;
                let chance = tactics.pass_reliability * self.lane_chance(play.point, point, speed, warning, hopeless);
                if chance > HOPELESS_FOLLOW_UP_CHANCE {
                    let cycles = (1.2 * length / speed) as usize + 1;
                    let value = self.value(point, cycles + play.cycles / 3) * tactics.patience.powi(play.cycles as i32);
                    best = best.max(chance * value - (1.0 - chance) * loss_cost(tactics, point));
                }
            }
        }
        tactics.follow_up_share * (best - alone)
    }
}
