//! The contract net: announce, bid, award.

use super::{Agenda, Content, Message, Mind, Outcome};

/// A task that this agent has announced.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contract<Payload> {
    skill: usize,
    payload: Option<Payload>,
    deadline: u64,
    /// The bidder, and its bid.
    best: Option<(u8, f64)>,
}

impl<Payload> Contract<Payload> {
    /// A tie goes to the lower number, so that the order of arrival does not matter.
    fn consider(&mut self, bidder: u8, value: f64) {
        if !value.is_nan() && self.best.is_none_or(|(best, most)| value > most || (value == most && bidder < best)) {
            self.best = Some((bidder, value));
        }
    }
}

impl<Payload: Copy> Agenda<Payload> {
    /// Offers a task to all. After `cycles` cycles it goes to the best bidder among this agent and those that the
    /// yellow pages list for the skill. False if this agent's last offer of the skill is still open.
    pub fn announce(&mut self, skill: usize, payload: Option<Payload>, cycles: u64) -> bool {
        if skill >= self.slot_of.len() || self.contracts.iter().any(|contract| contract.skill == skill) {
            return false;
        }
        self.contracts.push(Contract { skill, payload, deadline: self.now.saturating_add(cycles), best: None });
        self.send_within(None, Content::Announcement { skill, payload, cycles_left: cycles }, cycles);
        true
    }

    pub(super) fn take_bid(&mut self, bidder: u8, skill: usize, value: f64) -> Outcome {
        let is_listed = self.who_can(skill).contains(&bidder);
        match self.contracts.iter_mut().find(|contract| contract.skill == skill) {
            Some(contract) if is_listed => contract.consider(bidder, value),
            _ => return Outcome::Ignored,
        }
        Outcome::Accepted
    }

    pub(super) fn award_due_contracts(&mut self, mind: &mut impl Mind<Payload = Payload>) {
        while let Some(index) = self.contracts.iter().position(|contract| contract.deadline <= self.now) {
            let mut contract = self.contracts.remove(index);
            let Contract { skill, payload, .. } = contract;
            if let Some(value) = self.slot(skill).and_then(|_| mind.bid(skill, payload)) {
                contract.consider(self.number, value);
            }
            let award = Content::Award { skill, payload };
            match contract.best {
                Some((best, _)) if best == self.number => self.queues.receive(Message::new(best, Some(best), award)),
                Some((best, _)) => self.send(Some(best), award),
                None => {}
            }
        }
    }
}
