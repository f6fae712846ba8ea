//! A folder of results. Each file appears whole or not at all, so being killed at any moment loses nothing.

use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use nix::errno::Errno;
use nix::fcntl::{Flock, FlockArg};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::trial::Outcome;

pub(super) const VERSION: u64 = 1;
const LOCK: &str = ".lock";
/// The keys of a manifest that list the fingerprints of teams that a run only plays, and does not write.
const TEAM_KEYS: [&str; 2] = ["fingerprints", "against"];

pub(super) fn write_whole(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_whole_with(path, |file| Ok(file.write_all(bytes)?))
}

/// For content that is too long to hold in memory.
pub(super) fn write_whole_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let draft = path.with_file_name(format!(".draft-{}", super::fresh_seed()));
        let mut file = BufWriter::new(File::create(&draft)?);
        fill(&mut file)?;
        file.into_inner()?.sync_data()?;
        anyhow::Ok(fs::rename(draft, path)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// `content` is a struct or map, and gains a `version`.
pub(super) fn write_json(path: &Path, content: &impl Serialize) -> anyhow::Result<()> {
    #[derive(Serialize)]
    struct Versioned<Content> {
        version: u64,
        #[serde(flatten)]
        content: Content,
    }
    write_whole_with(path, |file| {
        serde_json::to_writer(&mut *file, &Versioned { version: VERSION, content })?;
        Ok(writeln!(file)?)
    })
}

/// Nothing if there is no such file.
pub(super) fn read_json<T: DeserializeOwned>(path: &Path) -> anyhow::Result<Option<T>> {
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

/// The sole use of a folder, for a run that a manifest describes.
pub(super) struct Claim {
    pub(super) seed: u64,
    /// Another build played its games.
    pub(super) is_sealed: bool,
    _lock: Option<Flock<File>>,
}

impl Claim {
    /// Takes an empty folder, or one whose manifest says the same as `run`. Without a `seed`, any stored one will do.
    /// Another `program` seals it. Its teams may then differ too, because the built-in team is part of the program.
    pub(super) fn new(folder: &Path, manifest: &str, mut run: Value, seed: Option<u64>) -> anyhow::Result<Self> {
        let (shown, manifest) = (folder.display(), folder.join(manifest));
        fs::create_dir_all(folder).with_context(|| format!("cannot create {shown}"))?;
        let is_empty = fs::read_dir(folder)?.flatten().all(|entry| entry.file_name().as_encoded_bytes()[0] == b'.');
        ensure!(is_empty || manifest.exists(), "{shown} holds other files; give --out a new or empty folder");
        let file = File::create(folder.join(LOCK)).with_context(|| format!("cannot write in {shown}"))?;
        let lock = match Flock::lock(file, FlockArg::LockExclusiveNonblock) {
            Err((_, Errno::EWOULDBLOCK)) => bail!("another abc2 is at work in {shown}"),
            // Some shared file systems have no locks.
            lock => lock.ok(),
        };
        let stored: Option<Value> = read_json(&manifest)?;
        let seed = seed.or_else(|| stored.as_ref()?["seed"].as_u64()).unwrap_or_else(super::fresh_seed);
        run["seed"] = seed.into();
        let Some(stored) = stored else {
            return write_json(&manifest, &run).map(|()| Self { seed, is_sealed: false, _lock: lock });
        };
        let is_sealed = stored["program"] != run["program"];
        for (key, value) in run.as_object().into_iter().flatten().filter(|(key, _)| *key != "program") {
            let before = &stored[key];
            if is_sealed && before != value && TEAM_KEYS.contains(&key.as_str()) {
                eprintln!("warning: the games in {shown} are of other versions of these teams: {before}, not {value}");
                continue;
            }
            ensure!(
                before == value,
                "{shown} holds games that cannot be mixed with these: `{key}` was {before} and is now {value}; \
                 give another --out"
            );
        }
        Ok(Self { seed, is_sealed, _lock: lock })
    }
}

/// The games of one series or league.
#[derive(Clone)]
pub(super) struct Store {
    pub(super) folder: PathBuf,
    /// Its games may be read, but none added or dropped.
    pub(super) is_sealed: bool,
}

impl Store {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, is_sealed: false }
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

    fn file(&self, number: u64) -> PathBuf {
        self.folder.join(format!("games/{number:05}.json"))
    }

    pub(super) fn logs(&self, number: u64) -> PathBuf {
        self.folder.join(format!("logs/{number:05}"))
    }

    pub(super) fn save(&self, result: &Outcome) -> anyhow::Result<()> {
        write_json(&self.file(result.number), result)
    }

    pub(super) fn load(&self, number: u64) -> anyhow::Result<Option<Outcome>> {
        read_json(&self.file(number))
    }

    /// The results up to number `last`, in order. Each is read when its turn comes, so any number of them will do.
    pub(super) fn results(&self, last: u64) -> impl Iterator<Item = anyhow::Result<Outcome>> {
        (1..=last).filter_map(|number| self.load(number).transpose())
    }

    /// The games that have a result. One listing is far cheaper on a shared folder than asking after each.
    pub(super) fn numbers(&self) -> impl Iterator<Item = u64> {
        let files = fs::read_dir(self.folder.join("games")).into_iter().flatten().flatten();
        files.filter_map(|file| file.file_name().to_str()?.strip_suffix(".json")?.parse().ok())
    }

    pub(super) fn remove(&self, number: u64) -> anyhow::Result<()> {
        fs::remove_file(self.file(number)).with_context(|| format!("cannot remove {}", self.file(number).display()))
    }

    /// A valid result from an earlier run. An invalid one is dropped, so that its game is played again.
    pub(super) fn resume(&self, number: u64) -> anyhow::Result<Option<Outcome>> {
        match self.load(number)? {
            Some(result) if result.played().is_none() && !self.is_sealed => self.remove(number).map(|()| None),
            result => Ok(result),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_folder_serves_one_run_at_a_time_and_keeps_its_seed() {
        let folder = tempfile::tempdir().unwrap();
        let claim = |run, seed| Claim::new(folder.path(), "run.json", run, seed);
        let refusal = |run, seed| format!("{:#}", claim(run, seed).err().unwrap());
        let first = claim(json!({ "team": "a" }), Some(7)).unwrap();
        assert!(refusal(json!({ "team": "a" }), None).contains("another abc2"));
        // Dropping unlocks, even if a child of another test has the file open just now.
        drop(first);
        assert_eq!(claim(json!({ "team": "a" }), None).unwrap().seed, 7);
        assert!(refusal(json!({ "team": "b" }), None).contains(r#"`team` was "a" and is now "b""#));
        assert!(refusal(json!({ "team": "a" }), Some(8)).contains("`seed` was 7"));
        fs::write(folder.path().join("run.json"), r#"{"version": 2}"#).unwrap();
        assert!(refusal(json!({}), None).contains("version 2"));
        fs::rename(folder.path().join("run.json"), folder.path().join("notes.txt")).unwrap();
        assert!(refusal(json!({}), None).contains("holds other files"));
    }
}
