//! A client's time on the pitch: datagrams in, commands out.

use std::fmt::Write;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use anyhow::bail;

use super::agent::{Agent, Gist};
use super::clock::Clock;
use super::histogram::Histogram;
use super::link::{LONGEST_DATAGRAM, Link};
use super::pace::{Action, Beat, Pace, Verdict};
use super::process::Ending;
use super::recording::Recorder;

/// Silence is counted in these ticks, not on the clock, so that a pause of our own is not blamed on the server.
const WATCH_TICK: Duration = Duration::from_secs(1);
/// The server is given up after this many silent ticks, and ten cycles more.
const SILENT_TICKS: u32 = 4;
/// Keeps a wild `server_param` from overflowing the clock.
const LONGEST_CYCLE: Duration = Duration::from_secs(86_400);

/// How often a client in synch mode returns to the runtime.
const RUNTIME_TURN: Duration = Duration::from_millis(400);

const DONE: &str = "(done)";

/// Datagrams that were passed over.
#[derive(Default)]
struct Ignored {
    unreadable: u64,
    foreign: u64,
    repeated: u64,
}

pub(super) struct Session<A: Agent> {
    agent: A,
    /// Such as `abc2 7`, for the log.
    label: String,
    link: Link,
    recorder: Option<Recorder>,
    pace: Pace,
    /// A `see` that came before its `sense_body`.
    held: Option<(Beat, A::Message)>,
    outgoing: String,
    has_heard: bool,
    ignored: Ignored,
    clock: Clock,
    /// When the clock was last read. That is not free, so it is read only for datagrams that set a deadline.
    now: Instant,
    /// The time spent on messages since the last decision, if the log is going to tell of it.
    work: Option<Duration>,
    decisions: Histogram,
}

impl<A: Agent> Session<A> {
    pub(super) fn new(agent: A, label: String, link: Link, recorder: Option<Recorder>) -> Self {
        Self {
            agent,
            label,
            link,
            recorder,
            pace: Pace::new(),
            held: None,
            outgoing: String::new(),
            has_heard: true,
            ignored: Ignored::default(),
            clock: Clock::new(),
            now: Instant::now(),
            work: tracing::enabled!(tracing::Level::INFO).then_some(Duration::ZERO),
            decisions: Histogram::new(),
        }
    }

    /// Plays until the match ends or the server falls silent. `greeting` is what the handshake received.
    pub(super) async fn play(&mut self, server: SocketAddr, greeting: Vec<Vec<u8>>) -> anyhow::Result<Ending> {
        greeting.iter().for_each(|datagram| self.take(datagram));
        self.send_alone(A::OPENING);
        let mut buffer = [0; LONGEST_DATAGRAM];
        let (mut next_tick, mut silent_ticks) = (Instant::now() + WATCH_TICK, 0);
        let mut alarm = std::pin::pin!(tokio::time::sleep_until(next_tick.into()));
        let (mut last_turn, mut has_think) = (Instant::now(), false);
        loop {
            // A server in synch mode sends nothing after `think`, unless this client has kept it waiting too long.
            if !has_think || self.now >= last_turn + RUNTIME_TURN {
                self.drain(&mut buffer)?;
                self.now = self.clock.now();
            }
            if let Some(ending) = self.agent.ending() {
                return Ok(ending);
            }
            let now = self.now;
            if now >= next_tick {
                silent_ticks = if std::mem::take(&mut self.has_heard) { 0 } else { silent_ticks + 1 };
                next_tick = now + WATCH_TICK;
                if WATCH_TICK * silent_ticks >= WATCH_TICK * SILENT_TICKS + self.pace.step * 10 {
                    bail!("the server at {server} has stopped answering");
                }
                if silent_ticks > 0 && !self.pace.has_begun() {
                    self.send_alone(A::OPENING);
                }
            }
            let deadline = self.act(now).map_or(next_tick, |due| due.min(next_tick)).into();
            // In synch mode the next datagram is nearly always moments away. The runtime still gets its turn
            // now and then, to notice signals.
            has_think = self.pace.is_synchronous && now < last_turn + RUNTIME_TURN && self.await_think(&mut buffer)?;
            if has_think {
                continue;
            }
            last_turn = now;
            // Bringing an alarm forward costs a system call, so one that will ring early is left to ring.
            if alarm.is_elapsed() || deadline < alarm.deadline() {
                alarm.as_mut().reset(deadline);
            }
            tokio::select! {
                biased;
                readable = self.link.readable() => readable?,
                () = &mut alarm => {}
            }
        }
    }

    fn drain(&mut self, buffer: &mut [u8]) -> anyhow::Result<()> {
        while let Some((datagram, source)) = self.link.receive(buffer)? {
            self.take_from(datagram, source);
        }
        Ok(())
    }

    /// Waits a moment for the `think` that ends a cycle's datagrams, and takes them all. False if it does not come.
    fn await_think(&mut self, buffer: &mut [u8]) -> anyhow::Result<bool> {
        if !self.link.await_bell()? {
            return Ok(false);
        }
        while let Some((datagram, source)) = self.link.receive(buffer)? {
            self.take_from(datagram, source);
            if datagram.starts_with(b"(think") {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_from(&mut self, datagram: &[u8], source: SocketAddr) {
        if Some(source) == self.link.peer {
            self.take(datagram);
        } else {
            self.ignored.foreign += 1;
        }
    }

    fn take(&mut self, datagram: &[u8]) {
        self.has_heard = true;
        if let Some(recorder) = &mut self.recorder {
            recorder.received(datagram);
        }
        let began = self.work.map(|_| Instant::now());
        let Some(message) = self.agent.parse(datagram) else {
            tracing::debug!("{}: cannot read {}", self.label, crate::soccer::protocol::printable(datagram));
            self.ignored.unreadable += 1;
            return;
        };
        let beat = self.note(&message);
        if matches!(beat, Beat::Cycle { .. } | Beat::Think) {
            self.now = self.clock.now();
        }
        let now = self.now;
        match self.pace.hear(beat, datagram, now) {
            Verdict::Deliver => self.agent.receive(message),
            Verdict::Drop => self.ignored.repeated += 1,
            Verdict::Hold => self.held = Some((beat, message)),
        }
        if let Beat::Cycle { .. } = beat
            && let Some((beat, message)) = self.held.take()
            && self.pace.hear(beat, &[], now) == Verdict::Deliver
        {
            self.agent.receive(message);
        }
        self.work = self.work.zip(began).map(|(work, began)| work + began.elapsed());
    }

    fn note(&mut self, message: &A::Message) -> Beat {
        match A::gist(message) {
            Gist::Beat(beat) => return beat,
            Gist::Parameters(server) => {
                let step = Duration::from_millis(server.simulator_step.unsigned_abs().into());
                self.pace.step = step.saturating_mul(server.slow_down_factor.unsigned_abs()).min(LONGEST_CYCLE);
                self.pace.is_synchronous = server.synch_mode;
                if server.synch_mode {
                    super::wakings::wait_for_a_free_core();
                }
            }
            Gist::Error(reason) => tracing::warn!("{}: the server reports an error: {reason}", self.label),
            Gist::Warning(reason) => tracing::info!("{}: the server warns: {reason}", self.label),
        }
        Beat::Other
    }

    /// Does all that is due, and says when to look again.
    fn act(&mut self, now: Instant) -> Option<Instant> {
        loop {
            match self.pace.next(self.agent.expects_sight(), now) {
                Action::Decide => self.decide(),
                Action::Reassure => self.send_alone(DONE),
                Action::WaitUntil(due) => return Some(due),
                Action::Wait => return None,
            }
        }
    }

    fn decide(&mut self) {
        let began = self.work.map(|_| Instant::now());
        let decision = self.agent.decide();
        if let Some((work, began)) = self.work.as_mut().zip(began) {
            self.decisions.add(std::mem::take(work) + began.elapsed());
        }
        if decision.has_body_command && !self.pace.is_synchronous {
            self.pace.note_body_command(self.clock.now());
        }
        decision.alone.iter().for_each(|command| self.send_alone(command));
        // Writing to memory cannot fail.
        let _ = decision.together.write_to(&mut self.outgoing);
        if self.pace.is_synchronous {
            self.outgoing.push_str(DONE);
        }
        self.send_outgoing();
        self.agent.after_sending(&decision.together);
    }

    fn send_alone(&mut self, command: impl std::fmt::Display) {
        let _ = write!(self.outgoing, "{command}");
        self.send_outgoing();
    }

    fn send_outgoing(&mut self) {
        if let Some(peer) = self.link.peer.filter(|_| !self.outgoing.is_empty()) {
            self.outgoing.push('\0');
            self.link.send_to(self.outgoing.as_bytes(), peer);
            if let Some(recorder) = &mut self.recorder {
                recorder.sent(self.outgoing.as_bytes());
            }
        }
        self.outgoing.clear();
    }
}

impl<A: Agent> Drop for Session<A> {
    fn drop(&mut self) {
        let Ignored { unreadable, foreign, repeated } = self.ignored;
        tracing::info!(
            "{}: {} decisions, median {:.0} µs, 99.9th percentile {:.0} µs; \
             datagrams ignored: {unreadable} unreadable, {foreign} from another address, {repeated} repeated or late",
            self.label,
            self.decisions.count(),
            self.decisions.microseconds_at(0.5),
            self.decisions.microseconds_at(0.999),
        );
    }
}
