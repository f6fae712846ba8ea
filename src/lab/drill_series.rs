//! The runs of one drill, and perhaps those of another team from the same seeds.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde_json::json;
use tempfile::TempDir;

use super::drill::{Drill, DrillReport};
use super::entrant::program_fingerprint;
use super::game::is_in_process;
use super::programme::digest;
use super::runner::{Experiment, Stage};
use super::trial::{Keep, Status, Task, Trial};
use super::{Entrant, Runner};

/// The runs in one trial. A foreign team is started once for each, so those have more.
const BATCH_IN_PROCESS: u32 = 5;
const BATCH_WITH_PROCESSES: u32 = 50;
const RECORDED: Keep = Keep { logs: true, traces: true, plays: [false; 2], tries: false };

pub(crate) struct DrillSeries<'a> {
    drill: &'a Drill,
    /// Ours, the opponent and any compared team.
    teams: Vec<Arc<Entrant>>,
    opponent_name: String,
    /// A run of foreign teams does not go the same way twice, so it is recorded as it is played.
    records_all: bool,
    batch: u32,
    /// Without it, the runs are kept only in `_scratch`.
    out: Option<&'a Path>,
    _scratch: TempDir,
    /// Within one of those, a folder for these teams, this drill and this seed.
    folder: PathBuf,
    manifest: serde_json::Value,
}

impl<'a> DrillSeries<'a> {
    pub(crate) fn new(
        drill: &'a Drill,
        mut teams: Vec<Entrant>,
        wants_logs: bool,
        runner: &Runner,
        out: Option<&'a Path>,
    ) -> anyhow::Result<Self> {
        // A team that plays itself needs another name only on the server.
        let opponent_name = teams[1].name.clone();
        teams[1..].reverse();
        Entrant::name_apart(&mut teams);
        teams[1..].reverse();
        let batch = if is_in_process(&runner.conditions, &teams) { BATCH_IN_PROCESS } else { BATCH_WITH_PROCESSES };
        let records_all = wants_logs && !is_in_process(&runner.conditions, &teams[..2]);
        let fingerprints: Vec<_> = teams.iter().map(|team| &team.fingerprint).collect();
        let manifest = json!({ "drill": digest(drill), "fingerprints": fingerprints, "recorded": records_all });
        let scratch = TempDir::new().context("cannot make a temporary folder")?;
        let folder = out
            .unwrap_or(scratch.path())
            .join(format!("runs-{}", digest(&(&manifest, runner.seed, program_fingerprint()?))));
        Ok(Self {
            drill,
            teams: teams.into_iter().map(Arc::new).collect(),
            opponent_name,
            records_all,
            batch,
            out,
            _scratch: scratch,
            folder,
            manifest,
        })
    }

    fn open<'b>(&'b self, runner: &'b Runner) -> anyhow::Result<Experiment<'b>> {
        let mut experiment = runner.open(&self.folder, "drill.json", self.manifest.clone())?;
        experiment.out = self.out;
        Ok(experiment)
    }

    /// How many teams play our part.
    fn members(&self) -> u32 {
        self.teams.len() as u32 - 1
    }

    fn trial(&self, number: u32, seed: u64, team: usize, runs: std::ops::Range<u32>, is_recorded: bool) -> Trial {
        Trial {
            number: number.into(),
            seed,
            teams: [team, 1].map(|index| Arc::clone(&self.teams[index])),
            keep: if is_recorded { RECORDED } else { Keep::default() },
            task: Task::Drill { drill: Box::new(self.drill.clone()), runs },
        }
    }

    /// Plays runs 1 to `total`. If the runner is stopped, the report is of those up to the first that is missing.
    pub(crate) fn play(&self, runner: &Runner, total: u32) -> anyhow::Result<DrillReport<'a>> {
        let (experiment, members) = (self.open(runner)?, self.members());
        let count = total.div_ceil(self.batch) * members;
        let trials = (0..count).map(|index| {
            let (first, member) = (index / members * self.batch + 1, (index % members) as usize);
            let runs = first..(first + self.batch).min(total + 1);
            self.trial(index + 1, experiment.seed, 2 * member, runs, self.records_all && member == 0)
        });
        let (mut played, mut expected) = (vec![Vec::new(); members as usize], 1..);
        experiment.play(&Stage::new("", 0..count.into()), trials, |outcome| {
            if expected.next() != Some(outcome.number) {
                return Ok(false);
            }
            let Status::Drilled { runs } = outcome.status else { bail!("{outcome}") };
            played[(outcome.number - 1) as usize % members as usize].extend(runs);
            Ok(true)
        })?;
        let common = played.iter().map(Vec::len).fold(total as usize, usize::min);
        ensure!(common > 0, "it was stopped before any run had ended");
        played.iter_mut().for_each(|runs| runs.truncate(common));
        let name = |index: usize| self.teams[index].name.clone();
        let runs = played.remove(0);
        let rival = played.pop().map(|runs| (name(2), runs));
        Ok(DrillReport {
            drill: self.drill,
            seed: experiment.seed,
            names: [name(0), self.opponent_name.clone()],
            runs,
            rival,
        })
    }

    /// The game logs of our runs with these `numbers`, which have their traces beside them.
    pub(crate) fn logs(&self, runner: &Runner, numbers: &[u32]) -> anyhow::Result<Vec<PathBuf>> {
        let experiment = self.open(runner)?;
        if self.records_all {
            let trial = |run: u32| u64::from((run - 1) / self.batch * self.members() + 1);
            return Ok(numbers.iter().map(|&run| experiment.store("").run_log(trial(run), run)).collect());
        }
        let stage = Stage { required: RECORDED, ..Stage::new("replays", 0..numbers.len() as u64) };
        let trials = numbers.iter().map(|&run| self.trial(run, experiment.seed, 0, run..run + 1, true));
        experiment.play(&stage, trials, |outcome| if outcome.is_valid() { Ok(true) } else { bail!("{outcome}") })?;
        Ok(numbers.iter().map(|&run| experiment.store(stage.folder).run_log(run.into(), run)).collect())
    }
}
