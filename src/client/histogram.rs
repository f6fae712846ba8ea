//! Percentiles of durations, in a fixed space.

use std::time::Duration;

/// So a percentile is too high by at most 9%.
const BUCKETS_PER_DOUBLING: f64 = 8.0;
/// From a microsecond to over a minute.
const BUCKETS: usize = 210;

pub(super) struct Histogram([u64; BUCKETS]);

impl Histogram {
    pub(super) fn new() -> Self {
        Self([0; BUCKETS])
    }

    pub(super) fn add(&mut self, duration: Duration) {
        let bucket = ((duration.as_secs_f64() * 1e6).log2() * BUCKETS_PER_DOUBLING).ceil() as usize;
        self.0[bucket.min(BUCKETS - 1)] += 1;
    }

    pub(super) fn count(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The microseconds that `share` of the durations do not exceed.
    pub(super) fn microseconds_at(&self, share: f64) -> f64 {
        let wanted = (self.count() as f64 * share).ceil() as u64;
        let mut passed = 0;
        let bucket = self.0.iter().position(|count| {
            passed += count;
            passed >= wanted
        });
        (bucket.unwrap_or(BUCKETS - 1) as f64 / BUCKETS_PER_DOUBLING).exp2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_never_too_low_and_at_most_a_bucket_too_high() {
        let mut histogram = Histogram::new();
        (1..=10_000).for_each(|microseconds| histogram.add(Duration::from_micros(microseconds)));
        histogram.add(Duration::ZERO);
        histogram.add(Duration::MAX);
        for (share, exact) in [(0.5, 5000.0), (0.999, 9991.0)] {
            assert!((exact..exact * 1.091).contains(&histogram.microseconds_at(share)));
        }
    }
}
