//! Face_Penalty: shadows the dribbler from so near that no shot passes, and takes the ball when a touch lets it.

use super::catch::catching;
use super::duel::chance_of;
use super::duel::saves::{CHASE_CYCLES, best_chase, steps};
use super::duel::strides::dash;
use super::goal_threats::bisector_foot;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::{BodyCommand, PlayMode};
use crate::team::vocabulary::{Tactics, parameters};
use crate::team::world::{Track, World};

parameters! {
    [Penalties]
    SHADOW_METRES: Metres 0.0..=20.0 .or(2.8), "How far from the ball the goalie faces a penalty";
    SHADOW_FURTHEST_METRES: Metres 1.0..=45.0 .or(30.0), "How far it leaves its goal for that";
    SHADOW_LINE_WEIGHT: Share 0.0..=20.0 .or(4.0), "How much more a metre off the line of a shot matters than a metre along it";
    SHADOW_FACING_WEIGHT: Share -5.0..=5.0 .or(-0.5), "The metres along that line that it gives to face the ball, or if negative to stand side-on";
    SHADOW_LEAD_SHARE: Share 0.0..=1.5 .or(1.0), "The share of its present pace that it expects the dribbler to keep";
    POUNCE_CHANCE: Chance 0.0..=1.0 .or(0.7), "The least chance of reaching the ball first for which it leaves that line";
    POUNCE_TACKLE_CHANCE: Chance 0.0..=1.0 .or(0.8), "The least chance for which it tackles a dribbler";
}

/// How much each of the next cycles counts in choosing a step.
const PLAN_WEIGHTS: [f64; 4] = [1.0, 0.8, 0.6, 0.4];
/// The share of that for a cycle in which the taker cannot yet kick.
const EARLY_SHARE: f64 = 0.25;
/// Beyond this distance from its place, the way that the goalie faces is of no account.
const FACING_METRES: f64 = 3.0;
/// An error's cost grows as its square up to about this, and in proportion beyond.
const SMALL_ERROR_METRES: f64 = 0.4;
const KICK_DOUBT_METRES: f64 = 0.04;
/// A ball that the taker needs more cycles than this to reach is loose.
const LOOSE_CYCLES: f64 = 8.0;
const HOPELESS_CHANCE: f64 = 0.05;

#[derive(Default)]
pub(super) struct FacePenalty;

impl Skill for FacePenalty {
    fn declaration() -> Declaration {
        Declaration::new("Face_Penalty", "Shadows the taker in a shoot-out, and goes for the ball when it can be won")
            .parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let world = situation.world;
        if world.is_goalie && world.referee.mode == PlayMode::PenaltyTaken(world.side.other()) && world.knows_ball() {
            offers.push(
                situation
                    .run(shadow_place(world, situation.tactics, expected_ball(world, situation.tactics, 1)).0, 0.0),
            );
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (world, tactics) = (situation.world, situation.tactics);
        let is_loose = world.race.opponent.cycles > LOOSE_CYCLES;
        let (later, step) = best_chase(world);
        let (now, touch) = best_touch(world);
        let command = if now > HOPELESS_CHANCE && now >= later && (is_loose || now >= tactics[&POUNCE_TACKLE_CHANCE]) {
            touch
        } else if later > if is_loose { HOPELESS_CHANCE } else { tactics[&POUNCE_CHANCE] } {
            step
        } else if is_loose && world.is_goal_bound() {
            return situation.chase_ball();
        } else {
            best_shadowing_step(world, tactics)
        };
        Intent::from(command).toward(candidate.target)
    }
}

fn taker(world: &World) -> Option<&Track> {
    let gap = |track: &Track| track.position.distance_squared(world.ball.position);
    world.opponents.known().min_by(|one, other| gap(one).total_cmp(&gap(other)))
}

/// The likeliest way to get at the ball in this cycle, and its chance.
fn best_touch(world: &World) -> (f64, BodyCommand) {
    let (pose, server) = (world.me.motion.pose, &world.server);
    let away = (world.ball.position - pitch::OUR_GOAL).direction() - pose.heading;
    let kick = chance_of(world.athlete().kick_reach - world.ball_distance(), KICK_DOUBT_METRES);
    // A tackle through the taker's back may be whistled, and that gives a goal away.
    let is_through_taker = taker(world).is_some_and(|track| {
        let gap = track.position.distance(track.position.nearest_on_segment(pose.position, world.ball.position));
        gap < 2.0 * server.player_size && track.position.distance(pose.position) < world.ball_distance()
    });
    let fairness = if is_through_taker { 1.0 - server.foul_detect_probability } else { 1.0 };
    let tackle = fairness * ball::tackle_chance(server, pose.to_body(world.ball.position), server.tackle_exponent);
    match catching(world) {
        Some(catch) if kick < 1.0 && tackle < 1.0 - HOPELESS_CHANCE => (1.0, catch),
        _ if kick >= tackle => (kick, BodyCommand::Kick { power: server.maxpower, direction: away }),
        _ => (tackle, BodyCommand::Tackle { direction: Angle::ZERO, foul: false }),
    }
}

/// Where the ball is likely to be: it rolls until the taker has it, and then goes on with the taker.
fn expected_ball(world: &World, tactics: &Tactics, cycles: usize) -> Vector {
    let free_cycles = world.race.opponent.cycles.ceil().min(cycles as f64);
    let taker_step = taker(world).map_or(Vector::ZERO, |track| track.velocity / world.server.player_decay.max(0.1));
    let step = (taker_step + world.ball.velocity.capped(1.0)) * (tactics[&SHADOW_LEAD_SHARE] / 2.0);
    world.race.ball_after(free_cycles) + step * (cycles as f64 - free_cycles)
}

/// The goalie's place on the line that halves the shooting angle, and the unit vector from there to `ball`.
fn shadow_place(world: &World, tactics: &Tactics, ball: Vector) -> (Vector, Vector) {
    let foot = bisector_foot(ball, world.server.goal_width / 2.0);
    let (distance, way) = (ball.distance(foot), (ball - foot).with_length(1.0));
    let depth = (distance - tactics[&SHADOW_METRES]).max(distance / 2.0).min(tactics[&SHADOW_FURTHEST_METRES]);
    (foot + way * depth, way)
}

/// The first step of the short plan that stays nearest to the goalie's place as the ball moves on.
fn best_shadowing_step(world: &World, tactics: &Tactics) -> BodyCommand {
    let free_cycles = (world.race.opponent.cycles.ceil() as usize).min(CHASE_CYCLES);
    let places: [_; PLAN_WEIGHTS.len()] = std::array::from_fn(|index| {
        // What counts is where the ball will be when it can be shot, and that a shot starts a cycle behind the goalie.
        let share = if index < free_cycles.min(PLAN_WEIGHTS.len() - 1) { EARLY_SHARE } else { 1.0 };
        (
            share * PLAN_WEIGHTS[index],
            shadow_place(world, tactics, expected_ball(world, tactics, index.max(free_cycles))),
        )
    });
    let size = |error: f64| (error * error + SMALL_ERROR_METRES * SMALL_ERROR_METRES).sqrt();
    let cost = |index: usize, motion: Motion| {
        let (weight, (place, way)) = places[index];
        let error = motion.pose.position - place;
        let (facing, wish) = (Vector::polar(1.0, motion.pose.heading).dot(way), tactics[&SHADOW_FACING_WEIGHT]);
        let stance = if wish < 0.0 { -wish * facing.abs() } else { wish * (1.0 - facing) };
        let nearness = (1.0 - error.length() / FACING_METRES).max(0.0);
        weight
            * (size(error.dot(way)) + tactics[&SHADOW_LINE_WEIGHT] * size(error.cross(way)) + stance * nearness.sqrt())
    };
    let straight = dash(world, 0.0, 1.0);
    let plan_cost = |first: BodyCommand| {
        let start = world.after(world.me.motion, first);
        let rest = steps(world, start).map(|second| {
            let then = if matches!(second, BodyCommand::TwoLegDash(_)) { straight } else { second };
            let then = if matches!(second, BodyCommand::Turn { moment } if moment != 0.0) { straight } else { then };
            let path =
                std::iter::successors(Some(world.after(start, second)), |motion| Some(world.after(*motion, then)));
            (1..places.len()).zip(path).map(|(index, motion)| cost(index, motion)).sum()
        });
        cost(0, start) + rest.fold(f64::INFINITY, f64::min)
    };
    let costs = steps(world, world.me.motion).map(|command| (plan_cost(command), command));
    costs.min_by(|one, other| one.0.total_cmp(&other.0)).map_or(straight, |(_, command)| command)
}
