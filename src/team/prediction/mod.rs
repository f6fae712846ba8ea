//! What is likely to happen: races for the ball, the chances of a kick, and what a place is worth in goals.

pub(crate) mod aiming;
pub(crate) mod chase;
mod clearing;
pub(crate) mod contest;
pub(crate) mod correction;
mod inputs;
pub(crate) mod judging;
pub(crate) mod kicking;
pub(crate) mod passing;
pub(crate) mod value;

use contest::{Field, Racers};
use judging::Stakes;
use kicking::Foot;

use crate::soccer::geometry::Vector;
use crate::soccer::protocol::BodyCommand;
use crate::team::model::Models;
use crate::team::vocabulary::{Parameter, Tactics, parameters};
use crate::team::world::World;

parameters! {
    [OnTheBall]
    LEAVE_WHEN_OFFSIDE: YesNo 0.0..=1.0, "Whether a player that was offside at the last kick leaves even a ball at its feet";
    CONTEST_COST: Chance 0.0..=1.0, "The chance that a gentle touch is overridden when an opponent can kick too";
}

/// The worth, in goals, of something that must not be done or cannot be.
pub(crate) const WORTHLESS: f64 = -1.0;
/// Beyond this no kick or tackle reaches the ball.
pub(crate) const WITHIN_PLAY_METRES: f64 = 3.0;
/// An opponent that overrides a touch has the ball in stride, which costs this many times an ordinary loss.
const OVERRIDDEN_LOSSES: f64 = 2.0;

pub(crate) fn all_parameters() -> impl Iterator<Item = &'static Parameter> {
    let lists = [
        value::PARAMETERS,
        contest::PARAMETERS,
        passing::PARAMETERS,
        kicking::PARAMETERS,
        PARAMETERS,
        chase::PARAMETERS,
        judging::PARAMETERS,
        clearing::PARAMETERS,
    ];
    lists.into_iter().flatten().copied()
}

/// What every skill's search starts from. It is worked out once a cycle.
pub(crate) struct Prediction<'a> {
    pub(crate) field: Field<'a>,
    /// The team-mates that a kick or a tackle could go to; none while the ball is out of reach.
    pub(crate) receivers: Racers<'a>,
    /// What the player can do with the ball, if it has it.
    pub(crate) foot: Option<Foot>,
    models: &'a Models,
    seed: u64,
}

impl<'a> Prediction<'a> {
    pub(crate) fn new(world: &'a World, tactics: &'a Tactics, models: &'a Models, seed: u64) -> Self {
        let field = Field::new(world, tactics);
        let receivers = if world.ball_distance() <= WITHIN_PLAY_METRES { field.receivers() } else { Racers::new() };
        let is_barred = world.history.is_marked_offside && tactics.is_on(&LEAVE_WHEN_OFFSIDE);
        let foot = (world.has_ball() && !is_barred).then(|| Foot::new(world, tactics));
        Self { field, receivers, foot, models, seed }
    }
}

/// One thing to do with the ball.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Play {
    pub(crate) command: BodyCommand,
    /// The ball's first step after the command.
    pub(crate) ball_step: Vector,
    /// Where the ball is meant to end up.
    pub(crate) point: Vector,
    pub(crate) cycles: usize,
    pub(crate) receiver: Option<u8>,
    /// The command is only a touch that sets up the kick.
    pub(crate) is_set_up: bool,
    pub(crate) chance: f64,
    /// The goals to expect from it, less those to fear.
    pub(crate) worth: f64,
    /// Of a play that the models can judge.
    pub(crate) stakes: Option<Stakes>,
}

impl Play {
    /// One that is for no team-mate, is no set-up, and that the models do not judge.
    pub(crate) fn new(
        command: BodyCommand,
        ball_step: Vector,
        point: Vector,
        cycles: usize,
        chance: f64,
        worth: f64,
    ) -> Self {
        Self { command, ball_step, point, cycles, receiver: None, is_set_up: false, chance, worth, stakes: None }
    }

    /// Replaces `best` if it is worth more.
    pub(crate) fn contend(self, best: &mut Option<Self>) {
        if best.is_none_or(|best| self.worth > best.worth) {
            *best = Some(self);
        }
    }
}

impl Field<'_> {
    /// Kicks in the same cycle add up, so the harder ours is, the likelier the ball is to go our way.
    pub(crate) fn against_a_rival_kick(&self, mut play: Play) -> Play {
        let world = self.world;
        if world.race.opponent.cycles == 0.0 {
            let cost = value::loss_cost(self.tactics, world.ball.position);
            let softness = 1.0 - play.ball_step.distance(world.ball.velocity) / world.server.ball_accel_max.max(0.1);
            let overridden = self.tactics[&CONTEST_COST] * softness.max(0.0);
            play.chance *= 1.0 - overridden;
            play.worth -= overridden * (play.worth + OVERRIDDEN_LOSSES * cost);
        }
        play
    }
}

/// Makes the logistic curve stand in for the normal one.
pub(crate) const NORMAL_TO_LOGISTIC: f64 = 1.7;

/// Maps a margin, counted in units of its own doubt, to a chance.
pub(crate) fn logistic(margin: f64) -> f64 {
    1.0 / (1.0 + (-margin).exp())
}
