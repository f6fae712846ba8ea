//! The agenda's contents, and what skills and the program can do to them between cycles.

use std::sync::Arc;

use super::act::{Hold, Slot};
use super::contract::Contract;
use super::speech::Queues;
use super::{Act, Binding, Content, Definition, Message, Speech};
use crate::engines::fuzzy::Evaluator;

const DEFAULT_MESSAGE_LIFETIME: u64 = 5;

/// What never changes about a slot.
#[derive(Clone, Debug)]
pub(super) struct Links {
    pub(super) is_initial: bool,
    /// The slots that it needs, all later than itself.
    pub(super) needs: Vec<usize>,
}

/// One agent's acts and message queues. Once it is made, nothing that it does allocates.
#[derive(Clone, Debug)]
pub struct Agenda<Payload> {
    pub(super) number: u8,
    pub(super) now: u64,
    /// One for each of the agent's skills, each before those that it needs.
    pub(super) slots: Vec<Slot<Payload>>,
    pub(super) links: Arc<[Links]>,
    /// By skill.
    pub(super) slot_of: Vec<Option<usize>>,
    /// By skill, the team-mates that have it.
    yellow_pages: Arc<[Vec<u8>]>,
    pub(super) binding: Arc<Binding>,
    pub(crate) evaluator: Evaluator,
    pub(super) queues: Queues<Payload>,
    message_lifetime: u64,
    /// At most one a skill.
    pub(super) contracts: Vec<Contract<Payload>>,
    pub(super) winner: Option<usize>,
}

impl<Payload: Copy> Agenda<Payload> {
    /// The agenda of agent `number`. `team` gives the number of each name that the yellow pages may use.
    pub fn new(definition: &Definition, number: u8, team: &[(u8, &str)]) -> Self {
        let skill_count = definition.binding.outputs.len();
        let mut slot_of = vec![None; skill_count];
        for (slot, declaration) in definition.skills.iter().enumerate() {
            slot_of[declaration.skill] = Some(slot);
        }
        let links = definition.skills.iter().map(|declaration| {
            let needs = declaration.needs.iter().filter_map(|&(skill, _)| slot_of[skill]).collect();
            Links { is_initial: definition.initial_skills.contains(&declaration.skill), needs }
        });
        let mut yellow_pages = vec![Vec::new(); skill_count];
        for &(mate, name) in team.iter().filter(|&&(mate, _)| mate != number) {
            let pages = definition.yellow_pages.iter().filter(|page| page.is_about(mate, name));
            for &skill in pages.flat_map(|page| &page.skills) {
                if !yellow_pages[skill].contains(&mate) {
                    yellow_pages[skill].push(mate);
                }
            }
        }
        Self {
            number,
            now: 0,
            slots: definition.skills.iter().map(|skill| Slot::new(skill.skill, skill.priority.value)).collect(),
            links: links.collect(),
            slot_of,
            yellow_pages: yellow_pages.into(),
            binding: definition.binding.clone(),
            evaluator: Evaluator::new(definition.rules()),
            queues: Queues::new(),
            message_lifetime: DEFAULT_MESSAGE_LIFETIME,
            contracts: Vec::with_capacity(skill_count),
            winner: None,
        }
    }

    /// Sets for how many cycles a message may wait to be sent, counting the one in which it is queued. It starts at 5.
    pub fn set_message_lifetime(&mut self, cycles: u64) {
        self.message_lifetime = cycles;
    }

    /// Keeps a DO act in the agenda for the next `cycles` cycles. False if the agent lacks the skill.
    pub fn insert(&mut self, skill: usize, payload: Option<Payload>, cycles: u64) -> bool {
        let Some(slot) = self.slot(skill) else { return false };
        let expiry = self.now.saturating_add(cycles).saturating_add(1);
        self.slots[slot].inserted = Some(Hold { expiry, requester: None, payload });
        true
    }

    /// Ends the insertion of a skill and any request for it. Its act stays only if another needs it.
    pub fn withdraw(&mut self, skill: usize) {
        if let Some(slot) = self.slot(skill) {
            (self.slots[slot].inserted, self.slots[slot].requested) = (None, None);
        }
    }

    /// The team-mates that the yellow pages list for a skill.
    pub fn who_can(&self, skill: usize) -> &[u8] {
        self.yellow_pages.get(skill).map_or(&[], Vec::as_slice)
    }

    /// Queues a REQUEST act. False, and nothing is queued, unless the yellow pages list the skill for that agent.
    pub fn request(&mut self, agent: u8, skill: usize, payload: Option<Payload>) -> bool {
        let is_listed = self.who_can(skill).contains(&agent);
        if is_listed {
            self.send(Some(agent), Content::Request { skill, payload });
        }
        is_listed
    }

    /// Queues a REQUEST act for whoever hears it.
    pub(crate) fn request_of_all(&mut self, skill: usize, payload: Option<Payload>) {
        self.send(None, Content::Request { skill, payload });
    }

    /// Queues a SUPPLY_INFO act, for one agent or for all.
    pub fn supply_information(&mut self, agent: Option<u8>, information: Payload) {
        self.send(agent, Content::Information(information));
    }

    /// Takes in a message for the next cycle. One from this agent, or meant for another, is dropped.
    pub fn receive(&mut self, message: Message<Payload>) {
        if message.sender != self.number && message.receiver.is_none_or(|receiver| receiver == self.number) {
            self.queues.receive(message);
        }
    }

    /// Takes the oldest message from the out queue.
    pub fn next_message(&mut self) -> Option<Message<Payload>> {
        self.next_message_where(|_| true)
    }

    /// Takes the oldest wanted message from the out queue, for a channel too narrow to carry all.
    pub fn next_message_where(&mut self, is_wanted: impl FnMut(&Message<Payload>) -> bool) -> Option<Message<Payload>> {
        self.queues.take(self.now, is_wanted)
    }

    /// The DO acts of the last cycle, goals before their needs, with those that were purged in it.
    pub fn acts(&self) -> impl Iterator<Item = &Act<Payload>> {
        self.slots.iter().filter(|slot| slot.is_present || slot.act.is_purged).map(|slot| &slot.act)
    }

    /// The act that the last cycle executed.
    pub fn winner(&self) -> Option<&Act<Payload>> {
        self.winner.map(|slot| &self.slots[slot].act)
    }

    /// The speech acts evaluated since the last cycle began.
    pub fn speech(&self) -> impl Iterator<Item = &Speech<Payload>> {
        self.queues.record.iter()
    }

    /// The rules as the last cycle left them: those that fired, and the inputs that were read.
    pub fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    pub(crate) fn has_skill(&self, skill: usize) -> bool {
        self.slot(skill).is_some()
    }

    pub(super) fn slot(&self, skill: usize) -> Option<usize> {
        *self.slot_of.get(skill)?
    }

    pub(super) fn send(&mut self, receiver: Option<u8>, content: Content<Payload>) {
        self.send_within(receiver, content, self.message_lifetime);
    }

    pub(super) fn send_within(&mut self, receiver: Option<u8>, content: Content<Payload>, cycles: u64) {
        self.queues.send(Message::new(self.number, receiver, content), self.now.saturating_add(cycles));
    }
}
