//! Kick_Goal: shoots at the points of the goal that are likeliest to score.

use super::inputs::{Reading, SHARE, edge};
use super::labels;
use super::{Declaration, Offers, Situation, Skill};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::model::Topic;
use crate::team::prediction::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES, SET_UP_DELAY};
use crate::team::prediction::judging::Stakes;
use crate::team::prediction::kicking::{Foot, Lie};
use crate::team::prediction::value::loss_cost;
use crate::team::prediction::{NORMAL_TO_LOGISTIC, Play, logistic};
use crate::team::vocabulary::{Term, Unit, parameters};

parameters! {
    [OnTheBall]
    SHOT_SURPRISE: Cycles -1.0..=1.0, "Cycles that opponents are expected to lose against a shot";
    SHOT_LOSS_SHARE: Share 0.0..=2.0, "What a missed shot costs, as a share of losing the ball where it was shot from";
    SHOT_RANGE_METRES: Metres 5.0..=45.0 .main(), "No shot is tried from further out";
}

const AIMING_POINTS: usize = 21;
/// A spread has the best shot at each of these parts of the goal.
const PARTS: usize = 3;
/// The widest aim is this far inside the post, and the ball must pass this far inside it.
const WIDEST_AIM_METRES: f64 = 0.4;
const POST_METRES: f64 = 0.1;
/// The speed, in metres a cycle, that a set-up must gain to be worth certain loss of the ball.
const RISK_SPEED: f64 = 2.0;
const SLOWEST_ARRIVAL: f64 = 0.4;
/// The standard deviation to one side, for each unit of the kick's noise and of the ball's.
const KICK_SPREAD: f64 = 0.6;
const ROLL_SPREAD: f64 = 0.41;
const LEAST_SPREAD_METRES: f64 = 0.05;
const LEAST_SLANT: f64 = 0.05;
const HOPELESS_CHANCE: f64 = 0.02;
/// A shot now beats one as good a cycle later.
const SET_UP_SHARE: f64 = 0.96;

#[derive(Default)]
pub(super) struct KickGoal;

impl Skill for KickGoal {
    fn declaration() -> Declaration {
        Declaration::new("Kick_Goal", "Shoots")
            .also(&["Shoot"])
            .parameters(PARAMETERS)
            .finds(
                Term::new("Shot_Chance", Unit::Chance, SHARE, "The chance that the best shot scores")
                    .labelled(labels::CHANCE),
                Reading::Offers(|offers| offers.best().map_or(0.0, |best| best.chance)),
            )
            .finds(edge("Shot_Edge", "The same as Pass_Edge, for shooting"), Reading::Edge)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        shots(situation, offers.wants_spread).for_each(|shot| offers.push(situation.play(shot)));
    }
}

pub(super) fn shots(situation: &Situation, is_spread: bool) -> impl Iterator<Item = Play> {
    search(situation, is_spread).into_iter().flatten().map(|shot| situation.prediction.judged(shot))
}

fn search(situation: &Situation, is_spread: bool) -> [Option<Play>; PARTS] {
    let (world, Some(foot)) = (situation.world, &situation.prediction.foot) else { return [None; PARTS] };
    if situation.ball().distance(pitch::THEIR_GOAL) > situation.tactics[&SHOT_RANGE_METRES] || world.referee.is_indirect
    {
        return [None; PARTS];
    }
    let mut best = [None; PARTS];
    for index in 0..AIMING_POINTS {
        let across = 2.0 * index as f64 / (AIMING_POINTS - 1) as f64 - 1.0;
        let point = Vector::new(pitch::HALF_LENGTH, across * (world.server.goal_width / 2.0 - WIDEST_AIM_METRES));
        let speed_from =
            |lie: &Lie| lie.top_speed((point - lie.position).with_length(1.0)).min(world.server.ball_speed_max);
        let promise = |lie: &Lie| speed_from(lie) - RISK_SPEED * lie.risk;
        let stage = foot.stages.iter().max_by(|a, b| promise(a).total_cmp(&promise(b)));
        let lies = [Some(&foot.now), stage].into_iter().flatten();
        for play in lies.filter_map(|lie| weigh(situation.field(), foot, lie, point, speed_from(lie))) {
            play.contend(&mut best[if is_spread { index * PARTS / AIMING_POINTS } else { 0 }]);
        }
    }
    best
}

pub(super) fn weigh(field: &Field, foot: &Foot, lie: &Lie, point: Vector, speed: f64) -> Option<Play> {
    let (world, tactics) = (field.world, field.tactics);
    let distance = lie.position.distance(point);
    let direction = (point - lie.position).with_length(1.0);
    let arrival_speed = speed - distance * (1.0 - world.server.ball_decay);
    if arrival_speed < SLOWEST_ARRIVAL || (!lie.is_next_cycle && foot.now.hits_kicker(direction * speed)) {
        return None;
    }
    let flight = Flight::new(world, lie.position, direction * speed, LONGEST_FLIGHT_CYCLES);
    let cycles = flight.points().len() + 1;
    // The kick's own noise turns the whole flight, and each step's noise turns the rest of it.
    let kick_spread = KICK_SPREAD * world.athlete().kind.kick_rand / speed;
    let roll_spread = ROLL_SPREAD * world.server.ball_rand * (cycles as f64 / 3.0).sqrt();
    let spread = LEAST_SPREAD_METRES + distance * kick_spread.hypot(roll_spread) / direction.x.max(LEAST_SLANT);
    let on_target =
        logistic(NORMAL_TO_LOGISTIC * (world.server.goal_width / 2.0 - POST_METRES - point.y.abs()) / spread);
    let delay = if lie.is_next_cycle { tactics[&SET_UP_DELAY] } else { 0.0 } - tactics[&SHOT_SURPRISE];
    let chance = (1.0 - lie.risk) * on_target * field.threat(&flight, cycles, delay, HOPELESS_CHANCE).safety;
    let (command, ball_step) = foot.command(world, lie, direction * speed);
    let hurry = if lie.is_next_cycle { SET_UP_SHARE } else { 1.0 };
    let loss = tactics[&SHOT_LOSS_SHARE] * loss_cost(tactics, lie.position);
    let worth = hurry * chance - (1.0 - chance) * loss;
    let stakes = Stakes::new(Topic::Shot, lie.position, direction * speed, 1.0, loss);
    (chance > HOPELESS_CHANCE).then_some(Play {
        is_set_up: lie.is_next_cycle,
        stakes: Some(Stakes { delay, risk: lie.risk, favour: hurry, ..stakes }),
        ..Play::new(command, ball_step, point, cycles, chance, worth)
    })
}
