//! The memory that a player reads in a cycle, for one that has a process of its own.

use super::Player;
use crate::prefetch::Addresses;
use crate::team::files::FormationSlot;
use crate::team::skills::{ALWAYS_READ, READ_OF_ALL};

/// It is empty until it is noted.
#[derive(Default)]
pub(super) struct Footprint {
    pub(super) every_cycle: Addresses,
    /// What only a cycle with a `see` reads.
    pub(super) seeing: Addresses,
    /// What only a fresh decision reads.
    pub(super) thinking: Addresses,
}

impl Player {
    /// Notes where its memory now lies. `every_cycle` is what the caller reads on its behalf.
    pub(crate) fn note_footprint(&mut self, every_cycle: Addresses) {
        let mut seeing = Addresses::default();
        self.world.note_sight_memory(&mut seeing);
        let (every_cycle, thinking) = (self.read_in_every_cycle(every_cycle), self.read_in_thinking());
        self.footprint = Footprint { every_cycle, seeing: seeing.tidied(), thinking };
    }

    /// Call it on waking.
    pub(crate) fn fetch_footprint(&self) {
        self.footprint.every_cycle.fetch();
    }

    fn read_in_every_cycle(&self, mut addresses: Addresses) -> Addresses {
        let tactics = self.thought.plan.orders.tactics_of(self.world.number);
        for parameter in ALWAYS_READ.iter().copied().flatten() {
            parameter.note_memory(&mut addresses);
            addresses.note(&tactics[parameter]);
        }
        addresses.note(self);
        self.sight.note_memory(&mut addresses);
        self.world.note_memory(&mut addresses);
        self.steering.note_memory(&mut addresses);
        self.thought.agenda.note_speech_memory(&mut addresses);
        addresses.note(self.reports.as_slice());
        addresses.note_pages(self.thought.stalls.as_slice());
        addresses.tidied()
    }

    fn read_in_thinking(&self) -> Addresses {
        let (mut addresses, role) = (Addresses::default(), self.team.role(self.world.number));
        for parameter in READ_OF_ALL.iter().copied().flatten() {
            parameter.note_memory(&mut addresses);
            self.thought.plan.orders.tactics.iter().for_each(|tactics| addresses.note(&tactics[parameter]));
        }
        addresses.note(&*self.team);
        addresses.note_pages(self.team.roles());
        role.playbook().note_memory(&mut addresses);
        for formation in
            [FormationSlot::Attack, FormationSlot::Defence].into_iter().flat_map(|slot| role.formation(slot))
        {
            formation.note_memory(&mut addresses);
        }
        addresses.note(self.catalogue);
        addresses.note_pages(self.catalogue.inputs.as_slice());
        addresses.note_pages(self.catalogue.language.vocabulary.parameters.as_slice());
        addresses.note(self.skills.as_slice());
        self.thought.note_memory(&mut addresses);
        addresses.tidied()
    }
}
