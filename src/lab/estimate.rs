//! A measured figure with its 95% interval, and what it says of two teams.

use std::fmt;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The two-sided 95% point of the normal distribution.
const NORMAL_95: f64 = 1.959964;

/// How one team compares with another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Better,
    Worse,
    /// A sequential test has ruled out a difference of the size that it looked for.
    Close,
    Unclear,
}

impl Verdict {
    pub(crate) fn of(lead: Option<Estimate>) -> Self {
        match lead.and_then(|lead| lead.interval) {
            Some([low, _]) if low > 0.0 => Self::Better,
            Some([_, high]) if high < 0.0 => Self::Worse,
            _ => Self::Unclear,
        }
    }

    /// A sentence without its end. `evidence` is what was played, such as "games".
    pub(crate) fn in_words(self, [first, second]: [&str; 2], evidence: &str) -> String {
        match self {
            Self::Better => format!("{first} is better than {second}"),
            Self::Worse => format!("{first} is worse than {second}"),
            Self::Close => format!("{first} and {second} are close"),
            Self::Unclear => format!("These {evidence} do not tell {first} from {second}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub(crate) mean: f64,
    /// Nothing if there are too few samples to tell their spread.
    pub(crate) interval: Option<[f64; 2]>,
}

impl Estimate {
    /// Student's interval, for a standard `error` that was found with so many degrees of `freedom`.
    pub(crate) fn around(mean: f64, error: f64, freedom: usize) -> Self {
        let reach = StudentsT::new(0.0, 1.0, freedom as f64).ok().map(|student| student.inverse_cdf(0.975) * error);
        Self { mean, interval: reach.map(|reach| [mean - reach, mean + reach]) }
    }

    pub(crate) fn of(samples: &[f64]) -> Option<Self> {
        Self::with_least_error(samples, 0.0)
    }

    /// Equal scores have no spread, but do not make the mean certain: one of them might well have been 1 more.
    pub(crate) fn of_scores(scores: &[f64]) -> Option<Self> {
        Self::with_least_error(scores, 1.0 / scores.len() as f64)
    }

    fn with_least_error(samples: &[f64], least: f64) -> Option<Self> {
        let (freedom, count) = (samples.len().checked_sub(1)?, samples.len() as f64);
        let mean = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        Some(Self::around(mean, (squares / freedom as f64 / count).sqrt().max(least), freedom))
    }

    /// The sum of the games' parts over that of their wholes, and its standard error, which one game leaves unknown.
    pub(crate) fn ratio(games: &[(f64, f64)]) -> Option<(f64, f64)> {
        let (parts, wholes) = games.iter().fold((0.0, 0.0), |sums, (part, whole)| (sums.0 + part, sums.1 + whole));
        let (mean, count) = ((wholes > 0.0).then(|| parts / wholes)?, games.len() as f64);
        let squares: f64 = games.iter().map(|(part, whole)| (part - mean * whole).powi(2)).sum();
        Some((mean, (squares * count / (count - 1.0)).sqrt() / wholes))
    }

    pub(crate) fn held_within(self, [least, most]: [f64; 2]) -> Self {
        Self { interval: self.interval.map(|ends| ends.map(|end| end.clamp(least, most))), ..self }
    }

    /// Wilson's interval.
    pub(crate) fn share(hits: usize, count: usize) -> Self {
        let (hits, count, square) = (hits as f64, count.max(1) as f64, NORMAL_95 * NORMAL_95);
        let reach = NORMAL_95 * (hits * (count - hits) / count + square / 4.0).sqrt() / (count + square);
        Self::within(hits / count, (hits + square / 2.0) / (count + square), reach, 0.0)
    }

    /// Bonett and Price's interval for the first one's lead in a share, from pairs that say whether each one hit.
    pub(crate) fn lead_in_share(pairs: impl Iterator<Item = (bool, bool)>) -> Self {
        let (mut first, mut second, mut count) = (0.0, 0.0, 0.0);
        for (one, other) in pairs {
            (first, second, count) = (first + f64::from(one && !other), second + f64::from(other && !one), count + 1.0);
        }
        let centre = (first - second) / (count + 2.0);
        let reach = NORMAL_95 * (((first + second + 2.0) / (count + 2.0) - centre * centre) / (count + 2.0)).sqrt();
        Self::within((first - second) / count.max(1.0), centre, reach, -1.0)
    }

    fn within(mean: f64, centre: f64, reach: f64, least: f64) -> Self {
        Self { mean, interval: Some([(centre - reach).clamp(least, mean), (centre + reach).clamp(mean, 1.0)]) }
    }

    /// Half the width of the interval.
    pub(crate) fn reach(self) -> Option<f64> {
        self.interval.map(|[low, high]| (high - low) / 2.0)
    }

    pub(crate) fn in_percent(self) -> Self {
        Self { mean: 100.0 * self.mean, interval: self.interval.map(|ends| ends.map(|end| 100.0 * end)) }
    }

    /// As `1.5 ± 0.3`, for a table.
    pub(crate) fn in_short(self, decimals: usize) -> String {
        let reach = self.reach().map(|reach| format!(" ± {reach:.decimals$}"));
        format!("{:.decimals$}{}", self.mean, reach.unwrap_or_default())
    }

    /// A share's interval, as `12% to 30%`.
    pub(crate) fn percent_range(self, decimals: usize) -> String {
        let [low, high] = self.in_percent().interval.unwrap_or([0.0, 100.0]);
        format!("{low:.decimals$}% to {high:.decimals$}%")
    }
}

/// With two decimals, unless the format asks for another number.
impl fmt::Display for Estimate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = out.precision().unwrap_or(2);
        // Adding 0 turns -0 into 0.
        write!(out, "{:+.decimals$}", self.mean + 0.0)?;
        let Some([low, high]) = self.interval else { return Ok(()) };
        write!(out, " (95% interval {low:+.decimals$} to {high:+.decimals$})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_intervals_are_those_worked_out_by_hand() {
        let pairs = |first, second| (0..98).map(move |pair| (pair < first, pair >= 98 - second));
        for (estimate, expected) in [
            (Estimate::share(81, 263), [0.2553, 0.3662]),
            (Estimate::share(0, 20), [0.0, 0.1611]),
            (Estimate::share(29, 29), [0.8830, 1.0]),
            (Estimate::lead_in_share(pairs(19, 4)), [0.0565, 0.2435]),
            (Estimate::lead_in_share(pairs(0, 0)), [-0.0277, 0.0277]),
            (Estimate::of(&[3.0, 1.0]).unwrap(), [-10.7062, 14.7062]),
            (Estimate::around(0.0, 1.0, 30), [-2.0423, 2.0423]),
            (Estimate::around(0.0, 1.0, 1000), [-1.9623, 1.9623]),
        ] {
            let [low, high] = estimate.interval.unwrap();
            assert!((low - expected[0]).abs() < 1e-4 && (high - expected[1]).abs() < 1e-4, "{low} to {high}");
        }
    }

    #[test]
    fn only_an_interval_clear_of_zero_is_a_real_difference() {
        let verdict = |margins: &[f64]| Verdict::of(Estimate::of_scores(margins));
        for margins in [&[][..], &[9.0], &[1.0, 1.0], &[3.0, -1.0, 2.0, 0.0]] {
            assert_eq!(verdict(margins), Verdict::Unclear);
        }
        assert_eq!(verdict(&[3.0, 2.0, 2.0, 4.0]), Verdict::Better);
        assert_eq!(verdict(&[-3.0, -2.0, -2.0, -4.0]), Verdict::Worse);
    }
}
