//! When to decide. This holds no socket and reads no clock, so that every ordering of events can be tested.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::{Duration, Instant};

/// In real time, the share of a cycle to wait for a `see` that is due.
const SIGHT_WAIT: f64 = 0.45;
/// In real time, the share of a cycle to wait for speech when no `see` is due.
const SPEECH_WAIT: f64 = 0.05;
/// A command sent within this share of a cycle before the next began may have missed its own.
const LATE_MARGIN: f64 = 0.25;
/// In synch mode, the silence after which a `think` or a `done` is taken as lost. The server waits 1250 ms.
const LOSS_WAIT: Duration = Duration::from_millis(500);
/// In synch mode, how long a `think` without a cycle may wait for its `sense_body`.
const STRAY_THINK_WAIT: Duration = Duration::from_millis(30);
/// A cycle further back than this is no straggler: the clock itself has been set back.
const OLDEST_STRAGGLER: u32 = 100;

/// What a message means for timing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Timing {
    /// `body_commands` is how many the server has carried out so far.
    Cycle {
        time: u32,
        body_commands: u64,
    },
    Sight {
        time: u32,
    },
    Think,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Handling {
    Deliver,
    /// A copy or a straggler.
    Drop,
    /// A `see` that has overtaken its `sense_body`.
    Hold,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum NextStep {
    Decide,
    /// Say `(done)` alone, because the server may still be waiting for it.
    RepeatDone,
    WaitUntil(Instant),
    Wait,
}

struct Cycle {
    time: u32,
    body_commands: u64,
    began: Instant,
    has_sight: bool,
    has_think: bool,
    /// Decided, or given up.
    is_settled: bool,
    /// Whether the socket has been found empty since it began.
    was_current: bool,
    body_command_sent: Option<Instant>,
}

pub(super) struct Pace {
    /// The length of a cycle. The server announces its `simulator_step` without the `slow_down_factor`.
    pub(super) step: Duration,
    pub(super) is_synchronous: bool,
    cycle: Option<Cycle>,
    /// Of the datagram that began it.
    cycle_digest: u64,
    repeat_done_at: Option<Instant>,
}

impl Pace {
    pub(super) fn new() -> Self {
        let step = Duration::from_millis(100);
        Self { step, is_synchronous: false, cycle: None, cycle_digest: 0, repeat_done_at: None }
    }

    pub(super) fn hear(&mut self, timing: Timing, datagram: &[u8], now: Instant) -> Handling {
        match (timing, &mut self.cycle) {
            (Timing::Cycle { time, body_commands }, _) => return self.begin(time, body_commands, datagram, now),
            (Timing::Sight { time }, Some(cycle)) if time > cycle.time => return Handling::Hold,
            (Timing::Sight { time }, Some(cycle)) if time < cycle.time || cycle.has_sight => return Handling::Drop,
            (Timing::Sight { .. }, Some(cycle)) => cycle.has_sight = true,
            (Timing::Sight { .. }, None) => return Handling::Hold,
            (Timing::Think, Some(cycle)) if !cycle.has_think => {
                // If the server's parameters were lost, this cycle may have been answered as in real time.
                if cycle.is_settled && !self.is_synchronous {
                    self.repeat_done_at = Some(now);
                }
                (cycle.has_think, self.is_synchronous) = (true, true);
            }
            (Timing::Think, _) => (self.repeat_done_at, self.is_synchronous) = (Some(now + STRAY_THINK_WAIT), true),
            (Timing::Other, _) => {}
        }
        Handling::Deliver
    }

    fn begin(&mut self, time: u32, body_commands: u64, datagram: &[u8], now: Instant) -> Handling {
        let (mut is_settled, digest) = (false, digest(datagram));
        if let Some(last) = &self.cycle {
            // While the clock is stopped, two cycles may honestly bring the very same text.
            let is_too_soon = if self.is_synchronous {
                !last.has_think && !last.is_settled
            } else {
                now < last.began + self.step / 2
            };
            let is_straggler = (1..=OLDEST_STRAGGLER).contains(&last.time.saturating_sub(time));
            if is_straggler || (is_too_soon && digest == self.cycle_digest) {
                return Handling::Drop;
            }
            // After a backlog nobody knows how much of this cycle is left. And a command that missed its own cycle
            // has taken this one. Either way, sitting out one cycle is the way to never send two in one.
            let is_late = |sent| now < sent + self.step.mul_f64(LATE_MARGIN) && body_commands == last.body_commands;
            is_settled = !self.is_synchronous && (!last.was_current || last.body_command_sent.is_some_and(is_late));
        }
        self.cycle_digest = digest;
        self.repeat_done_at = None;
        self.cycle = Some(Cycle {
            time,
            body_commands,
            began: now,
            has_sight: false,
            has_think: false,
            is_settled,
            was_current: false,
            body_command_sent: None,
        });
        Handling::Deliver
    }

    /// What to do now that the socket is empty. Asking only then is what keeps a client from staying a cycle behind.
    pub(super) fn next(&mut self, expects_sight: bool, now: Instant) -> NextStep {
        if let Some(cycle) = &mut self.cycle {
            cycle.was_current = true;
            if !cycle.is_settled {
                let (is_complete, wait) = if self.is_synchronous {
                    (cycle.has_think, LOSS_WAIT)
                } else {
                    (cycle.has_sight, self.step.mul_f64(if expects_sight { SIGHT_WAIT } else { SPEECH_WAIT }))
                };
                if !is_complete && now < cycle.began + wait {
                    return NextStep::WaitUntil(cycle.began + wait);
                }
                cycle.is_settled = true;
                self.repeat_done_at = self.is_synchronous.then(|| now + LOSS_WAIT);
                return NextStep::Decide;
            }
        }
        match self.repeat_done_at {
            Some(due) if now < due => NextStep::WaitUntil(due),
            Some(_) => {
                self.repeat_done_at = Some(now + LOSS_WAIT);
                NextStep::RepeatDone
            }
            None => NextStep::Wait,
        }
    }

    pub(super) fn has_begun(&self) -> bool {
        self.cycle.is_some()
    }

    pub(super) fn note_body_command(&mut self, now: Instant) {
        if let Some(cycle) = &mut self.cycle {
            cycle.body_command_sent = Some(now);
        }
    }
}

/// Tells a copy of a datagram from another datagram, without keeping the first.
fn digest(datagram: &[u8]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(datagram)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pace with a clock that counts milliseconds.
    struct Bench(Pace, Instant);

    impl Bench {
        fn new(is_synchronous: bool) -> Self {
            Self(Pace { is_synchronous, ..Pace::new() }, Instant::now())
        }

        fn at(&self, milliseconds: u64) -> Instant {
            self.1 + Duration::from_millis(milliseconds)
        }

        fn hear(&mut self, milliseconds: u64, timing: Timing) -> Handling {
            self.0.hear(timing, format!("{timing:?}").as_bytes(), self.at(milliseconds))
        }

        fn next(&mut self, milliseconds: u64, expects_sight: bool) -> NextStep {
            self.0.next(expects_sight, self.at(milliseconds))
        }

        fn decides(&mut self, milliseconds: u64) -> bool {
            self.next(milliseconds, false) == NextStep::Decide
        }
    }

    fn cycle(time: u32) -> Timing {
        Timing::Cycle { time, body_commands: 0 }
    }

    #[test]
    fn real_time_decides_once_on_the_sight_or_at_a_deadline_that_follows_the_step() {
        let mut bench = Bench::new(false);
        bench.hear(0, cycle(1));
        assert_eq!(bench.next(0, true), NextStep::WaitUntil(bench.at(45)));
        bench.hear(1, Timing::Sight { time: 1 });
        assert!(bench.decides(1));
        assert_eq!(bench.next(99, false), NextStep::Wait);
        bench.0.step *= 4;
        bench.hear(400, cycle(2));
        assert_eq!(bench.next(400, false), NextStep::WaitUntil(bench.at(420)));
        assert_eq!(bench.next(400, true), NextStep::WaitUntil(bench.at(580)));
        assert_eq!(bench.next(580, true), NextStep::Decide);
    }

    #[test]
    fn copies_and_stragglers_are_dropped_but_a_stopped_clock_is_not() {
        let mut bench = Bench::new(false);
        assert_eq!(bench.hear(0, cycle(5)), Handling::Deliver);
        assert_eq!(bench.hear(1, Timing::Sight { time: 5 }), Handling::Deliver);
        assert!(bench.decides(1));
        for timing in [cycle(5), cycle(4), Timing::Sight { time: 5 }, Timing::Sight { time: 4 }] {
            assert_eq!(bench.hear(2, timing), Handling::Drop);
        }
        assert!(!bench.decides(50));
        assert_eq!(bench.hear(99, Timing::Sight { time: 6 }), Handling::Hold);
        assert_eq!(bench.hear(100, cycle(5)), Handling::Deliver);
        assert!(bench.decides(110));
    }

    #[test]
    fn real_time_sits_out_one_cycle_after_a_backlog_or_a_late_command() {
        let mut bench = Bench::new(false);
        (1..=20).for_each(|time| _ = bench.hear(2090, cycle(time)));
        assert!(!bench.decides(2099));
        bench.hear(2100, cycle(21));
        assert!(bench.decides(2198));
        bench.0.note_body_command(bench.at(2198));
        bench.hear(2200, cycle(22));
        assert!(!bench.decides(2250));
        bench.hear(2300, cycle(23));
        assert!(bench.decides(2390));
        bench.0.note_body_command(bench.at(2390));
        bench.hear(2400, Timing::Cycle { time: 24, body_commands: 1 });
        assert!(bench.decides(2410), "that command was just in time");
    }

    #[test]
    fn synch_mode_answers_only_the_newest_think() {
        let mut bench = Bench::new(true);
        for timing in [cycle(1), Timing::Think, cycle(2), Timing::Think, cycle(3)] {
            bench.hear(0, timing);
        }
        assert!(!bench.decides(0));
        bench.hear(1, Timing::Think);
        assert!(bench.decides(1));
        assert!(!bench.decides(2));
        assert_eq!(bench.hear(3, cycle(3)), Handling::Deliver);
    }

    #[test]
    fn a_think_that_follows_a_real_time_decision_gets_its_done() {
        let mut bench = Bench::new(false);
        bench.hear(0, cycle(1));
        bench.hear(0, Timing::Sight { time: 1 });
        assert!(bench.decides(0));
        bench.hear(1, Timing::Think);
        assert_eq!(bench.next(1, false), NextStep::RepeatDone);
        assert_eq!(bench.next(1, false), NextStep::WaitUntil(bench.at(501)));
    }

    #[test]
    fn synch_mode_outlives_a_lost_think_done_or_body() {
        let mut bench = Bench::new(true);
        bench.hear(0, cycle(1));
        assert!(!bench.decides(499));
        assert!(bench.decides(500));
        assert_eq!(bench.next(999, false), NextStep::WaitUntil(bench.at(1000)));
        assert_eq!(bench.next(1000, false), NextStep::RepeatDone);
        for timing in [cycle(2), Timing::Think] {
            bench.hear(1001, timing);
        }
        assert!(bench.decides(1001));
        bench.hear(1002, Timing::Think);
        assert_eq!(bench.next(1032, false), NextStep::RepeatDone);
    }
}
