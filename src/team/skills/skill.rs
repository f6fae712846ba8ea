//! What a skill is: what it declares, the candidates that it offers, and the intent that comes of one.

use super::inputs::{Input, Reading};
use super::orders::Aim;
use super::set_piece::Call;
use super::{Intent, Situation};
use crate::soccer::geometry::Vector;
use crate::team::prediction::Play;
use crate::team::steering::Activity;
use crate::team::vocabulary::{Parameter, Scope, Term, Unit};
use std::ops::RangeInclusive;

/// The weight that one goal of worth gives a candidate. So a weight of 1 is a tenth of a goal.
pub(crate) const WEIGHT_PER_GOAL: f64 = 10.0;

/// One thing that a player can do. Each player has its own value of the type, which is the skill's memory.
///
/// A skill says what is possible and what it is worth. The team's files decide whether it is done.
/// [The crate's front page](crate) has an example.
pub trait Skill: Send + 'static {
    /// The names that the skill adds to the team's files.
    fn declaration() -> Declaration
    where
        Self: Sized;

    /// Offers what could be done now. A skill that offers nothing is not ready.
    fn offer(&self, situation: &Situation, offers: &mut Offers);

    /// How to go about the candidate that was chosen. By default a kick is made, and any other target is run to.
    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        candidate.play.map_or_else(|| situation.go_to(candidate.target), Intent::from)
    }

    /// Called when one of this skill's candidates is played. It is the only time that the memory can change.
    fn remember(&mut self, _situation: &Situation, _candidate: &Candidate) {}

    /// The skill as it is now, for a copy of the match. With a memory, return `Some(Box::new(self.clone()))`.
    /// By default the copy starts afresh.
    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        None
    }
}

/// Something that rules can read of a candidate.
#[derive(Clone, Copy)]
pub(crate) struct Feature {
    pub(crate) term: Term,
    pub(crate) read: fn(&Situation, &Candidate) -> f64,
}

/// A skill's name, and the words that it brings with it. Each has a unit, a range and a sentence.
#[derive(Clone)]
#[must_use]
pub struct Declaration {
    pub(crate) term: Term,
    pub(crate) parameters: Vec<&'static Parameter>,
    pub(crate) features: Vec<Feature>,
    pub(crate) inputs: Vec<Input>,
    /// How well the player could do it, if it is put out to contract.
    pub(crate) bid: fn(&Situation) -> Option<f64>,
    /// How long a team-mate's request keeps it on the agenda.
    pub(crate) request_cycles: u64,
}

impl Declaration {
    /// A call for the ball is the matter of a moment.
    const REQUEST_CYCLES: u64 = 2;

    /// A skill that files call `name`. `meaning` is one sentence.
    pub fn new(name: &'static str, meaning: &'static str) -> Self {
        Self {
            term: Term::skill(name, meaning),
            parameters: Vec::new(),
            features: Vec::new(),
            inputs: Vec::new(),
            bid: |_| None,
            request_cycles: Self::REQUEST_CYCLES,
        }
    }

    /// Adds numbers that the files can set, and that the skill reads with [`Situation::parameter`].
    pub fn parameters(mut self, parameters: &[&'static Parameter]) -> Self {
        self.parameters.extend(parameters);
        self
    }

    /// Adds something that rules can read of each candidate, as `Skill.Name`.
    pub fn feature(
        self,
        name: &'static str,
        unit: Unit,
        range: RangeInclusive<f64>,
        meaning: &'static str,
        read: fn(&Situation, &Candidate) -> f64,
    ) -> Self {
        self.reads(Term::new(name, unit, range.into_inner(), meaning), read)
    }

    /// Adds something that any rule on a skill can read of the situation.
    pub fn input(
        self,
        name: &'static str,
        unit: Unit,
        range: RangeInclusive<f64>,
        meaning: &'static str,
        read: fn(&Situation) -> f64,
    ) -> Self {
        self.finds(Term::new(name, unit, range.into_inner(), meaning), Reading::Situation(read))
    }

    /// Gives the skill further names.
    pub fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { term: self.term.also(aliases), ..self }
    }

    pub(super) fn reads(mut self, term: Term, read: fn(&Situation, &Candidate) -> f64) -> Self {
        self.features.push(Feature { term: term.scoped(Scope::Search), read });
        self
    }

    pub(super) fn finds(mut self, term: Term, reading: Reading) -> Self {
        self.inputs.push(Input { term: term.scoped(Scope::Search), reading });
        self
    }
}

/// One way to use a skill now: a pass, a place to run to, an opponent to mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate {
    /// Where the ball or the player is to go.
    pub target: Vector,
    /// In goals. A kick's is what the team can expect from it. A run's is what it gains over staying in formation.
    pub worth: f64,
    /// The chance that it comes off.
    pub chance: f64,
    /// What looking ahead adds to its worth. It is 0 unless it has been looked into.
    pub(crate) outlook: f64,
    /// Where the ball or the player is now.
    pub(crate) start: Vector,
    /// The receiver, or the opponent.
    pub(crate) player: Option<u8>,
    pub(crate) play: Option<Play>,
    pub(crate) call: Option<Call>,
}

impl Situation<'_> {
    /// A candidate that takes the player to `target`, for a gain of `worth` goals.
    pub fn run(&self, target: Vector, worth: f64) -> Candidate {
        let start = self.position();
        Candidate { target, worth, chance: 1.0, outlook: 0.0, start, player: None, play: None, call: None }
    }

    pub(super) fn play(&self, play: Play) -> Candidate {
        let Play { point: target, worth, chance, receiver: player, .. } = play;
        Candidate { target, worth, chance, outlook: 0.0, start: self.ball(), player, play: Some(play), call: None }
    }
}

/// What a team-mate asks of this player.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Request {
    pub(crate) sender: u8,
    /// Where a pass is to arrive.
    pub(crate) point: Option<Vector>,
}

/// The candidates of one skill in one cycle.
#[derive(Clone, Debug, Default)]
pub struct Offers {
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) request: Option<Request>,
    pub(crate) wants_spread: bool,
    pub(crate) wants_outlook: bool,
    /// For a skill that carries out orders, what the present one points at.
    pub(crate) aim: Option<Aim>,
    /// What the maps made of it, for traces.
    pub(crate) activity: Option<Activity>,
}

impl Offers {
    /// Adds a candidate. One whose numbers are not finite is left out.
    pub fn push(&mut self, candidate: Candidate) {
        if (candidate.target.x + candidate.target.y + candidate.worth + candidate.chance).is_finite() {
            self.candidates.push(candidate);
        }
    }

    /// Whether some rule tells this skill's candidates apart. If none does, only the best can be played, and a
    /// search may drop the rest.
    pub fn wants_spread(&self) -> bool {
        self.wants_spread
    }

    /// The first of those that are worth most.
    pub(crate) fn best(&self) -> Option<&Candidate> {
        self.candidates.iter().reduce(|best, next| if next.worth > best.worth { next } else { best })
    }

    /// Adds kicks that have yet to be judged.
    pub(super) fn push_kicks(&mut self, situation: &Situation, plays: impl IntoIterator<Item = Play>) {
        for play in plays {
            self.push(situation.play(situation.prediction.judged(play)));
        }
    }
}
