//! Holds the rules of `.tactics` files against what the player believes.

use crate::team::files::{DECISIVE_STRENGTH, Playbook, Source, Team, Weighing};
use crate::team::skills::shape::Brief;
use crate::team::skills::{Candidate, Catalogue, MARK, MarkRules, Reading, Situation, Viewpoint, believed_place};
use crate::team::world::World;

pub(super) struct Judge<'a> {
    pub(super) world: &'a World,
    pub(super) team: &'a Team,
    pub(super) catalogue: &'static Catalogue,
    /// By input: what it is for this player in this cycle, once a rule has asked.
    pub(super) values: &'a mut [Option<f64>],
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
        let value = declared.term.held(match declared.reading {
            Reading::Team(read) => read(world),
            Reading::Own(read) if is_own => read(world),
            Reading::Player(read) => {
                let position = believed_place(world, number).unwrap_or_else(|| brief.home_of(number));
                read(&Viewpoint { world, number, position, tactics: brief.tactics_of(number) })
            }
            _ => return f64::NAN,
        });
        if is_own {
            self.values[input] = Some(value);
        }
        value
    }

    /// An input that is the same for all eleven.
    pub(super) fn shared_input(&mut self, input: usize, brief: &Brief) -> Option<f64> {
        let is_shared = matches!(self.catalogue.inputs[input].1.reading, Reading::Team(_));
        is_shared.then(|| self.early_input(input, self.world.number, brief))
    }

    pub(super) fn feature(&self, feature: usize, situation: &Situation, candidate: &Candidate) -> f64 {
        let feature = &self.catalogue.features[feature];
        feature.term.held((feature.read)(situation, candidate))
    }

    /// The strength that counts for a rule of `number`'s playbook, which holds so far.
    pub(super) fn heed(&mut self, number: u8, rule: usize, strength: f64) -> f64 {
        if strength == 0.0 || (self.muted.is_none() && self.log.is_none()) || !self.shares_rules_with(number) {
            return strength;
        }
        if let Some(log) = &mut self.log {
            let own = log[rule].get_or_insert(0.0);
            *own = own.max(if number == self.world.number { strength } else { 0.0 });
        }
        if self.muted == Some(rule) { 0.0 } else { strength }
    }

    /// How far a rule on marking holds for the present marker. Without a `mark`, it is the most that it could.
    fn marking_strength(&mut self, rule: usize, situation: &Situation, mark: Option<&Candidate>) -> f64 {
        let (marker, playbook) = (self.marker, self.playbook(self.marker));
        playbook.rules[rule].condition.strength(&mut |source| match playbook.sources[source].0 {
            Source::Input(input) => Some(self.early_input(input, marker, situation.brief)),
            Source::Feature { skill: MARK, feature } => mark.map(|mark| self.feature(feature, situation, mark)),
            _ => Some(f64::NAN),
        })
    }
}

/// What a rule of that strength adds to a weight; nothing if it forbids.
pub(super) fn effect(weighing: &Weighing, strength: f64) -> Option<f64> {
    weighing.amount.map(|amount| amount * strength).or((strength < DECISIVE_STRENGTH).then_some(0.0))
}

impl MarkRules for Judge<'_> {
    fn turn_to(&mut self, situation: &Situation, marker: u8) -> Option<f64> {
        self.marker = marker;
        self.live.clear();
        let mut most = None;
        for weighing in self.playbook(marker).by_skill.get(MARK).into_iter().flat_map(|rules| &rules.weighings) {
            let ceiling = self.marking_strength(weighing.rule, situation, None);
            if ceiling > 0.0 {
                self.live.push(*weighing);
                *most.get_or_insert(0.0) += ceiling * weighing.amount.unwrap_or(0.0).max(0.0);
            }
        }
        most
    }

    fn weigh(&mut self, situation: &Situation, mark: &Candidate) -> Option<f64> {
        let effects = (0..self.live.len()).map(|index| {
            let weighing = self.live[index];
            let strength = self.marking_strength(weighing.rule, situation, Some(mark));
            effect(&weighing, self.heed(self.marker, weighing.rule, strength))
        });
        effects.sum()
    }
}
