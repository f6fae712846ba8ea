//! What the control cycle asks of an agent.

use super::act::Slot;
use super::binding::Attribute;
use super::{Act, Context, Skill};

/// What rules may do to an act besides weighing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Veto {
    Purge,
    Refuse,
}

/// An agent's skills and beliefs together. One whose skills offer candidates, and that has rules of its own to
/// weigh them, gives the last three.
pub(crate) trait Mind {
    type Payload: Copy;

    fn inform(&mut self, sender: u8, information: Self::Payload);
    fn ready(&mut self, act: &Act<Self::Payload>) -> bool;
    fn bid(&mut self, skill: usize, payload: Option<Self::Payload>) -> Option<f64>;
    fn request_lifetime(&self, skill: usize) -> u64;
    fn input(&mut self, input: usize) -> f64;

    fn may_refuse(&self, _skill: usize) -> bool {
        false
    }

    fn vetoes(&mut self, _veto: Veto, _skill: usize, _acts: &Acts<Self::Payload>) -> bool {
        false
    }

    /// What a ready act's heaviest candidate adds to its weight; nothing if all are forbidden.
    fn merit(&mut self, _skill: usize, _acts: &Acts<Self::Payload>) -> Option<f64> {
        Some(0.0)
    }
}

/// The mind of a program that keeps its skills and its context apart.
pub(super) struct Parts<'a, S, C> {
    pub(super) skills: &'a mut [S],
    pub(super) context: &'a mut C,
}

impl<C: Context, S: Skill<C>> Mind for Parts<'_, S, C> {
    type Payload = C::Payload;

    fn inform(&mut self, sender: u8, information: C::Payload) {
        self.context.inform(sender, information);
    }

    fn ready(&mut self, act: &Act<C::Payload>) -> bool {
        self.skills[act.skill].ready(self.context, act)
    }

    fn bid(&mut self, skill: usize, payload: Option<C::Payload>) -> Option<f64> {
        self.skills[skill].bid(self.context, payload)
    }

    fn request_lifetime(&self, skill: usize) -> u64 {
        self.skills[skill].request_lifetime()
    }

    fn input(&mut self, input: usize) -> f64 {
        self.context.input(input)
    }
}

/// The acts, as rules read them.
pub(crate) struct Acts<'a, Payload> {
    pub(super) slots: &'a [Slot<Payload>],
    pub(super) slot_of: &'a [Option<usize>],
    pub(super) now: u64,
}

impl<Payload> Acts<'_, Payload> {
    /// 0 for a skill that the agent lacks.
    pub(crate) fn read(&self, skill: usize, attribute: Attribute) -> f64 {
        let Some(slot) = self.slot_of[skill].map(|slot| &self.slots[slot]) else { return 0.0 };
        match attribute {
            Attribute::Priority => slot.act.priority,
            Attribute::Age if slot.is_present => self.now.saturating_sub(slot.act.time) as f64,
            Attribute::Age => 0.0,
            Attribute::Called => slot.act.called.into(),
            Attribute::Ready => u8::from(slot.act.is_ready).into(),
            Attribute::Requester => slot.act.requester.map_or(0.0, f64::from),
        }
    }
}
