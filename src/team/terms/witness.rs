//! Reads terms against the whole pitch, as a log or the coach has it.

use std::sync::Arc;

use super::{Memory, View};
use crate::engines::fuzzy::Condition;
use crate::soccer::gamelog::Frame;
use crate::soccer::physics::ServerParameters;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::{DECISIVE_STRENGTH, Playbook, Rule, Source, Team};
use crate::team::skills::catalogue;
use crate::team::skills::shape::Brief;
use crate::team::world::World;

/// Follows one team through a match. A viewpoint is 0 for an onlooker, or else the shirt of the player that `Me` is.
#[derive(Clone)]
pub(crate) struct Witness {
    playbook: Arc<Playbook>,
    /// The lines and the roles are the usual ones, since the pitch does not show them.
    brief: Brief,
    /// By viewpoint. There is only the onlooker's unless something differs from player to player.
    minds: Vec<(World, Memory)>,
    before: Frame,
}

impl Witness {
    pub(crate) fn new(
        team: &Team,
        playbook: Arc<Playbook>,
        side: Side,
        server: &ServerParameters,
        is_personal: bool,
    ) -> Self {
        let mind = |number| {
            let mut world = World::new(side, number, false, PlayMode::BeforeKickOff);
            world.server = server.clone();
            (world, Memory::new(&playbook))
        };
        let minds = (0..=if is_personal { 11 } else { 0 }).map(mind).collect();
        Self { brief: Brief::new(team, 1), minds, playbook, before: Frame::default() }
    }

    pub(crate) fn playbook(&self) -> &Arc<Playbook> {
        &self.playbook
    }

    pub(crate) fn world(&self) -> &World {
        &self.minds[0].0
    }

    pub(crate) fn memories(&self) -> impl Iterator<Item = &Memory> {
        self.minds.iter().map(|(_, memory)| memory)
    }

    /// Moves on to the next cycle. Phases go as the rules would have them, if all saw everything.
    pub(crate) fn see(&mut self, frame: &Frame) {
        self.minds.iter_mut().for_each(|(world, _)| world.witness(&self.before, frame));
        self.before.clone_from(frame);
        let playbook = &*self.playbook;
        for viewpoint in 0..self.minds.len() as u8 {
            self.view(viewpoint).watch(playbook.watches.len(), &mut |source| self.sense(source, viewpoint));
        }
        for rule in &playbook.coach_rules {
            if self.holds_for_anybody(rule) {
                self.memories().zip(0..).for_each(|(memory, number)| memory.follow(rule, number));
            }
        }
        for rule in playbook.phasing.iter().map(|index| &playbook.rules[*index]) {
            let holders = self.memories().zip(0..).skip(1).filter(|(_, number)| self.holds(&rule.condition, *number));
            holders.for_each(|(memory, number)| memory.follow(rule, number));
        }
    }

    /// The players on the pitch, or else the onlooker.
    pub(crate) fn viewpoints(&self, is_personal: bool) -> impl Iterator<Item = u8> + Clone {
        let is_playing = |number: &u8| self.world().team_mates.get(*number).is_none_or(|track| !track.is_sent_off);
        (if is_personal { 1..=11 } else { 0..=0 }).filter(is_playing)
    }

    pub(crate) fn holds_for_anybody(&self, rule: &Rule) -> bool {
        self.viewpoints(rule.is_personal).any(|viewpoint| self.holds(&rule.condition, viewpoint))
    }

    pub(crate) fn holds(&self, condition: &Condition, viewpoint: u8) -> bool {
        self.view(viewpoint).strength(condition, &mut |source| self.sense(source, viewpoint)) >= DECISIVE_STRENGTH
    }

    /// One of the playbook's sources; NaN if it is not known.
    pub(crate) fn value(&self, source: usize, viewpoint: u8) -> f64 {
        self.view(viewpoint).value(source, &mut |source| self.sense(source, viewpoint)).unwrap_or(f64::NAN)
    }

    fn view(&self, viewpoint: u8) -> View<'_> {
        let (world, memory) = &self.minds[usize::from(viewpoint)];
        View { playbook: &self.playbook, world, brief: &self.brief, memory: Some(memory), is_own: true }
    }

    fn sense(&self, source: Source, viewpoint: u8) -> Option<f64> {
        let Source::Input(input) = source else { return Some(f64::NAN) };
        Some(catalogue().inputs[input].1.read_early(&self.minds[usize::from(viewpoint)].0, &self.brief, viewpoint))
    }
}
