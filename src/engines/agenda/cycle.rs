//! The control cycle.

use super::act::Hold;
use super::mind::Parts;
use super::{Acts, Agenda, Content, Context, InputSource, Message, Mind, Outcome, Skill, Veto};

/// A purge or refusal needs an output above 0, by more than the rounding error of a symmetric label's centroid.
const DECISIVE: f64 = 1e-9;

impl<Payload: Copy> Agenda<Payload> {
    /// Runs one control cycle: evaluates every speech act that was received, removes and expands acts until nothing
    /// changes, and executes the ready act of the greatest weight. Returns its skill, or nothing if none was ready.
    ///
    /// `now` counts cycles, and must not go back. `skills` is in the order of the names that the definition was
    /// loaded with.
    ///
    /// # Panics
    /// If `skills` is shorter than that list of names.
    pub fn cycle<C>(&mut self, now: u64, skills: &mut [impl Skill<C>], context: &mut C) -> Option<usize>
    where
        C: Context<Payload = Payload>,
    {
        self.begin(now);
        self.choose(&mut Parts { skills, context });
        let act = *self.winner()?;
        skills[act.skill].execute(context, &act, self);
        Some(act.skill)
    }

    /// Starts a cycle that [`choose`](Self::choose) ends.
    pub(crate) fn begin(&mut self, now: u64) {
        self.now = now;
        self.queues.begin_cycle(now);
        self.slots.iter_mut().for_each(|slot| slot.begin_cycle(now));
    }

    /// Evaluates the INFORMED acts ahead of the rest, for an agent that must know them before it has a mind to ask.
    pub(crate) fn take_information(&mut self, mut inform: impl FnMut(u8, Payload)) {
        while let Some(index) =
            self.queues.incoming.iter().position(|message| matches!(message.content, Content::Information(_)))
            && let Some(message @ Message { content: Content::Information(information), .. }) =
                self.queues.incoming.remove(index)
        {
            inform(message.sender, information);
            self.queues.note(message, Outcome::Accepted);
        }
    }

    /// Finds the cycle's winner, and leaves it to the caller to execute.
    pub(crate) fn choose(&mut self, mind: &mut impl Mind<Payload = Payload>) {
        self.hear_news(mind);
        self.award_due_contracts(mind);
        while let Some(message) = self.queues.incoming.pop_front() {
            let outcome = self.answer(message, mind);
            self.queues.note(message, outcome);
        }
        self.settle(mind);
        if self.weigh(mind) {
            self.settle(mind);
        }
        let weights = self.slots.iter().enumerate().filter_map(|(index, slot)| Some((index, slot.act.weight?)));
        self.winner = weights.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(index, _)| index);
    }

    /// Evaluates the speech acts on which the rules have no say, so that every skill's `ready` sees their effect.
    fn hear_news(&mut self, mind: &mut impl Mind<Payload = Payload>) {
        for _ in 0..self.queues.incoming.len() {
            let Some(message) = self.queues.incoming.pop_front() else { break };
            let outcome = match message.content {
                Content::Information(information) => {
                    mind.inform(message.sender, information);
                    Outcome::Accepted
                }
                Content::Bid { skill, value } => self.take_bid(message.sender, skill, value),
                Content::Request { skill, .. } | Content::Award { skill, .. } if !self.may_refuse(skill, mind) => {
                    self.answer(message, mind)
                }
                _ => {
                    self.queues.incoming.push_back(message);
                    continue;
                }
            };
            self.queues.note(message, outcome);
        }
    }

    fn answer(&mut self, message: Message<Payload>, mind: &mut impl Mind<Payload = Payload>) -> Outcome {
        match message.content {
            Content::Request { skill, payload } | Content::Award { skill, payload } => {
                let Some(slot) = self.slot(skill) else { return Outcome::Ignored };
                let expiry = self.now.saturating_add(mind.request_lifetime(skill));
                // The rules judge the request with its act in place, so that they can read what the skill finds.
                let earlier = self.set_request(slot, Some(Hold { expiry, requester: Some(message.sender), payload }));
                if self.refuses(slot, message.sender, mind) {
                    self.set_request(slot, earlier);
                    return Outcome::Refused;
                }
                Outcome::Accepted
            }
            Content::Announcement { skill, payload, cycles_left } => {
                let Some(slot) = self.slot(skill) else { return Outcome::Ignored };
                if self.refuses(slot, message.sender, mind) {
                    return Outcome::Refused;
                }
                let Some(value) = mind.bid(skill, payload) else { return Outcome::Ignored };
                self.send_within(Some(message.sender), Content::Bid { skill, value }, cycles_left);
                Outcome::Accepted
            }
            Content::Information(_) | Content::Bid { .. } => Outcome::Ignored,
        }
    }

    fn set_request(&mut self, slot: usize, request: Option<Hold<Payload>>) -> Option<Hold<Payload>> {
        self.slots[slot].is_asked = false;
        std::mem::replace(&mut self.slots[slot].requested, request)
    }

    fn may_refuse(&self, skill: usize, mind: &impl Mind) -> bool {
        let outputs = self.binding.outputs.get(skill);
        outputs.is_some_and(|outputs| outputs.vetoes[Veto::Refuse as usize].is_some() || mind.may_refuse(skill))
    }

    fn refuses(&mut self, slot: usize, sender: u8, mind: &mut impl Mind<Payload = Payload>) -> bool {
        let skill = self.slots[slot].act.skill;
        if !self.may_refuse(skill, mind) {
            return false;
        }
        self.settle(mind);
        self.slots[slot].act.requester = Some(sender);
        self.evaluator.reset();
        self.vetoes(Veto::Refuse, skill, mind)
    }

    fn vetoes(&mut self, veto: Veto, skill: usize, mind: &mut impl Mind<Payload = Payload>) -> bool {
        let output = self.binding.outputs[skill].vetoes[veto as usize];
        output.is_some_and(|output| self.output(output, mind) > DECISIVE) || mind.vetoes(veto, skill, &self.readable())
    }

    fn readable(&self) -> Acts<'_, Payload> {
        Acts { slots: &self.slots, slot_of: &self.slot_of, now: self.now }
    }

    /// The paper's recursive removal and expansion. Every act stands before its needs, so one pass reaches the
    /// point at which nothing changes, and the cycle is not spent on expanding.
    fn settle(&mut self, mind: &mut impl Mind<Payload = Payload>) {
        for (slot, links) in self.slots.iter_mut().zip(self.links.iter()) {
            let reasons = [links.is_initial, slot.inserted.is_some(), slot.requested.is_some()];
            slot.act.called = reasons.into_iter().map(u32::from).sum();
        }
        for (index, links) in self.links.iter().enumerate() {
            let slot = &mut self.slots[index];
            if slot.act.is_purged {
                continue;
            }
            slot.show_holds();
            if slot.act.called == 0 {
                slot.leave();
                continue;
            }
            if !slot.is_present {
                (slot.is_present, slot.act.time) = (true, self.now);
            }
            if !slot.is_asked {
                (slot.is_asked, slot.act.is_ready) = (true, mind.ready(&slot.act));
            }
            slot.act.is_expanded |= !slot.act.is_ready;
            if slot.act.is_expanded {
                links.needs.iter().for_each(|&need| self.slots[need].act.called += 1);
            }
        }
    }

    /// Applies the rules to every act. True if they purged any.
    fn weigh(&mut self, mind: &mut impl Mind<Payload = Payload>) -> bool {
        self.evaluator.reset();
        let mut has_purged = false;
        for index in 0..self.slots.len() {
            if !self.slots[index].is_present {
                continue;
            }
            let skill = self.slots[index].act.skill;
            if self.vetoes(Veto::Purge, skill, mind) {
                self.slots[index].purge();
                has_purged = true;
            } else if self.slots[index].act.is_ready {
                let change = self.binding.outputs[skill].weight.map_or(0.0, |output| self.output(output, mind));
                let merit = mind.merit(skill, &self.readable());
                self.slots[index].act.weight = merit.map(|merit| self.slots[index].act.priority + change + merit);
            }
        }
        has_purged
    }

    fn output(&mut self, output: usize, mind: &mut impl Mind) -> f64 {
        let acts = Acts { slots: &self.slots, slot_of: &self.slot_of, now: self.now };
        self.evaluator.output(output, &mut |input| match self.binding.inputs[input] {
            Some(InputSource::Context(input)) => mind.input(input),
            Some(InputSource::Act { skill, attribute }) => acts.read(skill, attribute),
            None => f64::NAN,
        })
    }
}
