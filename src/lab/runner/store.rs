//! A folder of results. Each file appears whole or not at all, so being killed at any moment loses nothing.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::lab::game::log_in;
use crate::lab::trial::{Keep, Outcome, Task, Trial};
use crate::system::output::{Replace, write_file_with};
use crate::team::trace;

pub(in crate::lab) const VERSION: u64 = 1;
/// Of all that a game leaves in its folder.
const GAME_EXTENSIONS: [&str; 6] = ["rcg", "rcl", "gz", "html", "traces", "out"];

/// Only for a file in an experiment's own folder, since it replaces whatever is there.
pub(in crate::lab) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    write_file_with(path, Replace::Anything, |file| fill(file))
}

pub(in crate::lab) fn write_text(path: &Path, text: &str) -> anyhow::Result<()> {
    write_with(path, |file| Ok(file.write_all(text.as_bytes())?))
}

/// `content` is a struct or map, and gains a `version`.
pub(in crate::lab) fn write_json(path: &Path, content: &impl Serialize) -> anyhow::Result<()> {
    #[derive(Serialize)]
    struct Versioned<Content> {
        version: u64,
        #[serde(flatten)]
        content: Content,
    }
    write_with(path, |file| {
        serde_json::to_writer(&mut *file, &Versioned { version: VERSION, content })?;
        Ok(writeln!(file)?)
    })
}

/// Nothing if there is no such file.
pub(in crate::lab) fn read_json<T: DeserializeOwned>(path: &Path) -> anyhow::Result<Option<T>> {
    let read = || {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes?,
        };
        let content: Value = serde_json::from_slice(&bytes)?;
        let version = content["version"].as_u64().context("it has no version")?;
        ensure!(version <= VERSION, "it is of version {version}, and this abc2 reads only up to {VERSION}");
        Ok(Some(serde_json::from_value(content)?))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Makes `PARENT/NUMBER-TITLE`, numbered after those that are there.
pub(crate) fn fresh_folder(parent: &Path, title: &str) -> anyhow::Result<PathBuf> {
    let create = || {
        fs::create_dir_all(parent)?;
        let names = fs::read_dir(parent)?.flatten().map(|entry| entry.file_name());
        let numbers = names.filter_map(|name| name.to_str()?.split_once('-')?.0.parse::<u32>().ok());
        let mut number = u64::from(numbers.max().unwrap_or(0));
        loop {
            number += 1;
            let folder = parent.join(format!("{number:03}-{title}"));
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome.map(|()| folder),
            }
        }
    };
    create().with_context(|| format!("cannot create a folder in {}; name another with --out", parent.display()))
}

/// The outcomes of one stage's trials, and their logs.
#[derive(Clone)]
pub(in crate::lab) struct Store {
    pub(in crate::lab) folder: PathBuf,
}

impl Store {
    fn file(&self, number: u64) -> PathBuf {
        self.folder.join(format!("games/{number:05}.json"))
    }

    pub(in crate::lab) fn logs(&self, number: u64) -> PathBuf {
        self.folder.join(format!("logs/{number:05}"))
    }

    pub(in crate::lab) fn game_log(&self, number: u64) -> PathBuf {
        log_in(&self.logs(number))
    }

    pub(in crate::lab) fn run_log(&self, number: u64, run: u32) -> PathBuf {
        self.logs(number).join(format!("run-{run}.rcg"))
    }

    /// Whether the logs and traces are there that both `trial` and `required` ask for.
    pub(super) fn has_kept(&self, trial: &Trial, required: Keep) -> bool {
        let log = match &trial.task {
            Task::Match { .. } | Task::Exploring { .. } => self.game_log(trial.number),
            Task::Drill { runs, .. } => self.run_log(trial.number, runs.start),
        };
        let is_traced = required.traces && trial.keep.traces && trial.teams.iter().any(|team| team.files().is_some());
        (!(required.logs && trial.keep.logs) || log.exists()) && (!is_traced || trace::folder_beside(&log).exists())
    }

    pub(super) fn save(&self, outcome: &Outcome) -> anyhow::Result<()> {
        write_json(&self.file(outcome.number), outcome)
    }

    pub(in crate::lab) fn has(&self, number: u64) -> bool {
        self.file(number).exists()
    }

    pub(in crate::lab) fn load(&self, number: u64) -> anyhow::Result<Outcome> {
        let outcome = read_json::<Outcome>(&self.file(number))?.filter(|outcome| outcome.number == number);
        outcome.with_context(|| format!("{} does not hold game {number}", self.file(number).display()))
    }

    /// The outcomes up to number `last`, in order. Each is read when its turn comes, so any number of them will do.
    pub(in crate::lab) fn outcomes(&self, last: u64) -> impl Iterator<Item = anyhow::Result<Outcome>> {
        (1..=last).filter(|number| self.has(*number)).map(|number| self.load(number))
    }

    /// The trials that have an outcome. One listing is far cheaper on a shared folder than asking after each.
    pub(in crate::lab) fn numbers(&self) -> impl Iterator<Item = u64> + use<> {
        let files = fs::read_dir(self.folder.join("games")).into_iter().flatten().flatten();
        files.filter_map(|file| file.file_name().to_str()?.strip_suffix(".json")?.parse().ok())
    }

    /// So that the trial is played again. It then starts from an empty folder, which must cost the user nothing.
    pub(super) fn remove(&self, number: u64) -> anyhow::Result<()> {
        for file in fs::read_dir(self.logs(number)).into_iter().flatten().flatten().map(|entry| entry.path()) {
            let is_own = file.extension().is_some_and(|end| GAME_EXTENSIONS.iter().any(|own| end == *own));
            ensure!(is_own, "game {number} must be played again, and {} is in the way; move it", file.display());
        }
        fs::remove_file(self.file(number)).with_context(|| format!("cannot remove {}", self.file(number).display()))
    }
}
