//! The search for passes: it tries kicks in every direction at every speed, and sees which a team-mate gets to first.
//! That finds passes to feet, lead passes, through balls and crosses alike.

use super::contest::{Field, Flight, Racers, SET_UP_DELAY};
use super::judging::Stakes;
use super::kicking::{Foot, KICK_TO_COME, Lie};
use super::value::{LONGEST_WARNING_CYCLES, PATIENCE, aim_from, loss_cost};
use super::{Play, Prediction, logistic};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::pitch;
use crate::soccer::protocol::PlayMode;
use crate::team::model::Topic;
use crate::team::vocabulary::parameters;
use crate::team::world::{Racer, World};

parameters! {
    [OnTheBall]
    PASS_RELIABILITY: Chance 0.5..=1.0, "The chance that a pass which no opponent can reach is gathered";
    HARD_PASS_COST: Chance 0.0..=0.3, "The chance lost for each metre a cycle by which a pass arrives too fast";
    COMMITMENT: Share 0.0..=0.3, "The bonus for finishing a pass that has been set up";
    FOLLOW_UP_SHARE: Share 0.0..=1.0, "How much the best next pass from a place adds to its worth";
    FOLLOW_UP_LEAD_METRES: Metres 0.0..=12.0, "How far ahead of a team-mate that next pass may be aimed";
}

const DIRECTIONS: usize = 72;
/// The hardest first.
pub(super) const SPEEDS: [f64; 8] = [2.85, 2.55, 2.3, 2.05, 1.8, 1.55, 1.3, 1.0];
const LONGEST_PASS_CYCLES: usize = 30;
const SHORTEST_METRES: f64 = 3.0;
/// A pass less likely than this is not worth valuing.
const HOPELESS_CHANCE: f64 = 0.25;
const HOPELESS_FOLLOW_UP_CHANCE: f64 = 0.4;
/// How many of the best passes to each team-mate are followed one action further.
const FINALISTS_EACH: usize = 3;

/// A spread also keeps each team-mate's best pass into each square of this size.
const ZONE_METRES: f64 = 11.0;
/// Speeds closer than this, in metres a cycle, give much the same pass, and a kick slower than this gives none.
const DISTINCT_SPEED: f64 = 0.1;
const SLOWEST_SPEED: f64 = 0.8;
/// A pass is hard to control when it arrives faster than this.
const COMFORTABLE_SPEED: f64 = 1.3;
/// The wedge in which a team-mate might get to a kick, in metres: how far behind the ball it starts, how far ahead
/// it ends, and how far it reaches aside: at first, for each metre along, and at most.
const WEDGE_ENDS: [f64; 2] = [4.0, 45.0];
const WEDGE_ASIDE: [f64; 3] = [6.0, 0.7, 18.0];
/// A kick less safe than this, cut out beyond this distance, closes its lane to softer ones.
const CLOSED_CHANCE: f64 = 0.1;
const CLOSED_BEYOND_METRES: f64 = 4.0;
/// How surely a ball stays in for each metre from the line, over its arrival speed plus the second number.
const LINE_DOUBT: [f64; 2] = [2.5, 0.3];
/// A pass to the goalie is aimed at least this far wide of our goal.
const WIDE_OF_POST_METRES: f64 = 2.0;
/// A goal kick must be gathered this far outside the area.
const GOAL_KICK_MARGIN_METRES: f64 = 1.0;
/// Of the next pass: the cycles that opponents get to prepare for each of the first's, its greatest length, and
/// how far offside its receiver may now stand.
const FOLLOW_UP_WARNING_SHARE: f64 = 0.15;
const LONGEST_FOLLOW_UP_METRES: f64 = 28.0;
const FOLLOW_UP_OFFSIDE_METRES: f64 = 0.5;
/// Its speed over its average speed, a little more when it must arrive with the runner, and its greatest speed.
const SLOWING_FACTOR: f64 = 1.2;
const LEAD_SPEED_FACTOR: f64 = 1.25;
const FASTEST_FOLLOW_UP: f64 = 2.4;
/// Opponents close in on the second receiver for one in this many of the first pass's cycles.
const DISTRACTION: usize = 3;

/// The best few passes to each team-mate, the best of all first. `planned` is the receiver of a pass that the last
/// touch set up. With `is_spread`, more are kept, so that a rule has a choice.
pub(crate) fn passes(prediction: &Prediction, planned: Option<u8>, is_spread: bool) -> Vec<Play> {
    let Prediction { field, receivers, foot: Some(foot), .. } = prediction else { return Vec::new() };
    let found = search(field, foot, receivers, planned);
    let by_worth = |a: &Play, b: &Play| b.worth.total_cmp(&a.worth);
    let mut ranked: Vec<&Play> = found.iter().collect();
    ranked.sort_by(|a, b| by_worth(a, b));
    let (mut counts, mut zones) = ([0; 12], Vec::new());
    ranked.retain(|play| {
        let count = &mut counts[usize::from(play.receiver.unwrap_or(0)) % 12];
        *count += 1;
        let zone = || (play.receiver, [play.point.x, play.point.y].map(|metres| (metres / ZONE_METRES).floor() as i8));
        let new_zone = is_spread.then(zone).filter(|zone| !zones.contains(zone));
        zones.extend(new_zone);
        *count <= FINALISTS_EACH || new_zone.is_some()
    });
    let mut passes: Vec<Play> = ranked.into_iter().map(|play| prediction.judged(play.kicked(field.world))).collect();
    passes.sort_by(by_worth);
    passes
}

fn search(field: &Field, foot: &Foot, receivers: &[Racer], planned: Option<u8>) -> Vec<Play> {
    let to_feet = receivers.iter().map(|racer| (racer.position - foot.now.position).with_length(1.0));
    // A pass back is not threaded between opponents, so half as many directions do.
    let is_fine = |step: usize, way: &Vector| {
        step.is_multiple_of(2) || way.x > 0.0 || foot.now.position.x > pitch::PENALTY_AREA_X
    };
    let way = |step: usize| Vector::polar(1.0, Angle::from_degrees((step * 360 / DIRECTIONS) as f64));
    let all_round = (0..DIRECTIONS).filter_map(|step| Some(way(step)).filter(|way| is_fine(step, way)));
    let mut passes = Vec::new();
    for direction in to_feet.chain(all_round) {
        let is_in_line = |racer: &Racer| could_receive(racer.position - foot.now.position, direction);
        let in_line: Racers = receivers.iter().copied().filter(is_in_line).collect();
        if in_line.is_empty() {
            continue;
        }
        let hardest = foot.now.top_speed(direction).min(field.world.server.ball_speed_max);
        let mut lane = Lane { receivers: &in_line, open_metres: f64::INFINITY, planned };
        let is_distinct = |speed: &f64| (speed - hardest).abs() > DISTINCT_SPEED;
        let (harder, softer) = SPEEDS.split_at(SPEEDS.partition_point(|speed| *speed > hardest));
        let one_kick = Some(&hardest).filter(|speed| **speed > SLOWEST_SPEED);
        let speeds = harder
            .iter()
            .filter(|speed| is_distinct(speed))
            .chain(one_kick)
            .chain(softer.iter().filter(|speed| is_distinct(speed)));
        for &speed in speeds {
            let lie = foot.lie_for(direction, speed);
            passes.extend(lie.and_then(|lie| weigh(field, foot, lie, direction * speed, &mut lane)));
        }
    }
    passes
}

/// The pass that a kick at `velocity` would be.
pub(crate) fn weigh_kick(field: &Field, foot: &Foot, receivers: &[Racer], velocity: Vector) -> Option<Play> {
    let mut lane = Lane { receivers, open_metres: f64::INFINITY, planned: None };
    weigh(field, foot, &foot.now, velocity, &mut lane).map(|play| play.kicked(field.world))
}

/// One direction of passing.
struct Lane<'a> {
    receivers: &'a [Racer<'a>],
    /// Beyond this a harder kick has been cut out, so a softer one would be too.
    open_metres: f64,
    planned: Option<u8>,
}

fn could_receive(offset: Vector, direction: Vector) -> bool {
    let (along, aside) = (offset.dot(direction), offset.cross(direction).abs());
    let ([behind, ahead], [at_first, widening, widest]) = (WEDGE_ENDS, WEDGE_ASIDE);
    along > -behind && along < ahead && aside < at_first + widening * along.max(0.0) && aside < widest
}

/// Whether a ball that nobody stops is heading between our posts, or nearly.
fn is_at_our_goal(world: &World, start: Vector, velocity: Vector) -> bool {
    let crossing_y = start.y + velocity.y * (-pitch::HALF_LENGTH - start.x) / velocity.x;
    velocity.x < 0.0 && crossing_y.abs() < world.server.goal_width / 2.0 + WIDE_OF_POST_METRES
}

fn weigh(field: &Field, foot: &Foot, lie: &Lie, velocity: Vector, lane: &mut Lane) -> Option<Play> {
    let (world, tactics) = (field.world, field.tactics);
    let flight = Flight::within(world, lie.position, velocity, LONGEST_PASS_CYCLES, lane.open_metres);
    let reception = field.reception(&flight, lane.receivers)?;
    let point = flight.points()[reception.index];
    let is_short_goal_kick = matches!(world.referee.mode, PlayMode::GoalKick(_))
        && pitch::in_far_penalty_area(-point, -GOAL_KICK_MARGIN_METRES);
    let is_own_goal_feared =
        reception.number == world.team_mates.goalie && is_at_our_goal(world, lie.position, velocity);
    if point.distance(lie.position) < SHORTEST_METRES || is_short_goal_kick || is_own_goal_feared {
        return None;
    }
    let delay = if lie.is_next_cycle { tactics[&SET_UP_DELAY] } else { 0.0 };
    let threat = field.threat(&flight, reception.index, delay, HOPELESS_CHANCE);
    if threat.safety < HOPELESS_CHANCE {
        if threat.safety < CLOSED_CHANCE
            && threat.point != point
            && lie.position.distance(threat.point) > CLOSED_BEYOND_METRES
        {
            lane.open_metres = lie.position.distance(threat.point);
        }
        return None;
    }
    let cycles = reception.index + 1;
    let arrival_speed = velocity.length() * world.server.ball_decay.powi(cycles as i32);
    let control = tactics[&PASS_RELIABILITY] - tactics[&HARD_PASS_COST] * (arrival_speed - COMFORTABLE_SPEED).max(0.0);
    let to_line = (pitch::HALF_LENGTH - point.x.abs()).min(pitch::HALF_WIDTH - point.y.abs());
    let stays_in = logistic(LINE_DOUBT[0] * to_line / (LINE_DOUBT[1] + arrival_speed));
    let onside = field.onside_chance(world.team_mates.get(reception.number)?);
    let chance = (1.0 - lie.risk) * threat.safety * control * stays_in * onside;
    // A kick that has been set up is not given up for one that looks a shade better.
    let is_planned = lane.planned == Some(reception.number);
    let resolve = match (lie.is_next_cycle, is_planned) {
        (false, true) => 1.0 + tactics[&COMMITMENT],
        (true, _) => 1.0 - tactics[&COMMITMENT] / 2.0,
        (false, false) => 1.0,
    };
    let (value, loss) = (field.value(point, cycles), loss_cost(tactics, threat.point));
    let feared = lie.risk * loss_cost(tactics, lie.position) + (1.0 - chance - lie.risk) * loss;
    let worth = resolve * chance * value - feared;
    let stakes = Stakes {
        delay,
        risk: lie.risk,
        favour: resolve,
        ..Stakes::new(Topic::Pass, lie.position, velocity, value, loss)
    };
    Some(Play {
        receiver: Some(reception.number),
        is_set_up: lie.is_next_cycle,
        stakes: Some(stakes),
        ..Play::new(KICK_TO_COME, foot.ball_step(lie, velocity), point, cycles, chance, worth)
    })
}

impl Field<'_> {
    /// How much more the place that `play` leads to is worth for the next pass that could be played from it.
    pub(super) fn follow_up_gain(&self, play: &Play, team_mates: &[Racer]) -> f64 {
        let tactics = self.tactics;
        let alone = play.stakes.map_or(0.0, |stakes| stakes.value);
        let warning = (FOLLOW_UP_WARNING_SHARE * play.cycles as f64).min(LONGEST_WARNING_CYCLES);
        let onside_limit = self.world.offside_line.max(play.point.x);
        let mut best = alone;
        for racer in team_mates.iter().filter(|racer| Some(racer.number) != play.receiver) {
            let distance = racer.position.distance(play.point);
            if !(SHORTEST_METRES..LONGEST_FOLLOW_UP_METRES).contains(&distance)
                || racer.position.x > onside_limit + FOLLOW_UP_OFFSIDE_METRES
            {
                continue;
            }
            let to_aim = aim_from(racer.position) - racer.position;
            for lead in [Vector::ZERO, to_aim.capped(tactics[&FOLLOW_UP_LEAD_METRES])] {
                let point = racer.position + lead;
                // A ball played ahead must not get there before the team-mate does.
                let length = point.distance(play.point);
                let speed =
                    (LEAD_SPEED_FACTOR * length / (lead.length() + 1.0)).clamp(SLOWEST_SPEED, FASTEST_FOLLOW_UP);
                let hopeless = HOPELESS_FOLLOW_UP_CHANCE / tactics[&PASS_RELIABILITY];
                let chance = tactics[&PASS_RELIABILITY] * self.lane_chance(play.point, point, speed, warning, hopeless);
                if chance > HOPELESS_FOLLOW_UP_CHANCE {
                    let cycles = (SLOWING_FACTOR * length / speed) as usize + 1;
                    let value = self.value(point, cycles + play.cycles / DISTRACTION)
                        * tactics[&PATIENCE].powi(play.cycles as i32);
                    best = best.max(chance * value - (1.0 - chance) * loss_cost(tactics, point));
                }
            }
        }
        tactics[&FOLLOW_UP_SHARE] * (best - alone)
    }
}
