//! "Did it help?": a drill, a series or a learning, played in the background. There is one trial at a time.

mod drill;
mod learning;
mod series;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::Instant;

use anyhow::{Context, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Studio;
use super::board::Subject;
use super::folder::Drafts;
use crate::lab::{self, Conditions, Entrant, Runner, Stop, Venue};
use crate::soccer::protocol::Side;
use crate::team::files::Team;
use crate::team::trace::{self, Summary, Trace};

const MOST_PLAYED: u32 = 10_000;
const LONGEST_HALF_SECONDS: u32 = 300;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Rival {
    Saved,
    Builtin,
    /// One of the command line's, or a double, by its place among the rivals.
    Given(usize),
}

impl Rival {
    fn entrant(self, studio: &Studio) -> anyhow::Result<Entrant> {
        Ok(match self {
            Self::Saved => {
                let saved = studio.folder.team(&Drafts::new()).context("the saved version cannot play")?;
                Entrant::ours("saved", "the last saved version".into(), &saved)
            }
            Self::Builtin => Entrant::ours("builtin", "the built-in team".into(), &Team::builtin()?),
            Self::Given(index) => studio.rivals.get(index).context("the command line named no such team")?.clone(),
        })
    }
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Plan {
    /// Without an `opponent`, it is the built-in team.
    Drill {
        subject: Subject,
        opponent: Option<Rival>,
    },
    Series {
        half_seconds: u32,
    },
    Learning {
        half_seconds: u32,
    },
}

#[derive(Deserialize)]
pub(super) struct Request {
    /// What the page calls this version of the team. It is only handed back.
    #[serde(default)]
    edition: String,
    drafts: Drafts,
    rival: Rival,
    plan: Plan,
    /// Of runs, games or minutes.
    count: u32,
}

/// What the thread that plays shares with the requests that ask after it.
struct Comparison {
    /// The edited team, and what it is compared with.
    teams: [Entrant; 2],
    edition: String,
    count: u32,
    jobs: usize,
    results: PathBuf,
    /// Its own, in `results`.
    folder: PathBuf,
    stop: Arc<Stop>,
    /// Games, or the runs of both teams.
    done: Arc<AtomicU64>,
    /// How many of those count as one of `count`. None if that is of minutes.
    per_count: Option<u64>,
    began: Instant,
    outcome: OnceLock<Result<Value, String>>,
}

/// A run or a game that was played with traces.
struct Replayed {
    title: String,
    log: PathBuf,
    /// The edited team's.
    side: Side,
}

impl Comparison {
    fn runner(&self, conditions: Conditions) -> Runner {
        let (venue, stop, done) = (Venue::Local { jobs: self.jobs }, Arc::clone(&self.stop), Arc::clone(&self.done));
        Runner { venue, conditions, seed: None, stop, done }
    }

    /// The links to the replays, and what each of the edited team's rules did in them.
    fn evidence(&self, recordings: &[Replayed]) -> anyhow::Result<Value> {
        let mut traces = Vec::new();
        for Replayed { log, side, .. } in recordings {
            let all = Trace::open_all(&trace::folder_beside(log)).unwrap_or_default();
            traces.extend(all.into_iter().filter(|trace| trace.header.side() == *side));
        }
        let inside = |log: &Path| log.strip_prefix(&self.results).unwrap_or(log).to_string_lossy().into_owned();
        let replays =
            recordings.iter().map(|recording| json!({ "title": recording.title, "log": inside(&recording.log) }));
        let summary = Summary::of(&traces.iter().collect::<Vec<_>>())?;
        Ok(json!({ "replays": replays.collect::<Vec<_>>(), "decisions": summary.decisions, "rules": summary.rules }))
    }
}

type Latest = Option<(Arc<Comparison>, JoinHandle<()>)>;

#[derive(Default)]
pub(super) struct Comparisons(Mutex<Latest>);

impl Comparisons {
    fn latest(&self) -> MutexGuard<'_, Latest> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn stop_and_wait(&self) {
        if let Some((comparison, thread)) = self.latest().take() {
            comparison.stop.request();
            drop(thread.join());
        }
    }
}

fn with_halves_of(seconds: u32) -> anyhow::Result<Conditions> {
    ensure!((1..=LONGEST_HALF_SECONDS).contains(&seconds), "a half lasts from 1 to {LONGEST_HALF_SECONDS} seconds");
    Ok(Conditions { options: vec![format!("server::half_time={seconds}")], ..Conditions::default() })
}

pub(super) fn start(studio: &Studio, request: Request) -> anyhow::Result<Value> {
    let mut latest = studio.comparisons.latest();
    let is_over = |(comparison, thread): &(Arc<Comparison>, JoinHandle<()>)| {
        comparison.outcome.get().is_some() || thread.is_finished()
    };
    ensure!(latest.as_ref().is_none_or(is_over), "a trial is under way; stop that first");
    ensure!((1..=MOST_PLAYED).contains(&request.count), "a trial has from 1 to {MOST_PLAYED} runs, games or minutes");
    let edited =
        Entrant::ours(studio.folder.name(), "the team as edited".into(), &studio.folder.team(&request.drafts)?);
    let rival = request.rival.entrant(studio)?.named_apart_from(&[edited.name()]);
    let per_count = match request.plan {
        Plan::Drill { .. } => Some(2),
        Plan::Series { .. } => Some(1),
        Plan::Learning { .. } => None,
    };
    type Play = Box<dyn FnOnce(&Comparison) -> anyhow::Result<Value> + Send>;
    let (title, play): (String, Play) = match request.plan {
        Plan::Drill { subject, opponent } => {
            let (drill, opponent) = (subject.drill(studio)?, opponent.unwrap_or(Rival::Builtin).entrant(studio)?);
            ("drill".into(), Box::new(move |comparison| drill::play(comparison, &drill, opponent)))
        }
        Plan::Series { half_seconds } => {
            let (title, conditions) = (format!("{}-vs-{}", edited.name(), rival.name()), with_halves_of(half_seconds)?);
            (title, Box::new(move |comparison| series::play(comparison, conditions)))
        }
        Plan::Learning { half_seconds } => {
            let conditions = with_halves_of(half_seconds)?;
            ("learn".into(), Box::new(move |comparison| learning::play(comparison, conditions)))
        }
    };
    fs::create_dir_all(&studio.results).with_context(|| format!("cannot create {}", studio.results.display()))?;
    let comparison = Arc::new(Comparison {
        teams: [edited, rival],
        edition: request.edition,
        count: request.count,
        jobs: studio.jobs,
        results: studio.results.clone(),
        folder: lab::fresh_folder(&studio.results, &title)?,
        stop: Arc::default(),
        done: Arc::default(),
        per_count,
        began: Instant::now(),
        outcome: OnceLock::new(),
    });
    let shared = Arc::clone(&comparison);
    let work = move || drop(shared.outcome.set(play(&shared).map_err(|error| format!("{error:#}"))));
    *latest = Some((comparison, std::thread::Builder::new().spawn(work)?));
    Ok(json!({}))
}

pub(super) fn progress(studio: &Studio, _: Value) -> anyhow::Result<Value> {
    let latest = studio.comparisons.latest();
    let Some((comparison, thread)) = latest.as_ref() else { return Ok(Value::Null) };
    let (has_ended, outcome) = (thread.is_finished(), comparison.outcome.get());
    let (played, minutes) = (comparison.done.load(Ordering::Relaxed), comparison.began.elapsed().as_secs() / 60);
    Ok(json!({
        "done": comparison.per_count.map_or(minutes, |each| played / each),
        "games": comparison.per_count.is_none().then_some(played),
        "total": comparison.count,
        "isOver": has_ended || outcome.is_some(),
        "isStopped": comparison.stop.is_requested(),
        "folder": comparison.folder.to_string_lossy(),
        "edition": comparison.edition,
        "result": outcome.and_then(|outcome| outcome.as_ref().ok()),
        "failure": outcome.and_then(|outcome| outcome.as_ref().err()),
    }))
}

pub(super) fn stop(studio: &Studio, _: Value) -> anyhow::Result<Value> {
    studio.comparisons.latest().iter().for_each(|(comparison, _)| comparison.stop.request());
    Ok(json!({}))
}
