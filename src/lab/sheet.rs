//! The results of a series as CSV, a row for each game.

use std::path::Path;

use super::runner::store::{VERSION, write_with};
use super::trial::{Outcome, Status, statistic_keys};
use crate::soccer::gamelog::text_cell;

fn header() -> Vec<String> {
    let paired = ["team", "fingerprint", "shoot_out"].into_iter().chain(statistic_keys());
    let paired = paired.flat_map(|name| [format!("first_{name}"), format!("second_{name}")]);
    let first = ["version", "number", "seed", "left", "invalid"].map(String::from);
    first.into_iter().chain(paired).chain(["toss_winner".into()]).collect()
}

fn row(game: &Outcome) -> Vec<String> {
    let invalid = if let Status::Invalid { invalid, .. } = &game.status { invalid.as_str() } else { "" };
    let mut cells = [VERSION, game.number, game.seed].map(|number| number.to_string()).to_vec();
    cells.extend([&game.left, invalid].map(text_cell));
    cells.extend(game.teams.iter().chain(&game.fingerprints).map(|text| text_cell(text)));
    let shoot_out =
        game.played().and_then(|played| played.shoot_out).map(|scored| scored.map(|goals| Some(goals.into())));
    let figures = statistic_keys().map(|key| game.played()?.statistics.get(key).copied());
    let numbers = [shoot_out].into_iter().chain(figures).flat_map(Option::unwrap_or_default);
    cells.extend(
        numbers.map(|number| number.map_or(String::new(), |number| ((number * 1e3).round() / 1e3).to_string())),
    );
    let toss_winner = game.played().and_then(|played| game.teams.get(played.toss_winner?));
    cells.push(toss_winner.map(|team| text_cell(team)).unwrap_or_default());
    cells
}

pub(super) fn write(path: &Path, games: impl Iterator<Item = anyhow::Result<Outcome>>) -> anyhow::Result<()> {
    write_with(path, |file| {
        let mut writer = csv::Writer::from_writer(file);
        writer.write_record(header())?;
        for game in games {
            writer.write_record(row(&game?))?;
        }
        Ok(writer.flush()?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_rows_fit_the_header() {
        let cells = row(&Outcome {
            number: 1,
            seed: 2,
            teams: ["a".into(), "2024".into()],
            fingerprints: ["12345678e012".into(), "abcdef012345".into()],
            left: "a".into(),
            plays: Vec::new(),
            journal: None,
            tries: None,
            status: Status::Invalid { invalid: "=1+1".into(), at_fault: None },
        });
        assert_eq!(cells[3..9], ["a", "'=1+1", "a", "'2024", "'12345678e012", "abcdef012345"]);
        assert_eq!(cells.len(), header().len());
    }
}
