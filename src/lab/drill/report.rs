//! What a drill's runs come to: shares with intervals, a comparison, and the file's expectations.

use std::fmt;

use serde_json::{Map, Value, json};

use super::{Drill, Expectation, Run, Subject};
use crate::soccer::gamelog::printable;

/// The two-sided 95% point of the normal distribution.
const Z: f64 = 1.959964;

pub(crate) struct Report<'a> {
    pub(crate) drill: &'a Drill,
    pub(crate) seed: u64,
    /// `[us, them]`.
    pub(crate) names: [&'a str; 2],
    pub(crate) runs: &'a [Run],
    /// Another team that played our part from the same seeds.
    pub(crate) rival: Option<(&'a str, &'a [Run])>,
}

/// A share or a difference of shares, with its 95% interval.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    value: f64,
    low: f64,
    high: f64,
}

impl Estimate {
    /// Wilson's interval.
    fn share(count: usize, runs: usize) -> Self {
        let (count, runs) = (count as f64, runs as f64);
        let centre = (count + Z * Z / 2.0) / (runs + Z * Z);
        let margin = Z * (count * (runs - count) / runs + Z * Z / 4.0).sqrt() / (runs + Z * Z);
        let value = count / runs;
        Self { value, low: (centre - margin).clamp(0.0, value), high: (centre + margin).clamp(value, 1.0) }
    }

    /// Bonett and Price's interval for paired trials, from the pairs in which only the first or only the second hit.
    fn difference(only_first: usize, only_second: usize, pairs: usize) -> Self {
        let padded = pairs as f64 + 2.0;
        let [first, second] = [only_first, only_second].map(|count| (count as f64 + 1.0) / padded);
        let margin = Z * ((first + second - (first - second).powi(2)) / padded).sqrt();
        let value = (only_first as f64 - only_second as f64) / pairs as f64;
        Self {
            value,
            low: (first - second - margin).clamp(-1.0, value),
            high: (first - second + margin).clamp(value, 1.0),
        }
    }

    fn to_json(self, key: &str) -> Value {
        json!({ key: self.value, "low": self.low, "high": self.high })
    }

    fn signed(self) -> String {
        format!("{:+.1} points ({:+.1} to {:+.1})", 100.0 * self.value, 100.0 * self.low, 100.0 * self.high)
    }
}

fn count(runs: &[Run], ending: usize) -> usize {
    runs.iter().filter(|run| run.ending == ending).count()
}

impl Report<'_> {
    /// Each expectation with the share that was found, and whether that meets it.
    fn checks(&self) -> impl Iterator<Item = (&Expectation, f64, bool)> {
        self.drill.expectations.iter().enumerate().map(|(bit, wanted)| {
            let counts = |run: &&Run| match &wanted.subject {
                Subject::Endings(endings) => endings.contains(&run.ending),
                Subject::Skill(..) => run.skills_played >> bit & 1 == 1,
            };
            let share = self.runs.iter().filter(counts).count() as f64 / self.runs.len() as f64;
            // 7 runs of 100 must meet 7%, whichever way each is rounded.
            let excess = if wanted.is_minimum { share - wanted.share } else { wanted.share - share };
            (wanted, share, excess > -1e-12)
        })
    }

    pub(crate) fn failed_expectations(&self) -> usize {
        self.checks().filter(|(.., is_met)| !is_met).count()
    }

    fn difference(&self, others: &[Run], hits: impl Fn(&Run) -> bool) -> Estimate {
        let only = |first: bool| {
            self.runs.iter().zip(others).filter(|(ours, other)| hits(ours) == first && hits(other) != first).count()
        };
        Estimate::difference(only(true), only(false), self.runs.len())
    }

    fn success_words(&self) -> String {
        self.drill
            .successes
            .iter()
            .map(|index| self.drill.endings[*index].name.as_str())
            .collect::<Vec<_>>()
            .join(" or ")
    }

    /// Our lead in successes, and the word for it.
    fn verdict(&self, others: &[Run]) -> (Estimate, &'static str) {
        let lead = self.difference(others, |run| self.drill.is_success(run));
        (
            lead,
            if lead.low > 0.0 {
                "better"
            } else if lead.high < 0.0 {
                "worse"
            } else {
                "unclear"
            },
        )
    }

    /// The comparison in one sentence.
    pub(crate) fn conclusion(&self) -> Option<String> {
        let (us, (rival, others)) = (self.names[0], self.rival?);
        let (lead, verdict) = self.verdict(others);
        let finding = match verdict {
            "unclear" => format!("These runs do not tell {us} from {rival}"),
            _ => format!("{us} is {verdict} than {rival}"),
        };
        Some(format!("{finding}: its lead in {} is {}.", self.success_words(), lead.signed()))
    }

    fn by_outcome(&self, value: impl Fn(usize) -> Value) -> Value {
        Value::Object(
            self.drill
                .outcomes()
                .enumerate()
                .map(|(index, name)| (name.to_owned(), value(index)))
                .collect::<Map<_, _>>(),
        )
    }

    pub(crate) fn to_json(&self) -> Value {
        let shares =
            |runs: &[Run]| self.by_outcome(|index| Estimate::share(count(runs, index), runs.len()).to_json("share"));
        let comparison = self.rival.map(|(name, others)| {
            let (lead, verdict) = self.verdict(others);
            json!({
                "team": name,
                "outcomes": self.by_outcome(|index| count(others, index).into()),
                "shares": shares(others),
                "differences": self.by_outcome(|index| self.difference(others, |run| run.ending == index).to_json("difference")),
                "success": self.success_words(),
                "lead": lead.to_json("difference"),
                "verdict": verdict,
            })
        });
        let checks = self.checks().map(|(wanted, share, is_met)| {
            json!({ "place": wanted.place, "text": wanted.text, "share": share, "met": is_met })
        });
        json!({
            "runs": self.runs.len(),
            "seed": self.seed,
            "teams": self.names,
            "outcomes": self.by_outcome(|index| count(self.runs, index).into()),
            "shares": shares(self.runs),
            "mean_cycles": self.mean_cycles(),
            "expectations": checks.collect::<Vec<_>>(),
            "comparison": comparison,
        })
    }

    fn mean_cycles(&self) -> f64 {
        self.runs.iter().map(|run| f64::from(run.cycles)).sum::<f64>() / self.runs.len() as f64
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([us, them], total) = (self.names, self.runs.len());
        let noun = if total == 1 { "run" } else { "runs" };
        writeln!(
            out,
            "{us} against {them}: {total} {noun} from seed {}, of {:.0} cycles on average\n",
            self.seed,
            self.mean_cycles()
        )?;
        let width = self.drill.outcomes().map(|name| name.chars().count()).max().unwrap_or(0);
        write!(out, "{:width$}  {:>7}  {:>6}  {:>15}", "outcome", "runs", "share", "95% interval")?;
        if let Some((name, _)) = self.rival {
            write!(out, "  {name:>15}  difference")?;
        }
        for (index, name) in self.drill.outcomes().enumerate() {
            let runs = count(self.runs, index);
            let Estimate { value, low, high } = Estimate::share(runs, total);
            let interval = format!("{:.1}% to {:.1}%", 100.0 * low, 100.0 * high);
            write!(out, "\n{name:width$}  {runs:>7}  {:>5.1}%  {interval:>15}", 100.0 * value)?;
            if let Some((_, others)) = self.rival {
                let (share, lead) =
                    (count(others, index) as f64 / total as f64, self.difference(others, |run| run.ending == index));
                write!(out, "  {:>14.1}%  {}", 100.0 * share, lead.signed())?;
            }
        }
        writeln!(out)?;
        if let Some(conclusion) = self.conclusion() {
            writeln!(out, "\n{conclusion}")?;
        }
        for (index, (wanted, share, is_met)) in self.checks().enumerate() {
            let (gap, mark) = (if index == 0 { "\n" } else { "" }, if is_met { "met   " } else { "FAILED" });
            writeln!(out, "{gap}{mark}  {}: {} (it was {:.1}%)", wanted.place, printable(&wanted.text), 100.0 * share)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_between(Estimate { low, high, .. }: Estimate, expected: [f64; 2]) {
        assert!((low - expected[0]).abs() < 1e-4 && (high - expected[1]).abs() < 1e-4, "{low} to {high}");
    }

    #[test]
    fn the_intervals_are_those_worked_out_by_hand() {
        assert_between(Estimate::share(81, 263), [0.2553, 0.3662]);
        assert_between(Estimate::share(0, 20), [0.0, 0.1611]);
        assert_between(Estimate::share(29, 29), [0.8830, 1.0]);
        assert_between(Estimate::difference(19, 4, 98), [0.0565, 0.2435]);
        assert_between(Estimate::difference(0, 0, 98), [-0.0277, 0.0277]);
    }
}
