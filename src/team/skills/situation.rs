//! All that a skill can read. It can change none of it.

use super::duties::{Duties, MarkRules};
use super::inputs::{MODES, mode};
use super::settings::steering_settings;
use super::shape::Brief;
use super::{Candidate, Intent};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::PlayMode;
use crate::team::model::Topic;
use crate::team::prediction::contest::{Field, Flight, LONGEST_FLIGHT_CYCLES, SET_UP_DELAY};
use crate::team::prediction::judging::Stakes;
use crate::team::prediction::value::loss_cost;
use crate::team::prediction::{Play, Prediction};
use crate::team::steering::{Maps, Steering};
use crate::team::vocabulary::{Parameter, Tactics};
use crate::team::world::{Racer, World};

/// The speed of an ordinary pass, in metres a cycle.
pub(super) const PASS_SPEED: f64 = 2.5;
/// A run goes on to this share of the tolerance, so that the next step of the ball does not start another.
const ARRIVAL_SHARE: f64 = 0.7;

/// What one player believes in one cycle. Its team always attacks toward +x.
pub struct Situation<'a> {
    pub(crate) world: &'a World,
    /// The player's own parameters, as the rules have set them for this cycle.
    pub(crate) tactics: &'a Tactics,
    pub(crate) brief: &'a Brief,
    pub(crate) prediction: Prediction<'a>,
    pub(crate) duties: Duties,
    pub(crate) maps: Maps<'a>,
    seed: u64,
}

impl<'a> Situation<'a> {
    pub(crate) fn new(
        world: &'a World,
        brief: &'a Brief,
        steering: &'a Steering,
        seed: u64,
        rules: &mut impl MarkRules,
    ) -> Self {
        let tactics = brief.tactics_of(world.number);
        let prediction = Prediction::new(world, tactics, &brief.models, seed);
        let maps = steering.maps(steering_settings(tactics));
        let mut situation = Self { world, tactics, brief, prediction, duties: Duties::default(), maps, seed };
        situation.duties = Duties::work_out(&situation, rules);
        situation
    }

    /// The situation of a carrier that believes `world`, and goes by this player's tactics.
    pub(super) fn in_world<'b>(&self, world: &'b World) -> Situation<'b>
    where
        'a: 'b,
    {
        let prediction = Prediction::new(world, self.tactics, &self.brief.models, self.seed);
        let Self { tactics, brief, maps, seed, .. } = *self;
        Situation { world, tactics, brief, prediction, duties: Duties::default(), maps, seed }
    }

    pub(crate) fn field(&self) -> &Field<'a> {
        &self.prediction.field
    }

    /// The value of a parameter in this cycle.
    pub fn parameter(&self, parameter: &Parameter) -> f64 {
        self.tactics.0.get(parameter.index()).copied().or(parameter.term.default).unwrap_or_default()
    }

    /// The player's shirt number.
    pub fn number(&self) -> u8 {
        self.world.number
    }

    /// The player's own seed, for a skill that makes random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Where the player is.
    pub fn position(&self) -> Vector {
        self.world.me.position()
    }

    /// How the player moves, in metres a cycle.
    pub fn velocity(&self) -> Vector {
        self.world.me.motion.velocity
    }

    /// The unit vector of the way that its body faces.
    pub fn facing(&self) -> Vector {
        Vector::polar(1.0, self.world.me.motion.pose.heading)
    }

    /// Its stamina, as a share of a full tank.
    pub fn stamina(&self) -> f64 {
        self.world.me.fitness.stamina / self.world.server.stamina_max.max(1.0)
    }

    /// The state of play, as a label of the input `Mode`, such as `Open_Play` or `Our_Corner`.
    pub fn mode(&self) -> &'static str {
        MODES[mode(self.world) as usize].0
    }

    /// Whether the final whistle has gone.
    pub fn is_match_over(&self) -> bool {
        self.world.referee.mode == PlayMode::TimeOver
    }

    /// Whether the player is as near to its place as it need be.
    pub fn is_home(&self) -> bool {
        self.position().distance(self.legal(self.home())) <= self.place_tolerance()
    }

    /// The player's place in the formation, kept onside.
    pub fn home(&self) -> Vector {
        self.brief.home_of(self.world.number)
    }

    /// Where the ball is.
    pub fn ball(&self) -> Vector {
        self.world.ball.position
    }

    /// How the ball moves, in metres a cycle.
    pub fn ball_velocity(&self) -> Vector {
        self.world.ball.velocity
    }

    /// Whether the ball has been seen or heard of lately enough to play by.
    pub fn knows_ball(&self) -> bool {
        self.world.knows_ball()
    }

    /// Whether the player can kick the ball now, and may.
    pub fn has_ball(&self) -> bool {
        self.world.has_ball()
    }

    /// A candidate that runs to where the player would first reach the ball, if it lacks the ball and may go for it.
    pub fn interception(&self) -> Option<Candidate> {
        let (world, race) = (self.world, &self.world.race);
        let is_free = world.referee.is_open_play() || self.is_restart_taker();
        (is_free && world.may_play_ball() && !world.has_ball() && !world.history.is_marked_offside)
            .then(|| self.run(race.ball_after(race.own_cycles), 0.0))
    }

    /// Whether the ball is ours, or on its way to us.
    pub fn is_attacking(&self) -> bool {
        self.world.is_attacking
    }

    /// The other players of our team that were lately seen or heard of, by shirt number.
    pub fn team_mates(&self) -> impl Iterator<Item = (u8, Vector)> {
        self.world.team_mates.known().map(|track| (track.number, track.position))
    }

    /// The opponents that were lately seen or heard of, by shirt number.
    pub fn opponents(&self) -> impl Iterator<Item = (u8, Vector)> {
        self.world.opponents.known().map(|track| (track.number, track.position))
    }

    /// How one of [`Self::team_mates`] moves, in metres a cycle.
    pub fn team_mate_velocity(&self, number: u8) -> Option<Vector> {
        self.world.team_mates.get(number).filter(|track| track.is_known()).map(|track| track.velocity)
    }

    /// The same for one of [`Self::opponents`].
    pub fn opponent_velocity(&self, number: u8) -> Option<Vector> {
        self.world.opponents.get(number).filter(|track| track.is_known()).map(|track| track.velocity)
    }

    /// `point`, moved back if a player there would be offside.
    pub fn onside(&self, point: Vector) -> Vector {
        self.brief.onside(point)
    }

    /// The goals to expect from having the ball at `point`.
    pub fn value(&self, point: Vector) -> f64 {
        self.field().value(point, 0)
    }

    /// The chance that no opponent cuts out a pass from `start` to `end`.
    pub fn lane_chance(&self, start: Vector, end: Vector) -> f64 {
        self.field().lane_chance(start, end, PASS_SPEED, 0.0, 0.0)
    }

    /// A candidate that kicks the ball toward `target` at `speed` metres a cycle, for one of us to have it there.
    /// There is none unless the player has the ball and can kick it so.
    pub fn kick(&self, target: Vector, speed: f64) -> Option<Candidate> {
        let (field, foot) = (self.field(), self.prediction.foot.as_ref()?);
        let lie = foot.lie_for((target - self.ball()).with_length(1.0), speed)?;
        let (velocity, metres) = ((target - lie.position).with_length(speed), lie.position.distance(target));
        let flight = Flight::within(self.world, lie.position, velocity, LONGEST_FLIGHT_CYCLES, metres);
        let (point, cycles) = (*flight.points().last()?, flight.points().len());
        let delay = if lie.is_next_cycle { self.tactics[&SET_UP_DELAY] } else { 0.0 };
        let threat = field.threat(&flight, cycles, delay, 0.0);
        let (chance, value) = ((1.0 - lie.risk) * threat.safety, field.value(point, cycles));
        let loss = loss_cost(self.tactics, threat.point);
        // The models judge it as a pass to whoever is nearest its end, or as a dribble if that is the kicker.
        let gap = |racer: &&Racer| racer.position.distance(point);
        let nearest = self.prediction.receivers.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let receiver = nearest.filter(|racer| gap(racer) < self.position().distance(point)).map(|racer| racer.number);
        let topic = if receiver.is_some() { Topic::Pass } else { Topic::Dribble };
        let (command, ball_step) = foot.command(self.world, lie, velocity);
        let play = self.prediction.judged(Play {
            receiver,
            is_set_up: lie.is_next_cycle,
            stakes: Some(Stakes { delay, risk: lie.risk, ..Stakes::new(topic, lie.position, velocity, value, loss) }),
            ..Play::new(command, ball_step, point, cycles, chance, chance * value - (1.0 - chance) * loss)
        });
        // That was only a guess at the skill's intent, so nobody is told to receive it and no model learns from it.
        Some(self.play(Play { receiver: None, stakes: None, ..play }))
    }

    /// Runs to `point` at the pace that stamina allows, and does not stop to face the play.
    pub fn run_to(&self, point: Vector) -> Intent {
        Intent::run(point, self.positioning_pace(point), ARRIVAL_SHARE * self.place_tolerance())
    }

    /// Runs to `point` at the pace that stamina allows, as far as the laws let it, and there faces the play.
    pub fn go_to(&self, point: Vector) -> Intent {
        let point = self.legal(point);
        self.take_place(point, self.positioning_pace(point), self.place_tolerance(), 0.0)
    }
}
