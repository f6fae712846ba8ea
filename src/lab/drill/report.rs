//! What a drill's runs come to: shares with intervals, a comparison, and the file's expectations.

use std::fmt;

use serde_json::{Value, json};

use super::{Drill, Expectation, Run, Subject};
use crate::lab::{Estimate, Verdict};
use crate::soccer::gamelog::printable;
use crate::text::table;

pub(crate) struct DrillReport<'a> {
    pub(crate) drill: &'a Drill,
    pub(crate) seed: u64,
    /// `[us, them]`.
    pub(crate) names: [String; 2],
    pub(crate) runs: Vec<Run>,
    /// Another team that played our part from the same seeds.
    pub(crate) rival: Option<(String, Vec<Run>)>,
}

fn to_json(Estimate { mean, interval }: Estimate, key: &str) -> Value {
    json!({ key: mean, "low": interval.map(|ends| ends[0]), "high": interval.map(|ends| ends[1]) })
}

fn share(runs: &[Run], ending: usize) -> Estimate {
    Estimate::share(count(runs, ending), runs.len())
}

fn count(runs: &[Run], ending: usize) -> usize {
    runs.iter().filter(|run| run.ending == ending).count()
}

impl DrillReport<'_> {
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
        Estimate::lead_in_share(self.runs.iter().zip(others).map(|(ours, other)| (hits(ours), hits(other))))
    }

    fn success_words(&self) -> String {
        self.drill
            .successes
            .iter()
            .map(|index| self.drill.endings[*index].name.as_str())
            .collect::<Vec<_>>()
            .join(" or ")
    }

    fn lead(&self, others: &[Run]) -> Estimate {
        self.difference(others, |run| self.drill.is_success(run))
    }

    /// The comparison in one sentence.
    pub(crate) fn conclusion(&self) -> Option<String> {
        let (rival, others) = self.rival.as_ref()?;
        let lead = self.lead(others).in_percent();
        let finding = Verdict::of(Some(lead)).in_words([&self.names[0], rival], "runs");
        Some(format!("{finding}: its lead in {}, in points, is {lead:.1}.", self.success_words()))
    }

    fn by_outcome(&self, value: impl Fn(usize) -> Value) -> Value {
        self.drill.outcomes().enumerate().map(|(index, name)| (name, value(index))).collect()
    }

    pub(crate) fn to_json(&self) -> Value {
        let shares = |runs: &[Run]| self.by_outcome(|index| to_json(share(runs, index), "share"));
        let comparison = self.rival.as_ref().map(|(name, others)| {
            json!({
                "team": name,
                "outcomes": self.by_outcome(|index| count(others, index).into()),
                "shares": shares(others),
                "differences": self.by_outcome(|index| to_json(self.difference(others, |run| run.ending == index), "difference")),
                "success": self.success_words(),
                "lead": to_json(self.lead(others), "difference"),
                "verdict": Verdict::of(Some(self.lead(others))),
            })
        });
        let checks = self.checks().map(|(wanted, share, is_met)| {
            json!({ "place": wanted.place, "text": wanted.text, "share": share, "met": is_met })
        });
        json!({
            "runs": self.runs.len(),
            "seed": self.seed,
            "teams": self.names,
            "outcomes": self.by_outcome(|index| count(&self.runs, index).into()),
            "shares": shares(&self.runs),
            "mean_cycles": self.mean_cycles(),
            "expectations": checks.collect::<Vec<_>>(),
            "comparison": comparison,
        })
    }

    fn mean_cycles(&self) -> f64 {
        self.runs.iter().map(|run| f64::from(run.cycles)).sum::<f64>() / self.runs.len() as f64
    }
}

impl fmt::Display for DrillReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([us, them], total) = (&self.names, self.runs.len());
        let noun = if total == 1 { "run" } else { "runs" };
        writeln!(
            out,
            "{us} against {them}: {total} {noun} from seed {}, of {:.0} cycles on average\n",
            self.seed,
            self.mean_cycles()
        )?;
        let percent = |share: Estimate| format!("{:.1}%", 100.0 * share.mean);
        let rows = self.drill.outcomes().enumerate().map(|(index, name)| {
            let ours = share(&self.runs, index);
            let mut row =
                vec![name.to_owned(), count(&self.runs, index).to_string(), percent(ours), ours.percent_range(1)];
            if let Some((_, others)) = &self.rival {
                let lead = self.difference(others, |run| run.ending == index).in_percent();
                row.extend([percent(share(others, index)), format!("{lead:.1}")]);
            }
            row
        });
        let rival = self.rival.iter().flat_map(|(name, _)| [name, "difference, in points"]);
        writeln!(out, "{}", table(["outcome", "runs", "share", "95% interval"].into_iter().chain(rival), rows))?;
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
