//! Games as Slurm job arrays. Tasks and results pass through the output folder, which all nodes must share.

mod site;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};

use super::store::{Store, fresh_folder, read_json, write_json, write_text};
use super::venue::{Queue, Venue};
use crate::lab::entrant::{program_fingerprint, this_program};
use crate::lab::process::last_words;
use crate::lab::trial::{Outcome, Trial};
use crate::lab::{Conditions, Entrant};
use crate::system::is_interrupted;
use site::Job;

/// How many submissions in a row may bring no result at all.
const MOST_FRUITLESS: usize = 3;
const FOLDER_POLL: Duration = Duration::from_millis(500);
/// The controller is shared, so it is asked less and less often.
const QUEUE_POLL: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(30)];
/// It runs in the batch's folder. The program comes as an argument, so no path is ever read as shell text.
const SCRIPT: &str = "#!/bin/sh\nexec \"$1\" task \"task-$SLURM_ARRAY_TASK_ID.json\"\n";

#[derive(Clone)]
pub(crate) struct Slurm {
    /// Passed to `sbatch` as they are.
    pub(crate) options: Vec<String>,
    pub(crate) games_per_task: usize,
    /// The most tasks that run at once.
    pub(crate) jobs: Option<usize>,
}

/// One element of an array. Teams are files beside it, since many games share them.
#[derive(Serialize, Deserialize)]
struct ArrayElement {
    program: String,
    conditions: Conditions,
    trials: Vec<Trial<PathBuf>>,
}

/// Plays the games of a task file in `STORE/slurm/BATCH` that have no result yet, as after being pre-empted.
pub(crate) fn run_task(file: &Path) -> anyhow::Result<()> {
    let task: ArrayElement = read_json(file)?.with_context(|| format!("there is no task {}", file.display()))?;
    ensure!(task.program == program_fingerprint()?, "abc2 has been rebuilt since this task was submitted");
    let batch = std::path::absolute(file)?.with_file_name("");
    let store = Store { folder: batch.ancestors().nth(2).context("the task is in no series")?.to_owned() };
    let team = |file: &PathBuf| -> anyhow::Result<Arc<Entrant>> {
        read_json(&batch.join(file))?.map(Arc::new).with_context(|| format!("{} is gone", file.display()))
    };
    let mut trials = VecDeque::new();
    for trial in task.trials.iter().filter(|trial| !store.has(trial.number)) {
        trials.push_back(trial.with_teams([team(&trial.teams[0])?, team(&trial.teams[1])?]));
    }
    Venue::Local { jobs: 1 }.play(&task.conditions, &store, &Arc::default(), &mut trials)?;
    ensure!(!is_interrupted(), "interrupted");
    Ok(())
}

impl Queue for VecDeque<Trial> {
    fn next(&mut self) -> anyhow::Result<Option<Trial>> {
        Ok(self.pop_front())
    }

    fn finish(&mut self, _: &Outcome) -> anyhow::Result<bool> {
        Ok(true)
    }
}

impl Slurm {
    pub(super) fn play(&self, conditions: &Conditions, store: &Store, queue: &mut dyn Queue) -> anyhow::Result<()> {
        let mut most_tasks = site::most_tasks(&self.options);
        ensure!(most_tasks > 0, "this Slurm site allows no job arrays: its MaxArraySize is 0");
        let (mut waiting, mut postponed, mut fruitless) = (Vec::new(), Vec::new(), 0);
        loop {
            let room = most_tasks.saturating_mul(self.games_per_task);
            waiting.append(&mut postponed);
            while waiting.len() < room
                && let Some(trial) = queue.next()?
            {
                waiting.push(trial);
            }
            postponed = waiting.split_off(room.min(waiting.len()));
            if waiting.is_empty() || is_interrupted() {
                return Ok(());
            }
            let batch = fresh_folder(&store.folder.join("slurm"), "batch")?;
            let (submitted, tasks) = (waiting.len(), self.write_tasks(&batch, conditions, &waiting)?);
            let job = match self.submit(&batch, tasks) {
                Err(refusal) if tasks > 1 && site::is_about_size(&refusal) => {
                    most_tasks = tasks / 2;
                    tracing::info!("{refusal:#}; trying arrays of {most_tasks} tasks");
                    let _ = fs::remove_dir_all(&batch);
                    continue;
                }
                job => job?,
            };
            let wants_more = job.follow(store, &mut waiting, queue)?;
            if !wants_more || waiting.is_empty() {
                drop(job);
                // It holds only copies, so it does no harm if it stays.
                let _ = fs::remove_dir_all(&batch);
            } else {
                fruitless = if waiting.len() < submitted { 0 } else { fruitless + 1 };
                ensure!(
                    fruitless < MOST_FRUITLESS,
                    "{fruitless} Slurm jobs in a row played no game; the nodes must share this program and {}{}",
                    batch.display(),
                    last_words(&batch.join("task-0.out")),
                );
                tracing::warn!("Slurm job {} left {} games unplayed; submitting them again", job.id, waiting.len());
            }
            if !wants_more {
                return Ok(());
            }
        }
    }

    /// Gives the number of tasks.
    fn write_tasks(&self, batch: &Path, conditions: &Conditions, trials: &[Trial]) -> anyhow::Result<usize> {
        let file = |team: &Entrant| PathBuf::from(format!("{}-{}.json", team.name, team.fingerprint));
        let teams = trials.iter().flat_map(|trial| &trial.teams).map(|team| (file(team), team));
        for (file, team) in teams.collect::<BTreeMap<_, _>>() {
            write_json(&batch.join(file), &**team)?;
        }
        let program = program_fingerprint()?;
        for (index, games) in trials.chunks(self.games_per_task).enumerate() {
            let trials = games.iter().map(|game| game.with_teams(game.teams.each_ref().map(|team| file(team))));
            let task =
                ArrayElement { program: program.clone(), conditions: conditions.clone(), trials: trials.collect() };
            write_json(&batch.join(format!("task-{index}.json")), &task)?;
        }
        write_text(&batch.join("task.sh"), SCRIPT)?;
        Ok(trials.len().div_ceil(self.games_per_task))
    }

    fn submit(&self, batch: &Path, tasks: usize) -> anyhow::Result<Job> {
        let batch = std::path::absolute(batch)?;
        let throttle = self.jobs.map(|jobs| format!("%{jobs}")).unwrap_or_default();
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--job-name=abc2", "--output=task-%a.out"]).args(&self.options);
        sbatch.args(["--parsable", &format!("--array=0-{}{throttle}", tasks - 1), "--chdir"]).arg(&batch);
        let job = Job::new(&site::ask(sbatch.arg(batch.join("task.sh")).arg(this_program()?))?)?;
        tracing::info!("submitted Slurm job {} with {tasks} tasks", job.id);
        Ok(job)
    }
}

impl Job {
    /// Takes games off `waiting` as their results come, until the job ends. Says whether more are wanted.
    fn follow(&self, store: &Store, waiting: &mut Vec<Trial>, queue: &mut dyn Queue) -> anyhow::Result<bool> {
        let (began, mut last_asked) = (Instant::now(), Instant::now());
        loop {
            std::thread::sleep(FOLDER_POLL);
            let mut has_ended = false;
            if last_asked.elapsed() > (began.elapsed() / 10).clamp(QUEUE_POLL[0], QUEUE_POLL[1]) {
                (has_ended, last_asked) = (!self.is_in_queue(), Instant::now());
            }
            let stored: BTreeSet<u64> = store.numbers().collect();
            for trial in waiting.extract_if(.., |trial| stored.contains(&trial.number)) {
                if !queue.finish(&store.load(trial.number)?)? {
                    return Ok(false);
                }
            }
            if has_ended || waiting.is_empty() || is_interrupted() {
                return Ok(!is_interrupted());
            }
        }
    }
}
