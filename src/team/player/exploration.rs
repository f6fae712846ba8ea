//! What a player does otherwise than its rules say, in the games that rules are learned from.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::account::Weighed;
use super::thought::{DryRun, Given, Readings, Thought};
use crate::soccer::physics::Random;
use crate::team::skills::settings::LINE;
use crate::team::skills::{Candidate, Skill};
use crate::team::vocabulary::Tactics;
use crate::team::world::World;

/// Within this distance of the ball a player's choice is the matter of a moment, and beyond it of a run.
const AT_THE_BALL_METRES: f64 = 2.5;
/// How long a detour lasts, and the chance in each cycle of looking for one: away from the ball, and at it.
const DETOUR_CYCLES: [u32; 2] = [25, 3];
const FORK_CHANCES: [f64; 2] = [0.1, 1.0];
/// Further from the ball than this, what a player does soon stops showing in the play.
const TELLING_METRES: f64 = 10.0;
/// A fork is classed by the first of these that its gap is below. A greater gap is no choice at all.
pub(crate) const GAPS: [f64; 6] = [0.03, 0.1, 0.3, 1.0, 3.0, 6.0];
/// Among one skill's candidates, one that weighs this much less is tried about a third as often.
const CURIOSITY: f64 = 0.15;
/// The chance that a detour is taken. The forks at which it is not are what it is compared with.
pub(crate) const TAKEN_CHANCE: f64 = 0.4;

/// A moment at which a coin chose between the rules' choice and another.
#[derive(Clone, Debug)]
pub(crate) struct Fork {
    pub(crate) kind: ForkKind,
    pub(crate) is_taken: bool,
    /// How many times less often forks are looked for so far from the ball.
    pub(crate) rarity: f64,
    /// By the catalogue's inputs.
    pub(crate) inputs: Vec<f64>,
    /// By the catalogue's features: those of the rules' choice, and of the other.
    pub(crate) features: [Vec<f64>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) struct ForkKind {
    pub(crate) is_at_the_ball: bool,
    pub(crate) is_attacking: bool,
    /// That of the rules' choice, and of the other.
    pub(crate) skills: [u8; 2],
    /// By how much the other weighs less, as an index in `GAPS`.
    pub(crate) gap: u8,
    /// Whether the other is more likely than not to come off.
    pub(crate) is_likely: bool,
}

impl ForkKind {
    pub(crate) fn cycles(self) -> u32 {
        DETOUR_CYCLES[usize::from(self.is_at_the_ball)]
    }
}

/// How readily a kind of fork is tried, from 0 to 1.
pub(crate) type Appetite = Arc<dyn Fn(ForkKind) -> f64 + Send + Sync>;

/// A parameter that is moved for the whole team, or for one of its lines.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Shift {
    pub(crate) parameter: usize,
    pub(crate) step: f64,
    pub(crate) while_attacking: bool,
    pub(crate) line: Option<u8>,
}

impl Shift {
    pub(super) fn concerns(&self, world: &World, tactics: &Tactics) -> bool {
        self.while_attacking == world.is_attacking && self.line.is_none_or(|line| f64::from(line) == tactics[&LINE])
    }
}

#[derive(Clone, Copy, Debug)]
struct Detour {
    skill: usize,
    /// With none, it is any of the skill's candidates.
    candidate: Option<Candidate>,
    weight: f64,
    last_cycle: u32,
}

/// How a player departs from its rules. In an ordinary match it is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Deviation {
    pub(super) shifts: Vec<Shift>,
    /// The rules of its playbook that do not fire.
    pub(super) silenced: Vec<usize>,
    /// Away from the ball, and at it.
    detours: [Option<Detour>; 2],
}

impl Deviation {
    /// What the detours add to a candidate's weight.
    pub(super) fn weight_of(&self, skill: usize, candidate: &Candidate) -> f64 {
        let is_meant =
            |detour: &&Detour| detour.skill == skill && detour.candidate.is_none_or(|it| it.is_like(candidate));
        self.detours.iter().flatten().filter(is_meant).map(|detour| detour.weight).sum()
    }

    pub(super) fn has_detour(&self) -> bool {
        self.detours.iter().any(Option::is_some)
    }
}

fn is_at_the_ball(world: &World) -> bool {
    world.ball_distance() < AT_THE_BALL_METRES
}

#[derive(Clone)]
pub(super) struct Explorer {
    appetite: Appetite,
    random: Random,
    /// That of the last decision.
    pub(super) fork: Option<Fork>,
}

impl Explorer {
    pub(super) fn new(appetite: Appetite, seed: u64) -> Self {
        Self { appetite, random: Random::seed_from_u64(seed), fork: None }
    }

    /// Perhaps makes a fork of the decision that `thought` is about to make.
    pub(super) fn consider(&mut self, thought: &mut Thought, given: Given, skills: &mut [Box<dyn Skill>]) {
        // Any candidate may be tried, so no search drops those that could not be the best.
        thought.searches.iter_mut().for_each(|search| search.offers.wants_spread = true);
        let (world, detours) = (given.world, &mut thought.deviation.detours);
        detours.iter_mut().for_each(|detour| _ = detour.take_if(|detour| world.cycle > detour.last_cycle));
        let slot = usize::from(is_at_the_ball(world));
        let rarity = (world.ball_distance() / TELLING_METRES).powi(2).max(1.0);
        let is_in_play = world.referee.is_open_play() || world.has_ball();
        self.fork = None;
        if !is_in_play || detours[slot].is_some() || self.random.random::<f64>() >= FORK_CHANCES[slot] / rarity {
            return;
        }
        let (mut whole, mut weighed, mut readings) = (thought.clone(), Vec::new(), Readings::default());
        let dry_run = DryRun { weighed: Some(&mut weighed), readings: Some(&mut readings), ..DryRun::default() };
        let decision = whole.decide(given, skills, Some(dry_run));
        Weighed::complete(&mut weighed, &whole, &decision);
        let Some(chosen) = weighed.iter().position(|it| it.is_chosen) else { return };
        let Some((other, kind)) = self.alternative(&weighed, chosen, world) else { return };
        let rules = &given.team.role(world.number).playbook().rules;
        // The top layer's rules are on trial themselves, and a fork is to say what the team below them should do.
        let is_on_trial =
            |index: &usize| weighed[*index].effects.iter().any(|(rule, _)| given.team.is_own(&rules[*rule]));
        if [chosen, other].iter().any(is_on_trial) {
            return;
        }
        let is_taken = self.random.random_bool(TAKEN_CHANCE);
        let Weighed { skill, candidate, .. } = weighed[other];
        // One that is not taken has no weight, but keeps further forks off for as long, so that the two compare fairly.
        thought.deviation.detours[slot] = Some(Detour {
            skill,
            candidate: (candidate.play.is_some() || skill == weighed[chosen].skill).then_some(candidate),
            weight: if is_taken { GAPS[usize::from(kind.gap)] } else { 0.0 },
            last_cycle: world.cycle + kind.cycles() - 1,
        });
        let features = [chosen, other].map(|index| std::mem::take(&mut readings.features[index]));
        self.fork = Some(Fork { kind, is_taken, rarity, inputs: readings.inputs, features });
    }

    /// Draws a candidate from each skill, and then one of those or none.
    fn alternative(&mut self, weighed: &[Weighed], chosen: usize, world: &World) -> Option<(usize, ForkKind)> {
        let (choice, indices) = (&weighed[chosen], Vec::from_iter(0..weighed.len()));
        let mut drawn = Vec::new();
        for group in indices.chunk_by(|one, next| weighed[*one].skill == weighed[*next].skill) {
            let gap = |index: &usize| {
                let Weighed { skill, candidate, weight, .. } = &weighed[*index];
                let is_other = *skill != choice.skill || !candidate.is_like(&choice.candidate);
                choice.weight.zip(*weight).filter(|_| is_other).map(|(best, own)| (*index, best - own))
            };
            let others: Vec<(usize, f64)> = group.iter().filter_map(gap).collect();
            let Ok(&(index, gap)) = others.choose_weighted(&mut self.random, |(_, gap)| (-gap / CURIOSITY).exp())
            else {
                continue;
            };
            let Some(gap) = GAPS.iter().position(|bound| gap < *bound) else { continue };
            let kind = ForkKind {
                is_at_the_ball: is_at_the_ball(world),
                is_attacking: world.is_attacking,
                skills: [choice.skill as u8, weighed[index].skill as u8],
                gap: gap as u8,
                is_likely: weighed[index].candidate.chance >= 0.5,
            };
            drawn.push((index, kind, (self.appetite)(kind)));
        }
        let mut left = self.random.random::<f64>() * drawn.iter().map(|(.., appetite)| appetite).sum::<f64>().max(1.0);
        let is_drawn = |(.., appetite): &(usize, ForkKind, f64)| {
            left -= appetite;
            left < 0.0
        };
        drawn.into_iter().find(is_drawn).map(|(index, kind, _)| (index, kind))
    }
}
