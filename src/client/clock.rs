//! The time, for a process that reads it just after waking.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// Agrees with `Instant::now`. That goes through the C library, whose pages have left the caches while a client slept.
pub(super) struct Clock {
    first_reading: Duration,
    origin: Instant,
}

fn reading() -> Duration {
    clock_gettime(ClockId::Monotonic).try_into().unwrap_or_default()
}

impl Clock {
    pub(super) fn new() -> Self {
        Self { first_reading: reading(), origin: Instant::now() }
    }

    pub(super) fn now(&self) -> Instant {
        self.origin + reading().saturating_sub(self.first_reading)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_never_behind_the_usual_clock_nor_ahead_by_more_than_it_took_to_start() {
        let before = Instant::now();
        let clock = Clock::new();
        let start_up = before.elapsed();
        std::thread::sleep(Duration::from_millis(2));
        let (earlier, read, later) = (Instant::now(), clock.now(), Instant::now());
        assert!(earlier <= read && read <= later + start_up);
    }
}
