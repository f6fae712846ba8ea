//! A player whose choices are made outside, by a policy. It sees what the player believes, and nothing else.

use super::Player;
use super::account::Weighed;
use super::overruling::Alternative;
use super::thought::{Decision, Readings};
use crate::soccer::geometry::Angle;
use crate::soccer::physics::body::Leg;
use crate::soccer::protocol::{BodyCommand, Commands};
use crate::team::skills::{Skills, vocabulary};
use crate::team::world::Track;

/// An observation holds the heaviest so many candidates.
pub const MOST_CANDIDATES: usize = 32;

const OWN_NAMES: [&str; 8] = [
    "Own_Velocity_X",
    "Own_Velocity_Y",
    "Body_Degrees",
    "Neck_Degrees",
    "Ball_Velocity_X",
    "Ball_Velocity_Y",
    "Home_X",
    "Home_Y",
];
const TRACK_NAMES: [&str; 6] = ["Known", "X", "Y", "Velocity_X", "Velocity_Y", "Age"];

/// In which cycles a learner is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waking {
    /// In every one.
    Always,
    /// When it believes that it can kick the ball.
    WithTheBall,
}

/// What a learner does in one cycle. Powers go up to 100, and degrees are from the body's heading, clockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Whatever the team's rules choose.
    Rules,
    /// The candidate in this row of the observation.
    Candidate(usize),
    /// A dash of this power and direction.
    Dash(f64, f64),
    /// A turn with this moment.
    Turn(f64),
    /// A kick of this power and direction.
    Kick(f64, f64),
    /// A tackle in this direction.
    Tackle(f64),
    /// A goalie's catch in this direction.
    Catch(f64),
}

/// What a learner believes in a cycle in which it is asked. A number that is unknown is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observation {
    /// By [`Self::belief_names`].
    pub belief: Vec<f32>,
    /// A row for each candidate, by [`Self::feature_names`].
    pub candidates: Vec<f32>,
    /// False in a cycle that is left to the rules unasked. There are then no candidates.
    pub is_awake: bool,
}

impl Observation {
    /// The inputs of the rules, then the player's own motion, and then the other players.
    pub fn belief_names() -> Vec<String> {
        let own = vocabulary().inputs.iter().map(|input| input.name).chain(OWN_NAMES).map(String::from);
        let players = ["Team_Mate", "Opponent"].into_iter().flat_map(|team| (1..=11).map(move |number| (team, number)));
        own.chain(players.flat_map(|(team, number)| TRACK_NAMES.map(|name| format!("{team}_{number}_{name}"))))
            .collect()
    }

    /// The weight that the rules give a candidate, the features that they can read, and a 1 under its skill.
    pub fn feature_names() -> Vec<String> {
        let features = vocabulary().features.iter().map(|(_, feature)| feature.name.to_owned());
        let skills = vocabulary().skills.iter().map(|skill| format!("Is_{}", skill.name));
        std::iter::once("Weight".to_owned()).chain(features).chain(skills).collect()
    }
}

/// A decision of the rules that waits for the learner's word.
#[derive(Clone)]
pub(super) struct Pending {
    decision: Decision,
    /// Each with its features.
    candidates: Vec<(Weighed, Vec<f64>)>,
    inputs: Vec<f64>,
    /// The skills' memories before that decision.
    skills: Skills,
}

fn numbers(values: impl IntoIterator<Item = f64>) -> impl Iterator<Item = f32> {
    values.into_iter().map(|value| if value.is_finite() { value as f32 } else { 0.0 })
}

impl Player {
    /// From now on [`Self::decide`] gives no commands in these cycles, and [`Self::act`] must.
    pub(crate) fn learn_when(&mut self, waking: Waking) {
        self.waking = Some(waking);
    }

    pub(crate) fn is_awake(&self) -> bool {
        self.pending.is_some()
    }

    pub(super) fn wakes(&self) -> bool {
        self.waking.is_some_and(|waking| waking == Waking::Always || self.world.has_ball())
    }

    pub(super) fn lay_out_the_choice(&mut self) {
        let (skills, mut readings) = (self.skills.clone(), Readings::default());
        let (decision, weighed) = self.decide_openly(Some(&mut readings));
        let allowed = weighed.into_iter().zip(readings.features).filter(|(weighed, _)| weighed.weight.is_some());
        let mut candidates: Vec<_> = allowed.collect();
        while candidates.len() > MOST_CANDIDATES {
            let weight = |index: &usize| candidates[*index].0.weight.unwrap_or_default();
            let lightest = (0..candidates.len()).min_by(|one, other| weight(one).total_cmp(&weight(other)));
            candidates.remove(lightest.unwrap_or_default());
        }
        self.ball_worth = decision.intent.play.map(|play| play.worth);
        self.pending = Some(Pending { decision, candidates, inputs: readings.inputs, skills });
    }

    pub(crate) fn observation(&self) -> Observation {
        let (world, home) = (&self.world, self.thought.plan.brief.home_of(self.world.number));
        let mut belief: Vec<f32> = match &self.pending {
            Some(pending) => numbers(pending.inputs.iter().copied()).collect(),
            None => numbers((0..self.catalogue.inputs.len()).map(|input| self.read(input))).collect(),
        };
        let (motion, ball) = (world.me.motion, world.ball.velocity);
        let (body, neck) = (motion.pose.heading.degrees(), world.me.neck.degrees());
        belief.extend(numbers([motion.velocity.x, motion.velocity.y, body, neck, ball.x, ball.y, home.x, home.y]));
        for track @ Track { position, velocity, age, .. } in
            world.team_mates.tracks.iter().chain(&world.opponents.tracks)
        {
            let seen = [1.0, position.x, position.y, velocity.x, velocity.y, f64::from(*age)];
            belief.extend(numbers(if track.is_known() { seen } else { [0.0; TRACK_NAMES.len()] }));
        }
        let mut candidates = Vec::new();
        for (weighed, features) in self.pending.iter().flat_map(|pending| &pending.candidates) {
            candidates.extend(numbers(weighed.weight.into_iter().chain(features.iter().copied())));
            candidates.extend((0..self.catalogue.skills.len()).map(|skill| f32::from(skill == weighed.skill)));
        }
        Observation { belief, candidates, is_awake: self.is_awake() }
    }

    /// This cycle's commands, if the player is awake. The rows past its last candidate repeat the first ones.
    pub(crate) fn act(&mut self, action: Action) -> Option<Commands> {
        let Pending { decision, candidates, skills, .. } = self.pending.take()?;
        let (degrees, power) = (Angle::from_degrees, |power: f64| power.clamp(0.0, self.world.server.maxpower));
        let choice = match action {
            Action::Candidate(row) if !candidates.is_empty() => {
                Alternative::Candidate(&candidates[row % candidates.len()].0)
            }
            Action::Rules | Action::Candidate(_) => return Some(self.carry_out(decision)),
            Action::Dash(push, way) => {
                Alternative::Command(BodyCommand::Dash(Leg { power: power(push), direction: degrees(way) }))
            }
            Action::Turn(moment) => Alternative::Command(BodyCommand::Turn { moment }),
            Action::Kick(push, way) => {
                Alternative::Command(BodyCommand::Kick { power: power(push), direction: degrees(way) })
            }
            Action::Tackle(way) => Alternative::Command(BodyCommand::Tackle { direction: degrees(way), foul: false }),
            Action::Catch(way) => Alternative::Command(BodyCommand::Catch { direction: degrees(way) }),
        };
        self.skills = skills;
        let decision = self.overrule(choice);
        Some(self.carry_out(decision))
    }

    /// The goals that its rules expect of the ball, if it has just had the ball to play.
    pub(crate) fn ball_worth(&self) -> Option<f64> {
        self.ball_worth
    }
}
