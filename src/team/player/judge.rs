//! Holds the rules of `.tactics` files against what the player believes.

use super::exploration::Deviation;
use super::thought::Given;
use crate::engines::fuzzy::Condition;
use crate::team::files::{DECISIVE_STRENGTH, Playbook, Source, Team, Weighing};
use crate::team::skills::shape::Brief;
use crate::team::skills::{Candidate, Catalogue, MARK, MarkRules, Reading, Situation};
use crate::team::terms::{Memory, View};
use crate::team::world::World;

/// What a scale that depends on the candidate is taken to reach at most.
const GREATEST_SCALE: f64 = 1000.0;

pub(super) struct Judge<'a> {
    pub(super) world: &'a World,
    pub(super) team: &'a Team,
    pub(super) catalogue: &'static Catalogue,
    /// By input: what it is for this player in this cycle, once a rule has asked.
    pub(super) values: &'a mut [Option<f64>],
    pub(super) memory: &'a Memory,
    pub(super) deviation: &'a Deviation,
    /// A rule of the player's own playbook that is taken never to fire.
    pub(super) muted: Option<usize>,
    /// For a trace: by rule of the player's own playbook, the most that it held for any of its candidates. It is 0
    /// for a rule that held only for a team-mate, and nothing for one that held for nobody.
    pub(super) log: Option<&'a mut Vec<Option<f64>>>,
    pub(super) marker: u8,
    /// The rules on marking that can fire for that marker.
    pub(super) live: Vec<Weighing>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        given: Given<'a>,
        values: &'a mut [Option<f64>],
        memory: &'a Memory,
        deviation: &'a Deviation,
    ) -> Self {
        let Given { world, team, catalogue, .. } = given;
        Self {
            world,
            team,
            catalogue,
            values,
            memory,
            deviation,
            muted: None,
            log: None,
            marker: world.number,
            live: Vec::new(),
        }
    }

    pub(super) fn playbook(&self, number: u8) -> &'a Playbook {
        self.team.role(number).playbook()
    }

    /// Whether one of the eleven goes by the same rules as this player.
    pub(super) fn shares_rules_with(&self, number: u8) -> bool {
        std::ptr::eq(self.playbook(number), self.playbook(self.world.number))
    }

    /// An input that needs no search, as it is for one of the eleven. Any other is unknown.
    pub(super) fn early_input(&mut self, input: usize, number: u8, brief: &Brief) -> f64 {
        let (world, (_, declared)) = (self.world, &self.catalogue.inputs[input]);
        let is_own = number == world.number || matches!(declared.reading, Reading::Team(_));
        if let Some(value) = self.values[input]
            && is_own
        {
            return value;
        }
        let value = declared.read_early(world, brief, number);
        if is_own {
            self.values[input] = Some(value);
        }
        value
    }

    pub(super) fn early_sense(&mut self, source: Source, number: u8, brief: &Brief) -> f64 {
        if let Source::Input(input) = source { self.early_input(input, number, brief) } else { f64::NAN }
    }

    /// What the terms of one of the eleven are read against.
    pub(super) fn view<'b>(&self, number: u8, brief: &'b Brief) -> View<'b>
    where
        'a: 'b,
    {
        let memory = self.shares_rules_with(number).then_some(self.memory);
        View { playbook: self.playbook(number), world: self.world, brief, memory, is_own: number == self.world.number }
    }

    /// How far a condition of `number`'s playbook holds for that player, before any search.
    pub(super) fn early_strength(&mut self, condition: &Condition, number: u8, brief: &Brief) -> f64 {
        self.view(number, brief).strength(condition, &mut |source| Some(self.early_sense(source, number, brief)))
    }

    pub(super) fn early_value(&mut self, source: usize, number: u8, brief: &Brief) -> f64 {
        self.view(number, brief)
            .value(source, &mut |source| Some(self.early_sense(source, number, brief)))
            .unwrap_or(f64::NAN)
    }

    /// The most that a condition of the player's own playbook could hold for any of the eleven.
    pub(super) fn ceiling(&mut self, condition: &Condition, brief: &Brief) -> f64 {
        let own = self.world.number;
        View { is_own: false, ..self.view(own, brief) }.strength(condition, &mut |source| match source {
            Source::Input(input) if !matches!(self.catalogue.inputs[input].1.reading, Reading::Team(_)) => None,
            _ => Some(self.early_sense(source, own, brief)),
        })
    }

    /// For when what they were worked out from has changed.
    pub(super) fn forget_values(&mut self) {
        self.values.fill(None);
        self.memory.forget_values();
    }

    pub(super) fn feature(&self, feature: usize, situation: &Situation, candidate: &Candidate) -> f64 {
        let feature = &self.catalogue.features[feature];
        feature.term.held((feature.read)(situation, candidate))
    }

    /// The strength that counts for a rule of `number`'s playbook, which holds so far.
    pub(super) fn heed(&mut self, number: u8, rule: usize, strength: f64) -> f64 {
        if strength > 0.0 && self.deviation.silenced.contains(&rule) && self.shares_rules_with(number) {
            return 0.0;
        } else if strength == 0.0 || (self.muted.is_none() && self.log.is_none()) || !self.shares_rules_with(number) {
            return strength;
        }
        if let Some(log) = &mut self.log {
            let own = log[rule].get_or_insert(0.0);
            *own = own.max(if number == self.world.number { strength } else { 0.0 });
        }
        if self.muted == Some(rule) { 0.0 } else { strength }
    }

    /// How far a rule on marking holds for the present marker, and its scale. Without a `mark`, they are the most
    /// that they could be.
    fn marking(&mut self, weighing: &Weighing, situation: &Situation, mark: Option<&Candidate>) -> (f64, Option<f64>) {
        let (marker, view) = (self.marker, self.view(self.marker, situation.brief));
        let senses = &mut |source| match source {
            Source::Feature { skill: MARK, feature } => mark.map(|mark| self.feature(feature, situation, mark)),
            _ => Some(self.early_sense(source, marker, situation.brief)),
        };
        let strength = view.strength(&view.playbook.rules[weighing.rule].condition, senses);
        (strength, weighing.scale.filter(|_| strength > 0.0).map_or(Some(1.0), |scale| view.value(scale, senses)))
    }
}

/// What a rule of that strength adds to a weight; nothing if it forbids.
pub(super) fn effect(weighing: &Weighing, strength: f64, scale: Option<f64>) -> Option<f64> {
    let scale = scale.filter(|scale| !scale.is_nan()).unwrap_or(0.0);
    weighing.amount.map(|amount| amount * scale * strength).or((strength < DECISIVE_STRENGTH).then_some(0.0))
}

impl MarkRules for Judge<'_> {
    fn turn_to(&mut self, situation: &Situation, marker: u8) -> Option<f64> {
        self.marker = marker;
        self.live.clear();
        let mut most = None;
        for weighing in self.playbook(marker).by_skill.get(MARK).into_iter().flat_map(|rules| &rules.weighings) {
            let (ceiling, scale) = self.marking(weighing, situation, None);
            if ceiling > 0.0 {
                self.live.push(*weighing);
                *most.get_or_insert(0.0) +=
                    ceiling * scale.map_or(GREATEST_SCALE, |scale| (scale * weighing.amount.unwrap_or(0.0)).max(0.0));
            }
        }
        most
    }

    fn weigh(&mut self, situation: &Situation, mark: &Candidate) -> Option<f64> {
        let effects = (0..self.live.len()).map(|index| {
            let weighing = self.live[index];
            let (strength, scale) = self.marking(&weighing, situation, Some(mark));
            effect(&weighing, self.heed(self.marker, weighing.rule, strength), scale)
        });
        effects.sum()
    }
}
