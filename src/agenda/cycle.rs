//! The control cycle.

use super::act::{Hold, Slot};
use super::binding::{Attribute, Outputs};
use super::{Agenda, Content, Context, InputSource, Message, Outcome, Skill};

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
        self.now = now;
        self.slots.iter_mut().for_each(|slot| slot.begin_cycle(now));
        self.queues.begin_cycle(now);
        self.hear_news(skills, context);
        self.award_due_contracts(skills, context);
        while let Some(message) = self.queues.incoming.pop_front() {
            let outcome = self.answer(message, skills, context);
            self.queues.note(message, outcome);
        }
        self.settle(skills, context);
        if self.weigh(context) {
            self.settle(skills, context);
        }
        let weights = self.slots.iter().enumerate().filter_map(|(index, slot)| Some((index, slot.act.weight?)));
        self.winner = weights.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(index, _)| index);
        let act = self.slots[self.winner?].act;
        skills[act.skill].execute(context, &act, self);
        Some(act.skill)
    }

    /// Evaluates the speech acts on which the rules have no say, so that every skill's `ready` sees their effect.
    fn hear_news<C: Context<Payload = Payload>>(&mut self, skills: &mut [impl Skill<C>], context: &mut C) {
        for _ in 0..self.queues.incoming.len() {
            let Some(message) = self.queues.incoming.pop_front() else { break };
            let outcome = match message.content {
                Content::Information(information) => {
                    context.inform(message.sender, information);
                    Outcome::Accepted
                }
                Content::Bid { skill, value } => self.take_bid(message.sender, skill, value),
                Content::Request { skill, .. } | Content::Award { skill, .. } if self.refusal(skill).is_none() => {
                    self.answer(message, skills, context)
                }
                _ => {
                    self.queues.incoming.push_back(message);
                    continue;
                }
            };
            self.queues.note(message, outcome);
        }
    }

    fn answer<C>(&mut self, message: Message<Payload>, skills: &mut [impl Skill<C>], context: &mut C) -> Outcome
    where
        C: Context<Payload = Payload>,
    {
        match message.content {
            Content::Request { skill, payload } | Content::Award { skill, payload } => {
                let Some(slot) = self.slot(skill) else { return Outcome::Ignored };
                let expiry = self.now.saturating_add(skills[skill].request_lifetime());
                // The rules judge the request with its act in place, so that they can read what the skill finds.
                let earlier = self.set_request(slot, Some(Hold { expiry, requester: Some(message.sender), payload }));
                if self.refuses(slot, message.sender, skills, context) {
                    self.set_request(slot, earlier);
                    return Outcome::Refused;
                }
                Outcome::Accepted
            }
            Content::Announcement { skill, payload, cycles_left } => {
                let Some(slot) = self.slot(skill) else { return Outcome::Ignored };
                if self.refuses(slot, message.sender, skills, context) {
                    return Outcome::Refused;
                }
                let Some(value) = skills[skill].bid(context, payload) else { return Outcome::Ignored };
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

    fn refusal(&self, skill: usize) -> Option<usize> {
        self.binding.outputs.get(skill)?.refuse
    }

    fn refuses<C>(&mut self, slot: usize, sender: u8, skills: &mut [impl Skill<C>], context: &mut C) -> bool
    where
        C: Context<Payload = Payload>,
    {
        let Some(output) = self.refusal(self.slots[slot].act.skill) else { return false };
        self.settle(skills, context);
        self.slots[slot].act.requester = Some(sender);
        self.evaluator.reset();
        self.output(output, context) > DECISIVE
    }

    /// The paper's recursive removal and expansion. Every act stands before its needs, so one pass reaches the
    /// point at which nothing changes, and the cycle is not spent on expanding.
    fn settle<C: Context<Payload = Payload>>(&mut self, skills: &mut [impl Skill<C>], context: &mut C) {
        for (slot, links) in self.slots.iter_mut().zip(&self.links) {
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
                (slot.is_asked, slot.act.is_ready) = (true, skills[slot.act.skill].ready(context, &slot.act));
            }
            slot.act.is_expanded |= !slot.act.is_ready;
            if slot.act.is_expanded {
                links.needs.iter().for_each(|&need| self.slots[need].act.called += 1);
            }
        }
    }

    /// Applies the rules to every act. True if they purged any.
    fn weigh(&mut self, context: &mut impl Context) -> bool {
        self.evaluator.reset();
        let mut has_purged = false;
        for index in 0..self.slots.len() {
            if !self.slots[index].is_present {
                continue;
            }
            let Outputs { weight, purge, .. } = self.binding.outputs[self.slots[index].act.skill];
            if purge.is_some_and(|output| self.output(output, context) > DECISIVE) {
                self.slots[index].purge();
                has_purged = true;
            } else if self.slots[index].act.is_ready {
                let change = weight.map_or(0.0, |output| self.output(output, context));
                self.slots[index].act.weight = Some(self.slots[index].act.priority + change);
            }
        }
        has_purged
    }

    fn output(&mut self, output: usize, context: &mut impl Context) -> f64 {
        self.evaluator.output(output, &mut |input| match self.binding.inputs[input] {
            Some(InputSource::Context(input)) => context.input(input),
            Some(InputSource::Act { skill, attribute }) => {
                self.slot_of[skill].map_or(0.0, |slot| read(&self.slots[slot], attribute, self.now))
            }
            None => f64::NAN,
        })
    }
}

fn read<Payload>(slot: &Slot<Payload>, attribute: Attribute, now: u64) -> f64 {
    match attribute {
        Attribute::Priority => slot.act.priority,
        Attribute::Age if slot.is_present => now.saturating_sub(slot.act.time) as f64,
        Attribute::Age => 0.0,
        Attribute::Called => slot.act.called.into(),
        Attribute::Ready => u8::from(slot.act.is_ready).into(),
        Attribute::Requester => slot.act.requester.map_or(0.0, f64::from),
    }
}
