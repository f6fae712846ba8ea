//! Where a moment lies in the match. All that players and the coach conclude from the clock comes from here.

use crate::soccer::physics::ServerParameters;

/// The lengths of a standard match's parts, in cycles.
const STANDARD_HALF: u32 = 3000;
const STANDARD_NORMAL_TIME: f64 = 6000.0;
const STANDARD_EXTRA_TIME: f64 = 2000.0;
const NEVER: u32 = u32::MAX;

/// The ends of the halves, in cycles.
pub(crate) struct Timetable {
    half: u32,
    pub(crate) normal_end: u32,
    last_end: u32,
}

impl Timetable {
    pub(crate) fn new(server: &ServerParameters) -> Self {
        // The server ignores the clock unless a half has some length.
        if server.half_time <= 0 || server.nr_normal_halfs < 0 {
            return Self { half: NEVER, normal_end: NEVER, last_end: NEVER };
        }
        // It announces its step as it was set, however much it is slowed down.
        let cycles = |seconds: i32| (f64::from(seconds) * 1000.0 / f64::from(server.simulator_step.max(1))) as u32;
        let half = cycles(server.half_time).max(1);
        let normal_end = half.saturating_mul(server.nr_normal_halfs.unsigned_abs());
        let extra = cycles(server.extra_half_time).saturating_mul(server.nr_extra_halfs.max(0).unsigned_abs());
        Self { half, normal_end, last_end: normal_end.saturating_add(extra) }
    }

    /// Whether the last half of normal time has begun.
    pub(crate) fn is_last_half(&self, time: u32) -> bool {
        time >= self.normal_end.saturating_sub(self.half)
    }

    /// 1 and 2 for the halves of normal time, and 3 for extra time.
    pub(crate) fn period(&self, time: u32) -> u8 {
        1 + u8::from(time >= self.normal_end / 2) + u8::from(time >= self.normal_end)
    }

    /// What is left of normal time, or else of extra time, in the cycles of a standard match.
    /// So a rule for the last minutes takes up the same share of a short game as of a full one.
    pub(crate) fn standard_cycles_left(&self, time: u32) -> f64 {
        let (start, end, standard) = match self.normal_end {
            NEVER => return STANDARD_NORMAL_TIME,
            end if time < end => (0, end, STANDARD_NORMAL_TIME),
            end => (end, self.last_end, STANDARD_EXTRA_TIME),
        };
        standard * f64::from(end.saturating_sub(time)) / f64::from((end - start).max(1))
    }

    /// Cycles until the stamina capacity is next refilled, or play ends. With no end, players plan a half ahead.
    pub(crate) fn cycles_to_rest(&self, time: u32) -> u32 {
        match self.normal_end {
            NEVER => STANDARD_HALF,
            end if time < end => self.half - time % self.half,
            _ => self.last_end.saturating_sub(time),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_halves_of(half_time: i32) -> Timetable {
        Timetable::new(&ServerParameters { half_time, ..Default::default() })
    }

    #[test]
    fn the_last_minute_is_the_last_tenth_of_a_match_of_any_length() {
        for seconds in [10, 60, 300, 900] {
            let (timetable, cycles) = (with_halves_of(seconds), 20 * seconds as u32);
            let late = (0..cycles).filter(|time| timetable.standard_cycles_left(*time) <= 600.0).count();
            assert_eq!(late as u32, cycles / 10);
            assert_eq!([0, cycles / 2 - 1, cycles / 2, cycles].map(|time| timetable.period(time)), [1, 1, 2, 3]);
        }
    }

    #[test]
    fn extra_time_has_a_last_minute_of_its_own() {
        let left = [5400, 6000, 7400, 9000].map(|time| with_halves_of(300).standard_cycles_left(time));
        assert_eq!(left, [600.0, 2000.0, 600.0, 0.0]);
    }

    #[test]
    fn an_endless_match_has_no_last_minute() {
        for (timetable, time) in [(with_halves_of(-1), 0), (with_halves_of(-1), 50_000), (with_halves_of(0), 7)] {
            assert_eq!(timetable.standard_cycles_left(time), 6000.0);
            assert_eq!((timetable.period(time), timetable.cycles_to_rest(time)), (1, 3000));
        }
    }
}
