//! A drill that both teams play against the built-in one, from the same seeds, as with `abc2 drill --compare`.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::{Recording, Trial};
use crate::lab::drill::{Drill, Report, Run};
use crate::soccer::protocol::Side;
use crate::team::files::Team;

/// That of `abc2 drill`, so that the command gives the same figures.
const SEED: u64 = 1;
/// A request to stop is looked for after each thread has played about this many runs for each team.
const RUNS_A_JOB: usize = 4;
/// So many are played again with traces, and then the first run of each outcome that they lack.
const FIRST_RECORDED: u32 = 8;

pub(super) fn play(trial: &Trial, drill: &Drill) -> anyhow::Result<Value> {
    let opponent = Arc::new(Team::builtin()?);
    let [ours, rivals] = [[trial.teams[0].team()?, Arc::clone(&opponent)], [trial.teams[1].team()?, opponent]];
    let (mut runs, mut rival_runs) = (Vec::<Run>::new(), Vec::new());
    while runs.len() < trial.count as usize && (runs.is_empty() || !trial.stop.is_requested()) {
        let first = runs.len() as u32 + 1;
        let numbers = first..(first + (RUNS_A_JOB * trial.jobs) as u32).min(trial.count + 1);
        runs.extend(drill.play(&ours, SEED, numbers.clone(), trial.jobs, || ()));
        rival_runs.extend(drill.play(&rivals, SEED, numbers, trial.jobs, || ()));
        trial.runs_played.store(runs.len() as u64, Ordering::Relaxed);
    }

    let (mut recordings, mut shown) = (Vec::new(), BTreeSet::new());
    for (number, run) in (1..).zip(&runs) {
        let outcome = drill.outcome(run);
        if (shown.insert(outcome) || number <= FIRST_RECORDED) && (number == 1 || !trial.stop.is_requested()) {
            let stem = trial.folder.join(format!("run-{number}-{outcome}"));
            drill.record(&ours, SEED, number, &stem)?;
            let title = format!("Run {number}: {outcome}");
            recordings.push(Recording { title, log: stem.with_extension("rcg"), side: Side::Left });
        }
    }
    let (names, rival) = ([trial.teams[0].name(), "builtin"], Some((trial.teams[1].name(), rival_runs.as_slice())));
    let report = Report { drill, seed: SEED, names, runs: &runs, rival };
    let figures = report.to_json();
    Ok(json!({
        "verdict": figures["comparison"]["verdict"],
        "conclusion": report.conclusion(),
        "report": report.to_string(),
        "drill": figures,
        "evidence": trial.evidence(&recordings)?,
    }))
}
