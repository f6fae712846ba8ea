//! Tackle: slides in and knocks the ball the most useful way. Hit or miss, it costs ten cycles on the ground.

use super::inputs::{Reading, SHARE};
use super::labels;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::prediction::WITHIN_PLAY_METRES;
use crate::team::prediction::contest::{Flight, LONGEST_FLIGHT_CYCLES};
use crate::team::vocabulary::{Term, Unit, parameters};

parameters! {
    [Blocking]
    FOUL_BEYOND_METRES: Metres 0.0..=120.0, "Beyond this distance from our goal, a player without a card tackles hard and risks a foul";
    NEVER_FOUL: YesNo 0.0..=1.0 .or(0.0), "1 keeps the player from any tackle that could be whistled";
    TACKLE_CLASH_SPEED: MetresPerCycle 0.0..=2.7, "How hard the carrier is expected to kick at the moment of a tackle";
    TACKLE_STRENGTH_WORTH: Goals 0.0..=0.1, "What each metre a cycle of a tackle's push is worth against such a kick";
}

/// To each side of straight ahead.
const DIRECTIONS: i32 = 14;
const STEP_DEGREES: f64 = 12.0;
/// A tackle is too rough to count as a pass in full.
const LOOSE_BALL_SHARE: f64 = 0.7;
/// Two bodies are 0.6 m wide, and an opponent may be misjudged by a little.
const IN_THE_WAY_METRES: f64 = 0.8;

#[derive(Default)]
pub(super) struct Tackle;

impl Skill for Tackle {
    fn declaration() -> Declaration {
        Declaration::new("Tackle", "Slides in")
            .parameters(PARAMETERS)
            .finds(
                Term::new("Tackle_Chance", Unit::Chance, SHARE, "The chance that a tackle now reaches the ball")
                    .labelled(labels::CHANCE),
                Reading::Situation(chance),
            )
            .finds(
                Term::new(
                    "Tackle_Win_Chance",
                    Unit::Chance,
                    SHARE,
                    "The chance that a tackle now wins the ball for our team",
                )
                .labelled(labels::CHANCE),
                Reading::Situation(|situation| {
                    situation.prediction.tackle_win_chance(chance(situation), is_hard(situation))
                }),
            )
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, chance) = (situation.world, chance(situation));
        // In a shoot-out, a tackle that is whistled forfeits the attempt.
        let is_taking_penalty = world.referee.mode == PlayMode::PenaltyTaken(world.side);
        if chance > 0.0 && !world.history.is_marked_offside && !is_taking_penalty {
            offers.push(Candidate { chance, ..situation.run(situation.ball(), 0.0) });
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        slide(situation, is_hard(situation))
    }
}

/// The tackle that knocks the ball the most useful way.
pub(super) fn slide(situation: &Situation, is_hard: bool) -> Intent {
    let (world, field, receivers) = (situation.world, situation.field(), &situation.prediction.receivers);
    let pose = world.me.motion.pose;
    let relative = pose.to_body(world.ball.position);
    let worth = |push: Vector| {
        let velocity = (world.ball.velocity + push).capped(world.server.ball_speed_max);
        let lost = field.weigh_clearance(world.ball.position, velocity, f64::MIN).map_or(0.0, |(.., worth)| worth);
        let flight = Flight::new(world, world.ball.position, velocity, LONGEST_FLIGHT_CYCLES);
        field.reception(&flight, receivers).map_or(lost, |reception| {
            let kept = LOOSE_BALL_SHARE * field.threat(&flight, reception.index, 0.0, 0.0).safety;
            kept * field.value(flight.points()[reception.index], reception.index + 1) + (1.0 - kept) * lost
        })
    };
    // The carrier may kick at the same moment, to either side or away from the tackler, and the two pushes add up.
    let away = (world.ball.position - pose.position).with_length(situation.tactics[&TACKLE_CLASH_SPEED]);
    let kicks = [Vector::ZERO, away.perpendicular(), -away.perpendicular(), away / 2.0];
    let weigh = |direction: Angle| {
        let push =
            Vector::polar(ball::tackle_acceleration(&world.server, relative, direction), pose.heading + direction);
        if world.race.opponent.cycles > 0.0 {
            return worth(push);
        }
        kicks.iter().map(|kick| worth(push + *kick)).sum::<f64>() / kicks.len() as f64
            + situation.tactics[&TACKLE_STRENGTH_WORTH] * push.length()
    };
    let directions = (-DIRECTIONS..=DIRECTIONS).map(|step| Angle::from_degrees(f64::from(step) * STEP_DEGREES));
    let best = directions.map(|direction| (direction, weigh(direction))).max_by(|a, b| a.1.total_cmp(&b.1));
    BodyCommand::Tackle { direction: best.map_or(Angle::ZERO, |(direction, _)| direction), foul: is_hard }.into()
}

fn chance(situation: &Situation) -> f64 {
    if situation.tactics.is_on(&NEVER_FOUL) && is_through_the_carrier(situation) {
        return 0.0;
    }
    reach_chance(situation, is_hard(situation))
}

/// Even a fair tackle may be whistled if an opponent with the ball is in its way.
fn is_through_the_carrier(situation: &Situation) -> bool {
    let (start, ball) = (situation.position(), situation.ball());
    let is_in_the_way = |place: Vector| place.nearest_on_segment(start, ball).distance(place) < IN_THE_WAY_METRES;
    situation.opponents().any(|(_, place)| is_in_the_way(place))
}

pub(super) fn reach_chance(situation: &Situation, is_hard: bool) -> f64 {
    let world = situation.world;
    if world.ball_distance() > WITHIN_PLAY_METRES
        || !world.may_play_ball()
        || !world.referee.is_open_play()
        || world.ball.age > 0
    {
        return 0.0;
    }
    situation.prediction.tackle_chance(is_hard)
}

/// A hard tackle on the carrier reaches further and keeps the tackler on its feet, but may be whistled.
fn is_hard(situation: &Situation) -> bool {
    let world = situation.world;
    let is_far_from_goal = world.ball.position.distance(pitch::OUR_GOAL) > situation.tactics[&FOUL_BEYOND_METRES];
    world.referee.mode == PlayMode::PlayOn
        && world.race.opponent.cycles == 0.0
        && is_far_from_goal
        && !world.me.is_booked
        && !situation.tactics.is_on(&NEVER_FOUL)
}
