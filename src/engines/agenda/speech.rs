//! Speech acts, and the queues that they wait in.

use std::collections::VecDeque;

/// Past this many the oldest message gives way, so that a queue never grows.
pub(super) const QUEUE_LENGTH: usize = 64;

/// What one agent says to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Content<Payload> {
    /// A REQUEST act for the sender, and a REQUESTED act for the receiver.
    Request {
        /// The skill to do.
        skill: usize,
        /// What the receiver's act will carry.
        payload: Option<Payload>,
    },
    /// A SUPPLY_INFO act for the sender, and an INFORMED act for the receiver.
    Information(Payload),
    /// Contract net: a task is on offer.
    Announcement {
        /// The skill to do.
        skill: usize,
        /// What describes the task.
        payload: Option<Payload>,
        /// Cycles from sending to the deadline, so that agents need no common clock.
        cycles_left: u64,
    },
    /// Contract net: an offer to do the task.
    Bid {
        /// The skill that was announced.
        skill: usize,
        /// The highest wins.
        value: f64,
    },
    /// Contract net: the receiver's bid won. It is handled as a request.
    Award {
        /// The skill to do.
        skill: usize,
        /// What the receiver's act will carry.
        payload: Option<Payload>,
    },
}

/// A speech act on its way. Carrying it is up to the program.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Message<Payload> {
    /// The agent that speaks.
    pub sender: u8,
    /// The agent that is meant, or nobody in particular.
    pub receiver: Option<u8>,
    /// What is said.
    pub content: Content<Payload>,
}

impl<Payload> Message<Payload> {
    /// A message, as rebuilt by the receiving end of a channel.
    pub fn new(sender: u8, receiver: Option<u8>, content: Content<Payload>) -> Self {
        Self { sender, receiver, content }
    }

    /// A newer request, bid or award makes an older one for the same skill and agent pointless.
    fn supersedes(&self, older: &Self) -> bool {
        use Content::{Award, Bid, Request};
        self.receiver == older.receiver
            && match (&self.content, &older.content) {
                (Request { skill, .. }, Request { skill: other, .. })
                | (Bid { skill, .. }, Bid { skill: other, .. })
                | (Award { skill, .. }, Award { skill: other, .. }) => skill == other,
                _ => false,
            }
    }
}

/// What became of a speech act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The program took it from the out queue.
    Sent,
    /// It waited in the out queue for too long.
    Expired,
    /// It was received and acted on.
    Accepted,
    /// It was received, and the rules refused it.
    Refused,
    /// It was received to no effect: the agent lacks the skill or makes no bid, or a bid was late.
    Ignored,
}

/// A speech act that was evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Speech<Payload> {
    /// What was said.
    pub message: Message<Payload>,
    /// What became of it.
    pub outcome: Outcome,
}

impl<Payload> Speech<Payload> {
    /// The act's name in the paper, such as `REQUESTED`, or its step of the contract net.
    pub fn name(&self) -> &'static str {
        let is_outgoing = matches!(self.outcome, Outcome::Sent | Outcome::Expired);
        let (outgoing, incoming) = match self.message.content {
            Content::Request { .. } => ("REQUEST", "REQUESTED"),
            Content::Information(_) => ("SUPPLY_INFO", "INFORMED"),
            Content::Announcement { .. } => ("ANNOUNCE", "ANNOUNCED"),
            Content::Bid { .. } => ("BID", "BID_RECEIVED"),
            Content::Award { .. } => ("AWARD", "AWARDED"),
        };
        if is_outgoing { outgoing } else { incoming }
    }
}

/// The paper's Q, and a record of what left it in this cycle.
#[derive(Clone, Debug)]
pub(super) struct Queues<Payload> {
    pub(super) incoming: VecDeque<Message<Payload>>,
    /// Each with the first cycle in which it is too late to send it.
    outgoing: VecDeque<(Message<Payload>, u64)>,
    pub(super) record: VecDeque<Speech<Payload>>,
}

impl<Payload: Copy> Queues<Payload> {
    pub(super) fn new() -> Self {
        Self {
            incoming: VecDeque::with_capacity(QUEUE_LENGTH),
            outgoing: VecDeque::with_capacity(QUEUE_LENGTH),
            record: VecDeque::with_capacity(QUEUE_LENGTH),
        }
    }

    pub(super) fn begin_cycle(&mut self, now: u64) {
        self.record.clear();
        self.outgoing.retain(|&(message, expiry)| {
            if expiry <= now {
                push_bounded(&mut self.record, Speech { message, outcome: Outcome::Expired });
            }
            expiry > now
        });
    }

    pub(super) fn receive(&mut self, message: Message<Payload>) {
        push_bounded(&mut self.incoming, message);
    }

    pub(super) fn send(&mut self, message: Message<Payload>, expiry: u64) {
        match self.outgoing.iter_mut().find(|(older, _)| message.supersedes(older)) {
            Some(older) => *older = (message, expiry),
            None => push_bounded(&mut self.outgoing, (message, expiry)),
        }
    }

    pub(super) fn take(
        &mut self,
        now: u64,
        mut is_wanted: impl FnMut(&Message<Payload>) -> bool,
    ) -> Option<Message<Payload>> {
        let index = self.outgoing.iter().position(|(message, _)| is_wanted(message))?;
        let (mut message, expiry) = self.outgoing.remove(index)?;
        if let Content::Announcement { cycles_left, .. } = &mut message.content {
            *cycles_left = expiry.saturating_sub(now);
        }
        self.note(message, Outcome::Sent);
        Some(message)
    }

    pub(super) fn note(&mut self, message: Message<Payload>, outcome: Outcome) {
        push_bounded(&mut self.record, Speech { message, outcome });
    }
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == QUEUE_LENGTH {
        queue.pop_front();
    }
    queue.push_back(item);
}
