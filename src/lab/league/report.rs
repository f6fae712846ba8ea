//! The standings as text, JSON and CSV.

use std::fmt;
use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{GameResult, Meeting, Row, Standings};
use crate::lab::runner::store::{VERSION, write_json, write_with};
use crate::soccer::gamelog::{printable, text_cell};
use crate::text::table;

/// Adding 0 turns -0 into 0.
fn rounded(goals: f64, steps: f64) -> f64 {
    (goals * steps).round() / steps + 0.0
}

impl Row {
    pub(crate) fn rating_in_words(&self) -> String {
        let Some(rating) = self.rating else { return "-".into() };
        let reach = rating.reach().map(|reach| format!(" ± {reach:.2}"));
        format!("{:+.2}{}", rounded(rating.mean, 1e2), reach.unwrap_or_default())
    }

    fn to_json(&self) -> Value {
        let bound = |end: usize| self.rating.and_then(|rating| Some(rounded(rating.interval?[end], 1e3)));
        json!({
            "rank": self.rank,
            "team": self.team,
            "played": self.played(),
            "won": self.won,
            "drawn": self.drawn,
            "lost": self.lost,
            "forfeited": self.forfeited,
            "goals_for": self.goals_for,
            "goals_against": self.goals_against,
            "points": self.points(),
            "rating": self.rating.map(|rating| rounded(rating.mean, 1e3)),
            "rating_low": bound(0),
            "rating_high": bound(1),
            "server_name": self.server_name,
            "fingerprint": self.fingerprint,
            "reason": self.reason,
        })
    }
}

impl Standings {
    fn game_to_json(&self, meeting: &Meeting) -> Value {
        // Every game reads from left to right.
        let [left, right] = if meeting.number.is_some_and(|number| number % 2 == 0) { [1, 0] } else { [0, 1] };
        let (result, goals, reason) = match &meeting.outcome {
            GameResult::Unplayed => ("unplayed", None, None),
            GameResult::Played(goals) => ("played", Some(goals), None),
            GameResult::Invalid(reason) => ("invalid", None, Some(reason.clone())),
            GameResult::Forfeited(reasons) => match (&reasons[left], &reasons[right]) {
                (Some(one), Some(other)) => ("both_forfeited", None, Some(format!("{one}\n{other}"))),
                (Some(reason), None) => ("left_forfeited", None, Some(reason.clone())),
                (None, reason) => ("right_forfeited", None, reason.clone()),
            },
        };
        json!({
            "number": meeting.number,
            "seed": meeting.number.map(|_| meeting.seed),
            "left": self.rows[meeting.teams[left]].team,
            "right": self.rows[meeting.teams[right]].team,
            "result": result,
            "left_goals": goals.map(|goals| goals[left]),
            "right_goals": goals.map(|goals| goals[right]),
            "replay": meeting.replay.as_deref().map(Path::to_string_lossy),
            "reason": reason,
        })
    }

    fn games(&self) -> impl Iterator<Item = Value> {
        self.meetings.iter().map(|meeting| self.game_to_json(meeting))
    }

    /// With the keys of the object `more`. The games are written one by one, since there can be half a million.
    pub(crate) fn to_json(&self, more: Value) -> impl Serialize {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            totals: Value,
            #[serde(serialize_with = "list_games")]
            games: &'a Standings,
            #[serde(flatten)]
            more: Value,
        }
        fn list_games<Format: Serializer>(
            standings: &&Standings,
            serializer: Format,
        ) -> Result<Format::Ok, Format::Error> {
            serializer.collect_seq(standings.games())
        }
        let totals = json!({
            "seed": self.seed,
            "games_per_pairing": self.games_per_pairing,
            "invalid": self.invalid_games(),
            "unplayed": self.unplayed_games(),
            "table": self.rows.iter().map(Row::to_json).collect::<Vec<_>>(),
        });
        Whole { totals, games: self, more }
    }

    pub(super) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        write_sheet(&folder.join("table.csv"), self.rows.iter().map(Row::to_json))?;
        write_sheet(&folder.join("games.csv"), self.games())?;
        write_json(&folder.join("summary.json"), &self.to_json(json!({})))
    }
}

/// `rows` are flat objects, whose keys are the columns.
fn write_sheet(path: &Path, rows: impl Iterator<Item = Value>) -> anyhow::Result<()> {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text_cell(&printable(&text.replace('\n', " "))),
        number => number.to_string(),
    };
    write_with(path, |file| {
        let mut writer = csv::Writer::from_writer(file);
        for (index, row) in rows.enumerate() {
            let Value::Object(row) = row else { continue };
            if index == 0 {
                writer.write_record(["version"].into_iter().chain(row.keys().map(String::as_str)))?;
            }
            writer.write_record([VERSION.to_string()].into_iter().chain(row.values().map(cell)))?;
        }
        Ok(writer.flush()?)
    })
}

impl fmt::Display for Standings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |row: &Row| {
            let counts = [row.played(), row.won, row.drawn, row.lost].map(|count| count.to_string());
            let rest =
                [format!("{}:{}", row.goals_for, row.goals_against), row.points().to_string(), row.rating_in_words()];
            [format!("{:>3}  {}", row.rank, row.team)].into_iter().chain(counts).chain(rest).collect()
        };
        let header = ["     Team", "Played", "Won", "Drawn", "Lost", "Goals", "Points", "Rating"];
        writeln!(out, "{}", table(header, self.rows.iter().map(line)))?;
        writeln!(out, "\nA rating is the goal margin to expect against an average team, with its 95% interval.")?;
        for row in &self.rows {
            let Some(reason) = &row.reason else { continue };
            let reason = reason.lines().map(printable).collect::<Vec<_>>().join("\n    ");
            writeln!(out, "{} forfeited {} of {} games: {reason}", row.team, row.forfeited, row.played())?;
        }
        for meeting in self.meetings.iter().filter(|meeting| matches!(meeting.outcome, GameResult::Invalid(_))) {
            writeln!(out, "Not counted: {}", printable(&meeting.story(|team| &self.rows[team].team)))?;
        }
        Ok(())
    }
}
