//! What a series shows, in numbers and in plain words.

use std::collections::BTreeMap;
use std::fmt;

use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::store::Store;
use super::trial::{BALL_ERROR, Outcome, Status};
use crate::soccer::gamelog::{MEASURES, Mean, student_95};

const SHOWN: [&str; 6] =
    ["goals", "shots", "possession_percent", "territory_percent", "passes_completed", "pass_completion_percent"];

/// How the first team compares with the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Better,
    Worse,
    /// The sequential test has ruled out a difference of the size it looked for.
    Close,
    Unclear,
}

/// A mean goal margin with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Margin {
    pub(super) mean: f64,
    /// Nothing for a single game.
    pub(super) interval: Option<[f64; 2]>,
}

impl Margin {
    pub(super) fn of(margins: &[f64]) -> Option<Self> {
        let Mean { mean, margin } = Mean::of(margins)?;
        // Equal scores have no spread, but do not make the mean certain: one game might well have gone a goal apart.
        let reach = margin.map(|margin| margin.max(student_95(margins.len() - 1) / margins.len() as f64));
        Some(Self { mean, interval: reach.map(|reach| [mean - reach, mean + reach]) })
    }

    pub(super) fn verdict(&self) -> Verdict {
        match self.interval {
            Some([low, _]) if low > 0.0 => Verdict::Better,
            Some([_, high]) if high < 0.0 => Verdict::Worse,
            _ => Verdict::Unclear,
        }
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:+.2}", self.mean + 0.0)?;
        self.interval.map_or(Ok(()), |[low, high]| write!(out, " (95% interval {low:+.2} to {high:+.2})"))
    }
}

/// Wilson's 95% interval for a share, in per cent.
fn share_interval(count: usize, games: usize) -> [f64; 2] {
    const Z: f64 = 1.959964;
    let (count, games) = (count as f64, games.max(1) as f64);
    let reach = Z * (count * (games - count) / games + Z * Z / 4.0).sqrt();
    [-reach, reach].map(|reach| (100.0 * (count + Z * Z / 2.0 + reach) / (games + Z * Z)).clamp(0.0, 100.0))
}

/// Totals only. The games stay in their files, so that a series of any length fits in memory.
pub(crate) struct Summary {
    names: [String; 2],
    store: Store,
    last: u64,
    /// The difference that a sequential test looked for, and what it found.
    sequential: Option<(f64, Verdict)>,
    /// Of the valid games.
    margins: Vec<f64>,
    invalid_games: usize,
    /// For each measure and team, the sum of its values and how many they are.
    sums: BTreeMap<String, [(f64, u32); 2]>,
    /// The result of a single match.
    only: Option<Outcome>,
}

/// A summary's valid games, or its invalid ones, as a JSON array.
struct Listing<'a> {
    summary: &'a Summary,
    is_valid: bool,
}

impl Serialize for Listing<'_> {
    fn serialize<Format: Serializer>(&self, serializer: Format) -> Result<Format::Ok, Format::Error> {
        let mut array = serializer.serialize_seq(None)?;
        for game in self.summary.store.results(self.summary.last) {
            let game = game.map_err(|error| Error::custom(format!("{error:#}")))?;
            if game.played().is_some() == self.is_valid {
                array.serialize_element(&game)?;
            }
        }
        array.end()
    }
}

impl Summary {
    /// Sums up the games in `store` as far as number `last`.
    pub(super) fn read(
        names: [String; 2],
        store: Store,
        last: u64,
        sequential: Option<(f64, Verdict)>,
    ) -> anyhow::Result<Self> {
        let (mut margins, mut invalid_games, mut sums) = (Vec::new(), 0, BTreeMap::new());
        for game in store.results(last) {
            let Status::Played(played) = game?.status else {
                invalid_games += 1;
                continue;
            };
            margins.push(played.margin());
            for (key, values) in played.statistics {
                for ((sum, count), value) in sums.entry(key).or_insert([(0.0, 0); 2]).iter_mut().zip(values) {
                    *sum += value.unwrap_or(0.0);
                    *count += u32::from(value.is_some());
                }
            }
        }
        let only = if last == 1 { store.load(1)? } else { None };
        Ok(Self { names, store, last, sequential, margins, invalid_games, sums, only })
    }

    pub(crate) fn invalid_games(&self) -> usize {
        self.invalid_games
    }

    fn margin(&self) -> Option<Margin> {
        Margin::of(&self.margins)
    }

    /// A series that may stop whenever it looks good cannot be judged by its interval.
    fn verdict(&self) -> Verdict {
        let by_interval = || self.margin().map_or(Verdict::Unclear, |margin| margin.verdict());
        self.sequential.map_or_else(by_interval, |(_, verdict)| verdict)
    }

    /// The first team's wins, draws and losses.
    fn counts(&self) -> [usize; 3] {
        [1, 0, -1].map(|sign| self.margins.iter().filter(|margin| margin.total_cmp(&0.0) as i8 == sign).count())
    }

    fn means(&self, key: &str) -> [Option<f64>; 2] {
        let sums = self.sums.get(key).copied().unwrap_or_default();
        sums.map(|(sum, count)| (count > 0).then(|| sum / f64::from(count)))
    }

    pub(crate) fn conclusion(&self) -> String {
        let [first, second] = &self.names;
        match (self.verdict(), self.sequential) {
            (Verdict::Better, _) => format!("{first} is better than {second}: the difference is real."),
            (Verdict::Worse, _) => format!("{first} is worse than {second}: the difference is real."),
            (Verdict::Close, Some((goals, _))) => format!("The teams are less than {goals} goals a game apart."),
            (_, Some(_)) => "The games ran out before the sequential test could decide.".to_owned(),
            (_, None) => "These games do not show that either team is better: the difference may be luck.".to_owned(),
        }
    }

    /// The summary with the keys of the object `more`.
    pub(crate) fn to_json(&self, more: Value) -> impl Serialize {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            totals: Value,
            games: Listing<'a>,
            invalid: Listing<'a>,
            #[serde(flatten)]
            more: Value,
        }
        let [games, invalid] = [true, false].map(|is_valid| Listing { summary: self, is_valid });
        let [wins, draws, losses] = self
            .counts()
            .map(|count| json!({ "games": count, "percent_interval": share_interval(count, self.margins.len()) }));
        let keys = MEASURES.iter().map(|measure| measure.key).chain([BALL_ERROR]);
        let totals = json!({
            "teams": self.names,
            "wins": wins,
            "draws": draws,
            "losses": losses,
            "margin": self.margin(),
            "verdict": self.verdict(),
            "means": keys.map(|key| (key.to_owned(), json!(self.means(key)))).collect::<Map<_, _>>(),
        });
        Whole { totals, games, invalid, more }
    }

    fn write_table(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.names.iter().map(String::len).fold(6, usize::max) + 2;
        let (title, decimals) = if self.only.is_some() { ("", 0) } else { ("Mean of a game", 1) };
        writeln!(out, "\n{title:<22}{:>width$}{:>width$}", self.names[0], self.names[1])?;
        let shown = MEASURES.iter().filter(|measure| SHOWN.contains(&measure.key));
        let rows = shown.map(|measure| (measure.key, measure.label, decimals));
        for (key, label, decimals) in rows.chain([(BALL_ERROR, "Ball belief error, m", 2)]) {
            let means = self.means(key);
            let [first, second] = means.map(|mean| mean.map_or("-".to_owned(), |mean| format!("{mean:.decimals$}")));
            if means != [None; 2] {
                writeln!(out, "{label:<22}{first:>width$}{second:>width$}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(margin) = self.margin() else { return writeln!(out, "No game was played to a valid end.") };
        if let Some(only) = &self.only {
            writeln!(out, "{only}")?;
            return self.write_table(out);
        }
        let games = self.margins.len();
        writeln!(out, "{} against {}, {games} games", self.names[0], self.names[1])?;
        for (label, count) in ["Won", "Drew", "Lost"].into_iter().zip(self.counts()) {
            let (percent, [low, high]) = (100.0 * count as f64 / games as f64, share_interval(count, games));
            writeln!(out, "  {label:<5}{count:>6}  {percent:>3.0}% (95% interval {low:.0}% to {high:.0}%)")?;
        }
        writeln!(out, "  Goal margin {margin}")?;
        if self.invalid_games() > 0 {
            writeln!(out, "  Invalid, and not counted: {}", self.invalid_games())?;
        }
        self.write_table(out)?;
        writeln!(out, "\n{}", self.conclusion())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_have_wilson_intervals() {
        let rounded = |count, games| share_interval(count, games).map(|percent| (percent * 10.0).round() / 10.0);
        assert_eq!((rounded(0, 10), rounded(5, 10)), ([0.0, 27.8], [23.7, 76.3]));
    }

    #[test]
    fn only_an_interval_clear_of_zero_is_a_real_difference() {
        let verdict = |margins: &[f64]| Margin::of(margins).unwrap().verdict();
        assert_eq!(verdict(&[9.0]), Verdict::Unclear);
        assert_eq!(verdict(&[1.0, 1.0]), Verdict::Unclear);
        assert_eq!(verdict(&[3.0, -1.0, 2.0, 0.0]), Verdict::Unclear);
        assert_eq!(verdict(&[3.0, 2.0, 2.0, 4.0]), Verdict::Better);
        assert_eq!(verdict(&[-3.0, -2.0, -2.0, -4.0]), Verdict::Worse);
    }
}
