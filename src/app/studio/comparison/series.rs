//! A series between the two teams, as with `abc2 match --games`.

use serde_json::{Value, json};

use super::{Comparison, Replayed};
use crate::lab::{Conditions, Keep, Series};
use crate::soccer::protocol::Side;

/// Traces are slow and large, so only the first game on each side has them.
const RECORDED_GAMES: u64 = 2;

pub(super) fn play(comparison: &Comparison, conditions: Conditions) -> anyhow::Result<Value> {
    let [team, opponent] = comparison.teams.clone();
    let series = Series {
        team,
        opponents: vec![opponent],
        compared: None,
        games: Some(comparison.count.into()),
        stop_early_goals: None,
        keep: Keep { logs: true, traces: true, ..Keep::default() },
        kept_games: RECORDED_GAMES,
    };
    let summary = series.play(&comparison.runner(conditions), &comparison.folder)?;

    let figures = serde_json::to_value(summary.to_json(json!({})))?;
    let games = figures["games"].as_array().into_iter().flatten().filter_map(|game| game["number"].as_u64());
    let recording = |number: u64| Replayed {
        title: format!("Game {number}"),
        log: Series::game_log(&comparison.folder, number),
        side: if number.is_multiple_of(2) { Side::Right } else { Side::Left },
    };
    let recordings: Vec<_> = games.filter(|number| *number <= RECORDED_GAMES).map(recording).collect();
    Ok(json!({
        "verdict": figures["verdict"],
        "conclusion": if figures["margin"].is_null() { summary.to_string() } else { summary.conclusion() },
        "report": summary.to_string(),
        "series": figures,
        "evidence": comparison.evidence(&recordings)?,
    }))
}
