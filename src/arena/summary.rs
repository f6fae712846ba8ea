//! What a series shows, in numbers and in plain words.

use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::fixture::{BALL_ERROR, GameResult, Played};
use crate::gamelog::{MEASURES, Mean, student_95};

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

pub(crate) struct Summary {
    pub(super) names: [String; 2],
    /// In order of number, the invalid too.
    pub(super) games: Vec<GameResult>,
    /// The difference that a sequential test looked for, and what it found.
    pub(super) sequential: Option<(f64, Verdict)>,
}

impl Summary {
    fn played(&self) -> impl Iterator<Item = &Played> {
        self.games.iter().filter_map(GameResult::played)
    }

    pub(crate) fn invalid_games(&self) -> usize {
        self.games.len() - self.played().count()
    }

    fn margin(&self) -> Option<Margin> {
        Margin::of(&self.played().map(Played::margin).collect::<Vec<_>>())
    }

    /// A series that may stop whenever it looks good cannot be judged by its interval.
    fn verdict(&self) -> Verdict {
        let by_interval = || self.margin().map_or(Verdict::Unclear, |margin| margin.verdict());
        self.sequential.map_or_else(by_interval, |(_, verdict)| verdict)
    }

    /// The first team's wins, draws and losses.
    fn counts(&self) -> [usize; 3] {
        [1, 0, -1].map(|sign| self.played().filter(|game| game.goals[0].cmp(&game.goals[1]) as i8 == sign).count())
    }

    fn means(&self, key: &str) -> [Option<f64>; 2] {
        [0, 1].map(|team| {
            let values: Vec<f64> = self.played().filter_map(|game| game.statistics.get(key)?[team]).collect();
            Mean::of(&values).map(|mean| mean.mean)
        })
    }

    fn conclusion(&self) -> String {
        let [first, second] = &self.names;
        match (self.verdict(), self.sequential) {
            (Verdict::Better, _) => format!("{first} is better than {second}: the difference is real."),
            (Verdict::Worse, _) => format!("{first} is worse than {second}: the difference is real."),
            (Verdict::Close, Some((goals, _))) => format!("The teams are less than {goals} goals a game apart."),
            (_, Some(_)) => "The games ran out before the sequential test could decide.".to_owned(),
            (_, None) => "These games do not show that either team is better: the difference may be luck.".to_owned(),
        }
    }

    /// The summary with the keys of the object `more`. The games are written straight from where they lie,
    /// because a JSON tree of them would outweigh the rest of a series' memory.
    pub(crate) fn to_json(&self, more: Value) -> impl Serialize {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            totals: Value,
            games: Vec<&'a GameResult>,
            invalid: Vec<&'a GameResult>,
            #[serde(flatten)]
            more: Value,
        }
        let (games, invalid): (Vec<_>, Vec<_>) = self.games.iter().partition(|game| game.played().is_some());
        let [wins, draws, losses] = self
            .counts()
            .map(|count| json!({ "games": count, "percent_interval": share_interval(count, games.len()) }));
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
        let (title, decimals) = if self.games.len() == 1 { ("", 0) } else { ("Mean of a game", 1) };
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
        if let [only] = self.games.as_slice() {
            writeln!(out, "{only}")?;
            return self.write_table(out);
        }
        let games = self.played().count();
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
