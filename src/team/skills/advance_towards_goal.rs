//! Advance_towards_Goal: dribbles. Each option is a touch followed by so many dashes, from one step to a long knock-on.

use super::inputs::{BEST_RISK, Reading, edge, risk};
use super::running::{TRAFFIC_METRES, movers, runner};
use super::{Declaration, Offers, Situation, Skill};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::BodyCommand;
use crate::team::model::Topic;
use crate::team::prediction::chase::Legs;
use crate::team::prediction::contest::{Field, Flight};
use crate::team::prediction::judging::Stakes;
use crate::team::prediction::kicking::{Foot, KICK_TO_COME, kick};
use crate::team::prediction::value::{aim_from, loss_cost};
use crate::team::prediction::{Play, WORTHLESS};
use crate::team::steering::Activity;
use crate::team::vocabulary::parameters;

parameters! {
    [OnTheBall]
    DRIBBLE_CAUTION: Cycles -1.0..=2.0 .main(), "Cycles granted to opponents against a dribble";
    DRIBBLE_WAY_BONUS: Share 0.0..=0.2, "How much a dribble gains by following the way that the maps favour";
    RUNNING_ON_BONUS: Goals 0.0..=0.1, "The bonus for running with the ball rather than touching it again";
    [Stamina]
    DRIBBLE_RESERVE: Share 0.3..=1.0, "The share of stamina that a long dribble must leave";
}

const DIRECTIONS: u32 = 24;
const DASH_COUNTS: [usize; 8] = [1, 2, 3, 4, 6, 8, 11, 15];
/// Where the ball is to be when the dashes are done: metres ahead of the player and to its right.
const CARRIES: [(f64, f64); 3] = [(0.65, 0.0), (0.3, 0.6), (0.3, -0.6)];
/// The best dribble in each of these is kept. Unless a rule wants a spread, it needs this share of the best one's worth.
const SECTORS: usize = 8;
const PROMISING_SHARE: f64 = 0.8;
/// The degrees that a cycle turns: with two legs; with one, for a turn too slight to make; and for a whole turn.
const VEER_DEGREES: f64 = 110.0;
const SLIGHT_TURN_DEGREES: f64 = 12.0;
const FULL_TURN_DEGREES: f64 = 120.0;
/// With an opponent this near, dribbles of up to so many dashes may keep the ball to one side.
const PRESSED_METRES: f64 = 6.0;
const SHIELDING_DASHES: usize = 3;
/// A dribble of more dashes than this needs stamina to spare for each.
const SHORT_DASHES: usize = 2;
const STAMINA_PER_DASH: f64 = 60.0;
/// The most dashes in a direction whose cosine to the favoured way is below this.
const BACKWARD_DASHES: usize = 4;
const BACKWARD_COSINE: f64 = -0.3;
const LONG_DASHES: usize = 6;
/// The share of a sprint that a dribbler counts on.
const SPRINT_SHARE: f64 = 0.97;
/// Running on looks this far ahead, to be this near the ball, and counts as running from this power or turn.
const RUNNING_ON_CYCLES: usize = 10;
const RUNNING_GAP_METRES: f64 = 0.6;
const RUNNING_POWER: f64 = 50.0;
const RUNNING_MOMENT: f64 = 20.0;
const REACH_MARGIN_METRES: f64 = 0.2;
const CLEAR_METRES: f64 = 0.05;
/// Metres that the ball must end inside the lines: at least, and for each cycle of the dribble.
const INSET: [f64; 2] = [0.6, 0.06];
const HOPELESS_CHANCE: f64 = 0.3;
/// The chance in each cycle of losing the ball to nobody.
const MISHAP_CHANCE: f64 = 0.002;

#[derive(Default)]
pub(super) struct AdvanceTowardsGoal;

impl Skill for AdvanceTowardsGoal {
    fn declaration() -> Declaration {
        Declaration::new("Advance_towards_Goal", "Dribbles")
            .also(&["Dribble"])
            .parameters(PARAMETERS)
            .finds(risk("Dribble_Risk", "The chance that the best dribble is lost"), BEST_RISK)
            .finds(edge("Dribble_Edge", "The same as Pass_Edge, for dribbling"), Reading::Edge)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, field, Some(foot)) = (situation.world, situation.field(), &situation.prediction.foot) else {
            return;
        };
        if !world.referee.is_open_play() && world.referee.shoot_out_goal.is_none() {
            return;
        }
        // The way that the maps favour is tried exactly, and those like it get a bonus.
        let position = situation.position();
        let opponents = movers(&world.opponents, position, 2.0 * TRAFFIC_METRES);
        let (ahead, fields) = situation.maps.way_past(&runner(world), aim_from(position), &opponents);
        offers.activity = Some(Activity::Traffic(fields));
        let dribbler = Dribbler { field, foot, legs: Legs::new(world), way: (ahead - position).with_length(1.0) };
        let heading = world.me.motion.pose.heading;
        let all_round = (0..DIRECTIONS)
            .map(|step| Vector::polar(1.0, heading + Angle::from_degrees(f64::from(step * 360 / DIRECTIONS))));
        let mut touches = [None; SECTORS];
        let sector = |way: Vector| {
            (way.direction().degrees() / 360.0 * SECTORS as f64).round().rem_euclid(SECTORS as f64) as usize
        };
        for direction in all_round.chain([dribbler.way]) {
            dribbler.try_touches(direction, &mut touches[sector(direction) % SECTORS]);
        }
        let best = touches.iter().flatten().map(|touch| touch.worth).reduce(f64::max).unwrap_or(WORTHLESS);
        let least = if offers.wants_spread { f64::MIN } else { best.min(PROMISING_SHARE * best) };
        let mut plays =
            touches.map(|touch| touch.filter(|touch| touch.worth >= least).map(|touch| touch.kicked(world)));
        // Running on with a ball that is already rolling well saves the cycle of a kick.
        if let Some(play) = dribbler.run_on()
            && world.referee.is_open_play()
        {
            let beaten = best - situation.tactics[&RUNNING_ON_BONUS];
            if play.worth >= beaten {
                plays = plays.map(|touch| touch.filter(|touch| touch.worth < beaten));
                let place = plays.iter().position(Option::is_none).unwrap_or(0);
                plays[place] = Some(Play { worth: play.worth.max(best), ..play });
            }
        }
        offers.push_kicks(situation, plays.into_iter().flatten());
    }
}

/// A touch at `velocity` that the player is to catch up with after `cycles`.
pub(super) fn weigh_touch(field: &Field, foot: &Foot, velocity: Vector, cycles: usize) -> Option<Play> {
    let dribbler = Dribbler { field, foot, legs: Legs::new(field.world), way: velocity.with_length(1.0) };
    dribbler.weigh(kick(field.world, velocity), velocity, cycles)
}

struct Dribbler<'a> {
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
        let turn_cycles = match world.has_two_leg_dash {
            true => (turn_degrees / VEER_DEGREES).min(1.0 + world.me.motion.velocity.length()),
            false => (turn_degrees / SLIGHT_TURN_DEGREES).min(1.0 + (turn_degrees / FULL_TURN_DEGREES).floor()),
        };
        let vigour = self.legs.acceleration / athlete.sprint(1.0).max(1e-3);
        let spare_stamina = world.me.fitness.stamina - self.field.tactics[&DRIBBLE_RESERVE] * world.server.stamina_max;
        let is_pressed = world.nearest_opponent_distance(world.ball.position) < PRESSED_METRES;
        for dashes in DASH_COUNTS.into_iter().filter(|dashes| *dashes as f64 > turn_cycles) {
            if dashes > SHORT_DASHES && dashes as f64 * STAMINA_PER_DASH > spare_stamina {
                break;
            }
            // Nobody needs to run far away from goal.
            if dashes > BACKWARD_DASHES && direction.dot(self.way) < BACKWARD_COSINE {
                break;
            }
            let (mut has_tried, mut has_found) = (false, false);
            let cycles = dashes + 1;
            let end = self.legs.drift(cycles)
                + direction * (SPRINT_SHARE * vigour * athlete.sprint(dashes as f64 - turn_cycles));
            for (ahead, aside) in
                CARRIES.into_iter().take(if dashes <= SHIELDING_DASHES && is_pressed { CARRIES.len() } else { 1 })
            {
                let point = end + direction * ahead + direction.perpendicular() * aside;
                let velocity = (point - self.foot.now.position) / ball::roll_factor(&world.server, cycles as u32);
                if self.foot.now.allows(velocity) {
                    has_tried = true;
                    if let Some(play) = self.weigh(KICK_TO_COME, velocity, cycles) {
                        has_found = true;
                        play.contend(best);
                    }
                }
            }
            // Only a much longer knock gets past an opponent that stops this one.
            if has_tried && !has_found && dashes >= LONG_DASHES {
                break;
            }
        }
    }

    fn run_on(&self) -> Option<Play> {
        let world = self.field.world;
        let mut best = None;
        for (cycles, &point) in world.race.path.iter().enumerate().skip(1).take(RUNNING_ON_CYCLES) {
            let approach = self.legs.approach(point, cycles, RUNNING_GAP_METRES);
            let is_running = match approach.first_command {
                BodyCommand::Dash(leg) => leg.power > RUNNING_POWER,
                BodyCommand::Turn { moment } => cycles > SHORT_DASHES && moment.abs() > RUNNING_MOMENT,
                _ => true,
            };
            if is_running
                && approach.miss < world.athlete().kick_reach - REACH_MARGIN_METRES
                && !self.runs_into_ball(approach.first_command)
            {
                self.weigh(approach.first_command, world.ball.velocity, cycles)
                    .into_iter()
                    .for_each(|play| play.contend(&mut best));
            }
        }
        best
    }

    fn runs_into_ball(&self, command: BodyCommand) -> bool {
        let world = self.field.world;
        let next = world.after(world.me.motion, command).pose.position;
        let gap = next.distance(world.ball.position + world.ball.velocity);
        gap < world.athlete().kind.player_size + world.server.ball_size + CLEAR_METRES
    }

    fn weigh(&self, command: BodyCommand, velocity: Vector, cycles: usize) -> Option<Play> {
        let (world, tactics) = (self.field.world, self.field.tactics);
        let flight = Flight::new(world, self.foot.now.position, velocity, cycles);
        let point = *flight
            .points()
            .get(cycles - 1)
            .filter(|point| pitch::contains(**point, INSET[0] + INSET[1] * cycles as f64))?;
        let threat = self.field.threat(&flight, cycles - 1, tactics[&DRIBBLE_CAUTION], HOPELESS_CHANCE);
        if threat.safety < HOPELESS_CHANCE {
            return None;
        }
        let chance = threat.safety * (1.0 - MISHAP_CHANCE * cycles as f64);
        let favour = 1.0 + tactics[&DRIBBLE_WAY_BONUS] * (self.way.dot(velocity.with_length(1.0)) - 1.0);
        let (favour, value) = (favour * self.field.freshness(), self.field.value(point, cycles));
        let loss = loss_cost(tactics, threat.point);
        let worth = chance * favour * value - (1.0 - chance) * loss;
        let stakes =
            Some(Stakes { favour, ..Stakes::new(Topic::Dribble, self.foot.now.position, velocity, value, loss) });
        Some(Play { stakes, ..Play::new(command, velocity, point, cycles, chance, worth) })
    }
}
