//! What a scouting has found, for a terminal and as JSON.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Value, json};

use super::posts::Straying;
use super::{Comparison, Finding, Likeness, Scouted};
use crate::soccer::gamelog::printable;
use crate::text::table;

impl Likeness {
    pub(crate) fn conclusion(&self) -> String {
        let mean = |team: usize| {
            self.places.iter().map(|(_, metres)| metres[team].by_post).sum::<f64>() / self.places.len().max(1) as f64
        };
        format!(
            "It was fitted to {} of the logs, and is judged on {} more. Its formations are {:.1} m from where the players \
             stood, and the built-in team's {:.1} m. In {} of {} figures it is nearer to the real team than the usual is.",
            self.logs[0],
            self.logs[1],
            mean(0),
            mean(1),
            self.measures.iter().filter(|measure| measure.is_nearer()).count(),
            self.measures.len(),
        )
    }

    fn to_json(&self) -> Value {
        let place = |(number, [own, builtin]): &(u8, [Straying; 2])| json!({ "number": number, "double": own, "builtin": builtin });
        let measure = |it: &Comparison| {
            let [real, double, usual] = [it.real, it.double, it.usual].map(|figure| it.habit.estimate(figure));
            json!({ "habit": it.habit.name, "real": real, "double": double, "usual": usual, "nearer": it.is_nearer() })
        };
        json!({
            "fitted_logs": self.logs[0],
            "unseen_logs": self.logs[1],
            "place_errors": self.places.iter().map(place).collect::<Vec<_>>(),
            "measures": self.measures.iter().map(measure).collect::<Vec<_>>(),
        })
    }
}

impl Scouted {
    /// By folder, how many drills there are.
    fn drill_counts(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        self.attacks().for_each(|(game, attack, _)| *counts.entry(self.drill_folder(game, attack)).or_default() += 1);
        counts
    }

    pub(crate) fn to_json(&self) -> Value {
        let finding = |finding: &Finding| {
            let moment = |(game, moment): &(usize, _)| json!({ "log": game + 1, "moment": moment });
            json!({
                "text": finding.sentence(),
                "habit": finding.habit.name,
                "when": finding.habit.when,
                "question": finding.habit.ask,
                "figure": finding.habit.estimate(finding.figure),
                "usual": finding.usual,
                "moments": finding.moments.iter().map(moment).collect::<Vec<_>>(),
            })
        };
        let (leading, further) = self.leading_and_further();
        json!({
            "team": self.profile.team,
            "logs": self.games.iter().map(|game| game.log.to_string_lossy()).collect::<Vec<_>>(),
            "findings": leading.iter().map(finding).collect::<Vec<_>>(),
            "further_findings": further.iter().map(finding).collect::<Vec<_>>(),
            "drills": self.drill_counts(),
            "double": self.has_double.then(|| self.likeness.as_ref().map_or(json!({}), Likeness::to_json)),
        })
    }
}

impl fmt::Display for Scouted {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (leading, _) = self.leading_and_further();
        writeln!(out, "{}. Logs: {}.\n", printable(&self.profile.team), self.games.len())?;
        (1..).zip(leading).try_for_each(|(number, finding)| writeln!(out, "{number}. {}", finding.sentence()))?;
        if leading.is_empty() {
            writeln!(out, "It differs from the usual in nothing that luck would not explain.")?;
        }
        let counts = self.drill_counts().into_iter().map(|(folder, count)| vec![folder, count.to_string()]);
        writeln!(out, "\n{}", table(["dangerous attacks", "drills"], counts))?;
        let Some(likeness) = &self.likeness else {
            return if self.has_double { writeln!(out, "\nNo log was left to judge the double on.") } else { Ok(()) };
        };
        let row = |it: &Comparison| {
            let figures = [it.real, it.double, it.usual].map(|figure| it.habit.in_words(figure.mean));
            [it.habit.name.clone()].into_iter().chain(figures).collect()
        };
        let rows = table(["", "real", "double", "usual"], likeness.measures.iter().map(row));
        writeln!(out, "\nThe double. {}\n{rows}", likeness.conclusion())
    }
}
