//! The one runner. A design says which trials it wants, and is told their outcomes. The runner stores them, resumes,
//! stops and shows progress, on this machine or on Slurm.
//!
//! A design never asks whether it is being resumed. It starts from its seed each time, and what is stored is not played.

mod dispatch;
mod progress;
mod slurm;
pub(super) mod store;
mod venue;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use anyhow::{Context, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::entrant::program_fingerprint;
use super::trial::fresh_seed;
use super::{Conditions, Stop};
use crate::system::output::FolderLock;
pub(super) use dispatch::Stage;
pub(super) use progress::say;
pub(crate) use slurm::{Slurm, run_task};
use store::{Store, read_json, write_json};
pub(crate) use venue::Venue;

/// The keys of a manifest that another build may work out otherwise from the same command.
const DERIVED_KEYS: [&str; 4] = ["program", "teams", "knobs", "logs"];
/// Those that hold fingerprints of teams, which change with the built-in team that is part of the program.
const TEAM_KEYS: [&str; 3] = ["fingerprints", "team", "against"];

/// Where and how trials are played.
pub(crate) struct Runner {
    pub(crate) venue: Venue,
    pub(crate) conditions: Conditions,
    /// Left out, it is the one stored in the folder, or else random.
    pub(crate) seed: Option<u64>,
    /// A request drops the trials under way, and is no error.
    pub(crate) stop: Arc<Stop>,
    /// How many games and runs have an outcome, for another thread to read.
    pub(crate) done: Arc<AtomicU64>,
}

/// The sole use of a folder of results, for the design that its manifest describes.
pub(super) struct Experiment<'a> {
    runner: &'a Runner,
    pub(super) folder: &'a Path,
    /// The `--out` with which it is resumed, if it can be.
    pub(super) out: Option<&'a Path>,
    pub(super) seed: u64,
    /// Another build played its games, so they can be read but not added to.
    pub(super) is_sealed: bool,
    /// As it is stored.
    pub(super) manifest: Value,
    manifest_file: PathBuf,
    _lock: FolderLock,
}

impl Runner {
    pub(crate) fn new(venue: Venue, conditions: Conditions, seed: Option<u64>) -> Self {
        Self { venue, conditions, seed, stop: Arc::default(), done: Arc::default() }
    }

    /// For a design within another, which stops and counts with it.
    pub(super) fn with_seed(&self, seed: u64) -> Self {
        let (stop, done) = (Arc::clone(&self.stop), Arc::clone(&self.done));
        Self { venue: self.venue.clone(), conditions: self.conditions.clone(), seed: Some(seed), stop, done }
    }

    /// Takes an empty folder, or one whose file `name` says the same as `design` and has the same conditions.
    pub(super) fn open<'a>(
        &'a self,
        folder: &'a Path,
        name: &str,
        mut design: Value,
    ) -> anyhow::Result<Experiment<'a>> {
        let (shown, manifest_file) = (folder.display(), folder.join(name));
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {shown}"))?;
        let is_empty = folder.read_dir()?.flatten().all(|entry| entry.file_name().as_encoded_bytes()[0] == b'.');
        ensure!(is_empty || manifest_file.exists(), "{shown} holds other files; give --out a new or empty folder");
        let lock = FolderLock::take(folder)?;
        let stored: Option<Value> = read_json(&manifest_file)?;
        let seed = self.seed.or_else(|| stored.as_ref()?["seed"].as_u64()).unwrap_or_else(fresh_seed);
        design["server"] = json!(self.conditions.server);
        design["options"] = json!(self.conditions.options);
        design["players"] = json!(self.conditions.players);
        design["program"] = program_fingerprint()?.into();
        design["seed"] = seed.into();
        let manifest = match stored {
            Some(stored) => check_alike(&stored, &design, folder).map(|()| stored)?,
            None => write_json(&manifest_file, &design).map(|()| design.clone())?,
        };
        let is_sealed = manifest["program"] != design["program"];
        Ok(Experiment {
            runner: self,
            folder,
            out: (!is_sealed).then_some(folder),
            seed,
            is_sealed,
            manifest,
            manifest_file,
            _lock: lock,
        })
    }
}

fn check_alike(stored: &Value, design: &Value, folder: &Path) -> anyhow::Result<()> {
    let (shown, is_sealed) = (folder.display(), stored["program"] != design["program"]);
    for (key, value) in design.as_object().into_iter().flatten().filter(|(key, value)| stored[key] != **value) {
        let (before, is_of_teams) = (&stored[key], TEAM_KEYS.contains(&key.as_str()));
        ensure!(
            is_sealed && (before.is_null() || is_of_teams || DERIVED_KEYS.contains(&key.as_str())),
            "{shown} holds games that cannot be mixed with these: `{key}` was {before} and is now {value}; \
             give another --out"
        );
        if is_of_teams {
            say(format!("warning: the games in {shown} are of other versions of these teams: {before}, not {value}"));
        }
    }
    Ok(())
}

impl Experiment<'_> {
    /// A setting that may change from one sitting to the next. If it is not `given`, it is what it last was.
    pub(super) fn remember<T: Serialize + DeserializeOwned>(
        &mut self,
        key: &str,
        given: Option<T>,
    ) -> anyhow::Result<Option<T>> {
        let Some(given) = given else { return Ok(T::deserialize(&self.manifest[key]).ok()) };
        if !self.is_sealed {
            self.manifest[key] = json!(given);
            self.manifest.as_object_mut().and_then(|keys| keys.shift_remove("version"));
            write_json(&self.manifest_file, &self.manifest)?;
        }
        Ok(Some(given))
    }

    /// Says who plays, and where the results go.
    pub(super) fn announce(&self, introductions: impl Iterator<Item = String>) {
        introductions.for_each(say);
        say(format!("Seed {}; results go to {}", self.seed, self.folder.display()));
    }

    pub(super) fn conditions(&self) -> &Conditions {
        &self.runner.conditions
    }

    /// That of the stage in the folder `below` this one.
    pub(super) fn store(&self, below: &str) -> Store {
        Store { folder: self.folder.join(below) }
    }

    /// Whether more games may join those that are stored.
    pub(super) fn check_open(&self) -> anyhow::Result<()> {
        ensure!(
            !self.is_sealed,
            "another build of abc2 played the games in {}, so this one can report them but not add to them; \
             ask for no more than it holds, or give another --out",
            self.folder.display()
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::lab::trial::{Task, Trial};
    use crate::lab::{Entrant, Keep};

    #[test]
    fn another_build_s_games_are_all_told_when_their_logs_are_refused_and_serve_no_other_ideas() {
        let (folder, runner) =
            (tempfile::tempdir().unwrap(), Runner::new(Venue::Local { jobs: 1 }, Conditions::default(), None));
        write_json(&folder.path().join("run.json"), &json!({ "program": "older", "ideas": "a" })).unwrap();
        let open = |ideas| runner.open(folder.path(), "run.json", json!({ "ideas": ideas }));
        assert!(open("b").err().unwrap().to_string().contains("`ideas` was"));

        let (experiment, keep) = (open("a").unwrap(), Keep { logs: true, ..Keep::default() });
        let trials = [1, 2].map(|number| {
            let game = json!({ "number": number, "seed": 0, "teams": ["", ""], "fingerprints": ["", ""], "left": "",
                "goals": [1, 0], "statistics": {} });
            experiment.store("").save(&serde_json::from_value(game).unwrap()).unwrap();
            let teams = ["a", "b"].map(|name| Arc::new(Entrant::candidate(name, Default::default())));
            Trial { number, seed: 0, teams, keep, task: Task::Match { is_swapped: false } }
        });
        let (stage, mut told) = (Stage { required: keep, ..Stage::new("", 0..2) }, Vec::new());
        let played = experiment.play(&stage, trials.into_iter(), |outcome| {
            told.push(outcome.number);
            Ok(true)
        });
        assert!(played.unwrap_err().to_string().contains("without the logs"));
        assert_eq!(told, [1, 2]);
    }

    #[test]
    fn a_folder_serves_one_design_at_a_time_and_keeps_its_seed_and_settings() {
        let folder = tempfile::tempdir().unwrap();
        let [seven, eight, any] =
            [Some(7), Some(8), None].map(|seed| Runner::new(Venue::Local { jobs: 1 }, Conditions::default(), seed));
        let refusal = |runner: &Runner, team| {
            format!("{:#}", runner.open(folder.path(), "run.json", json!({ "team": team })).err().unwrap())
        };
        let mut first = seven.open(folder.path(), "run.json", json!({ "team": "a" })).unwrap();
        assert_eq!(first.remember("games", Some(5)).unwrap(), Some(5));
        assert!(refusal(&any, "a").contains("another abc2"));
        drop(first);
        let mut again = any.open(folder.path(), "run.json", json!({ "team": "a" })).unwrap();
        assert_eq!((again.seed, again.remember("games", None).unwrap()), (7, Some(5)));
        drop(again);
        assert!(refusal(&any, "b").contains(r#"`team` was "a" and is now "b""#));
        assert!(refusal(&eight, "a").contains("`seed` was 7"));
        fs::write(folder.path().join("run.json"), r#"{"version": 2}"#).unwrap();
        assert!(refusal(&any, "a").contains("version 2"));
        fs::rename(folder.path().join("run.json"), folder.path().join("notes.txt")).unwrap();
        assert!(refusal(&any, "a").contains("holds other files"));
    }
}
