//! A series between the two teams, as with `abc2 match --games`.

use std::sync::Arc;

use serde_json::{Value, json};

use super::{Recording, Trial};
use crate::lab::{Conditions, Keep, Series, Server, Venue};
use crate::soccer::protocol::Side;

/// Traces are slow and large, so only the first game on each side has them.
const RECORDED_GAMES: u32 = 2;
const PATIENCE_SECONDS: u64 = 60;

pub(super) fn play(trial: &Trial, half_seconds: u32) -> anyhow::Result<Value> {
    let options = vec![format!("server::half_time={half_seconds}")];
    let conditions = Conditions { server: Server::Embedded, options, patience_seconds: PATIENCE_SECONDS };
    let venue = Venue::Stoppable { jobs: trial.jobs, stop: Arc::clone(&trial.stop) };
    let play_up_to = |games: u32, keep| {
        let (teams, conditions) = (trial.teams.clone(), conditions.clone());
        Series { teams, conditions, games: games.into(), seed: None, stop_early_goals: None, keep }
            .play(&venue, &trial.folder)
    };
    let recorded = trial.count.min(RECORDED_GAMES);
    let mut summary = play_up_to(recorded, Keep { logs: true, traces: true })?;
    if trial.count > recorded {
        summary = play_up_to(trial.count, Keep::default())?;
    }

    let figures = serde_json::to_value(summary.to_json(json!({})))?;
    let games = figures["games"].as_array().into_iter().flatten().filter_map(|game| game["number"].as_u64());
    let recording = |number: u64| Recording {
        title: format!("Game {number}"),
        log: Series::game_log(&trial.folder, number),
        side: if number.is_multiple_of(2) { Side::Right } else { Side::Left },
    };
    let recordings: Vec<_> = games.filter(|number| *number <= recorded.into()).map(recording).collect();
    Ok(json!({
        "verdict": figures["verdict"],
        "conclusion": if figures["margin"].is_null() { summary.to_string() } else { summary.conclusion() },
        "report": summary.to_string(),
        "series": figures,
        "evidence": trial.evidence(&recordings)?,
    }))
}
