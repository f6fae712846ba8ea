//! A drill that both teams play against one opponent, from the same seeds, as with `abc2 drill --compare`.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::{Comparison, Replayed};
use crate::lab::drill::Drill;
use crate::lab::{Conditions, DrillSeries, Entrant, Runner, Venue};
use crate::soccer::protocol::Side;

/// That of `abc2 drill`, so that the command gives the same figures.
const SEED: u64 = 1;
/// So many are played again with traces, and then the first run of each outcome that they lack.
const FIRST_RECORDED: u32 = 8;

pub(super) fn play(comparison: &Comparison, drill: &Drill, opponent: Entrant) -> anyhow::Result<Value> {
    let [edited, rival] = comparison.teams.clone();
    let runner = Runner { seed: Some(SEED), ..comparison.runner(Conditions::default()) };
    let series = DrillSeries::new(drill, vec![edited, opponent, rival], true, &runner, Some(&comparison.folder))?;
    let report = series.play(&runner, comparison.count)?;
    comparison.done.store(2 * report.runs.len() as u64, Ordering::Relaxed);

    let (mut shown, last) = (BTreeSet::new(), if comparison.stop.is_requested() { 1 } else { comparison.count });
    let outcomes = (1..=last).zip(&report.runs).map(|(number, run)| (number, drill.outcome(run)));
    let (numbers, outcomes): (Vec<u32>, Vec<_>) =
        outcomes.filter(|(number, outcome)| shown.insert(*outcome) || *number <= FIRST_RECORDED).unzip();
    // What has been played is shown even after a stop.
    let logs = series
        .logs(&Runner::new(Venue::Local { jobs: comparison.jobs }, Conditions::default(), Some(SEED)), &numbers)?;
    let recording =
        |((number, outcome), log)| Replayed { title: format!("Run {number}: {outcome}"), log, side: Side::Left };
    let recordings: Vec<_> = numbers.iter().zip(outcomes).zip(logs).map(recording).collect();
    let figures = report.to_json();
    Ok(json!({
        "verdict": figures["comparison"]["verdict"],
        "conclusion": report.conclusion(),
        "report": report.to_string(),
        "drill": figures,
        "evidence": comparison.evidence(&recordings)?,
    }))
}
