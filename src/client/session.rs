//! A client's time on the pitch: datagrams in, commands out.

use std::fmt;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::bail;
use hdrhistogram::Histogram;

use super::agent::Agent;
use super::link::{LONGEST_DATAGRAM, Link};
use super::notice::Departure;
use super::pace::{Handling, NextStep, Pace, Timing};
use super::recording::RecordingWriter;
use crate::soccer::protocol::{CommandCounts, Message, parse_message, printable};
use crate::system::is_interrupted;

/// Silence is counted in these ticks, not on the clock, so that a pause of our own is not blamed on the server.
const WATCH_TICK: Duration = Duration::from_secs(1);
/// The server is given up after this many silent ticks, and ten cycles more.
const SILENT_TICKS: u32 = 4;
/// Keeps a wild `server_param` from overflowing the clock.
const LONGEST_CYCLE: Duration = Duration::from_secs(86_400);
/// A stray datagram is no news, but so many that cannot be read are.
const MOST_UNREADABLE: u64 = 20;

const DONE: &str = "(done)";

/// Datagrams that were passed over.
#[derive(Default)]
struct Ignored {
    unreadable: u64,
    foreign: u64,
    repeated: u64,
}

impl fmt::Display for Ignored {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { unreadable, foreign, repeated } = self;
        write!(
            out,
            "datagrams ignored: {unreadable} unreadable, {foreign} from another address, {repeated} repeated or late"
        )
    }
}

pub(super) struct Session<A: Agent> {
    agent: A,
    team_name: String,
    /// Such as `abc2 7`, for the log.
    label: String,
    link: Link,
    recorder: Option<RecordingWriter>,
    pace: Pace,
    /// A `see` that came before its `sense_body`.
    held: Option<(Timing, Message)>,
    /// Whether a message has been read since the last tick.
    has_heard: bool,
    ignored: Ignored,
    /// The time spent on messages since the last decision.
    work: Duration,
    decision_microseconds: Histogram<u32>,
}

impl<A: Agent> Session<A> {
    pub(super) fn new(
        agent: A,
        team_name: &str,
        shirt: &str,
        link: Link,
        recorder: Option<RecordingWriter>,
    ) -> anyhow::Result<Self> {
        Ok(Self {
            agent,
            team_name: team_name.to_owned(),
            label: format!("{team_name} {shirt}"),
            link,
            recorder,
            pace: Pace::new(),
            held: None,
            has_heard: true,
            ignored: Ignored::default(),
            work: Duration::ZERO,
            decision_microseconds: Histogram::new(2)?,
        })
    }

    /// Plays until the match ends or the server falls silent. `greeting` is what the handshake received.
    pub(super) fn play(&mut self, server: SocketAddr, greeting: Vec<Vec<u8>>) -> anyhow::Result<Departure> {
        greeting.iter().for_each(|datagram| self.take(datagram));
        self.send(A::OPENING);
        let mut buffer = [0; LONGEST_DATAGRAM];
        let (mut next_tick, mut silent_ticks) = (Instant::now() + WATCH_TICK, 0);
        while !is_interrupted() {
            while let Some((datagram, source)) = self.link.receive(&mut buffer)? {
                if Some(source) == self.link.peer {
                    self.take(datagram);
                } else {
                    self.ignored.foreign += 1;
                }
            }
            if let Some(departure) = self.agent.departure() {
                return Ok(departure);
            }
            let now = Instant::now();
            if now >= next_tick {
                silent_ticks = if std::mem::take(&mut self.has_heard) { 0 } else { silent_ticks + 1 };
                next_tick = now + WATCH_TICK;
                if WATCH_TICK * silent_ticks >= WATCH_TICK * SILENT_TICKS + self.pace.step * 10 {
                    bail!("the server at {server} has stopped answering{}", self.what_was_missed());
                }
                if silent_ticks > 0 && !self.pace.has_begun() {
                    self.send(A::OPENING);
                }
            }
            let deadline = self.act(now).map_or(next_tick, |due| due.min(next_tick));
            self.link.wait(deadline)?;
        }
        Ok(Departure::Stopped)
    }

    /// The end of a sentence, for a client that has never had a cycle.
    fn what_was_missed(&self) -> String {
        if self.pace.has_begun() {
            return String::new();
        }
        format!(", and {} could read nothing of the match ({})", self.label, self.ignored)
    }

    fn take(&mut self, datagram: &[u8]) {
        if let Some(recorder) = &mut self.recorder {
            recorder.received(datagram);
        }
        let now = Instant::now();
        let Some(message) = parse_message(datagram, &self.team_name) else {
            tracing::debug!("{}: cannot read {}", self.label, printable(datagram));
            self.ignored.unreadable += 1;
            if self.ignored.unreadable == MOST_UNREADABLE {
                tracing::warn!(
                    "{} cannot read much that the server sends, such as `{:.80}`",
                    self.label,
                    printable(datagram)
                );
            }
            return;
        };
        let timing = self.note(&message);
        self.has_heard = true;
        match self.pace.hear(timing, datagram, now) {
            Handling::Deliver => self.agent.receive(message),
            Handling::Drop => self.ignored.repeated += 1,
            Handling::Hold => self.held = Some((timing, message)),
        }
        if let Timing::Cycle { .. } = timing
            && let Some((timing, message)) = self.held.take()
            && self.pace.hear(timing, &[], now) == Handling::Deliver
        {
            self.agent.receive(message);
        }
        self.work += now.elapsed();
    }

    fn note(&mut self, message: &Message) -> Timing {
        match message {
            Message::Body(body) => {
                let CommandCounts { kick, dash, turn, catch, moves, tackle, .. } = body.counts;
                let body_commands = [kick, dash, turn, catch, moves, tackle].map(u64::from).iter().sum();
                return Timing::Cycle { time: body.time, body_commands };
            }
            // A coach's cycle begins with what it sees.
            Message::GlobalSee(sight) => return Timing::Cycle { time: sight.time, body_commands: 0 },
            Message::See(sight) => return Timing::Sight { time: sight.time },
            Message::Think => return Timing::Think,
            Message::ServerParameters(server) => {
                let step = Duration::from_millis(server.simulator_step.unsigned_abs().into());
                self.pace.step = step.saturating_mul(server.slow_down_factor.unsigned_abs()).min(LONGEST_CYCLE);
                self.pace.is_synchronous = server.synch_mode;
            }
            Message::Error(reason) => tracing::warn!("{}: the server reports an error: {reason}", self.label),
            Message::Warning(reason) => tracing::info!("{}: the server warns: {reason}", self.label),
            _ => {}
        }
        Timing::Other
    }

    /// Does all that is due, and says when to look again.
    fn act(&mut self, now: Instant) -> Option<Instant> {
        loop {
            match self.pace.next(self.agent.expects_sight(), now) {
                NextStep::Decide => self.decide(),
                NextStep::RepeatDone => self.send(DONE),
                NextStep::WaitUntil(due) => return Some(due),
                NextStep::Wait => return None,
            }
        }
    }

    fn decide(&mut self) {
        let began = Instant::now();
        let decision = self.agent.decide();
        // The histogram grows as need be, so it takes any value.
        let _ =
            self.decision_microseconds.record((std::mem::take(&mut self.work) + began.elapsed()).as_micros() as u64);
        if decision.together.body.is_some() && !self.pace.is_synchronous {
            self.pace.note_body_command(Instant::now());
        }
        decision.alone.iter().for_each(|command| self.send(command));
        let done = if self.pace.is_synchronous { DONE } else { "" };
        self.send(format!("{}{done}", decision.together));
        self.agent.after_sending(&decision.together);
    }

    /// As a datagram of their own.
    fn send(&mut self, commands: impl fmt::Display) {
        let datagram = format!("{commands}\0");
        if let Some(peer) = self.link.peer
            && datagram != "\0"
        {
            self.link.send_to(datagram.as_bytes(), peer);
            if let Some(recorder) = &mut self.recorder {
                recorder.sent(datagram.as_bytes());
            }
        }
    }
}

impl<A: Agent> Drop for Session<A> {
    fn drop(&mut self) {
        let (label, times) = (&self.label, &self.decision_microseconds);
        let (count, [median, slow]) = (times.len(), [0.5, 0.999].map(|share| times.value_at_quantile(share)));
        tracing::info!("{label}: {count} decisions, median {median} µs, 99.9th percentile {slow} µs; {}", self.ignored);
    }
}
