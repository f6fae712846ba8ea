//! Writes the team that a design has made, or its drills. A later sitting may write it again, but never over what the user
//! has changed since.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::runner::store::{read_json, write_json, write_text};
use crate::team::files::{Files, LAYER_FILE, Team};

pub(super) struct TeamOutput<'a> {
    folder: &'a Path,
    ledger: PathBuf,
}

/// The digest of every text that has been written.
#[derive(Default, Serialize, Deserialize)]
struct Ledger {
    digests: BTreeSet<String>,
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:.16x}", Sha256::digest(bytes))
}

/// A file without which the folder is no team.
fn keystone(files: &Files) -> Option<&String> {
    let is_needed = |path: &&String| {
        let others = files.iter().filter(|(other, _)| other != path).map(|(other, text)| (other.clone(), text.clone()));
        Team::from_files(&others.collect()).is_err()
    };
    files
        .keys()
        .rev()
        .filter(|path| *path == LAYER_FILE || path.ends_with(".adl") || !path.contains('/'))
        .find(is_needed)
}

impl<'a> TeamOutput<'a> {
    /// `workings` is the folder within `folder` that is no part of the team.
    pub(super) fn new(folder: &'a Path, workings: &str) -> Self {
        Self { folder, ledger: folder.join(workings).join("written.json") }
    }

    /// For another `folder`, with the same record of what has been written.
    pub(super) fn moved_to(self, folder: &'a Path) -> Self {
        Self { folder, ..self }
    }

    pub(super) fn check_unedited(&self, files: &Files) -> anyhow::Result<()> {
        let ledger: Ledger = read_json(&self.ledger)?.unwrap_or_default();
        for file in files.keys().map(|path| self.folder.join(path)) {
            let is_edited = fs::read(&file).is_ok_and(|bytes| !ledger.digests.contains(&digest(bytes)));
            ensure!(!is_edited, "{} has been edited since abc2 wrote it; move it away to go on", file.display());
        }
        Ok(())
    }

    /// Until the last file is written the folder does not load, so a kill leaves no half-made team that plays.
    pub(super) fn write(&self, files: &Files) -> anyhow::Result<()> {
        self.check_unedited(files)?;
        let mut ledger: Ledger = read_json(&self.ledger)?.unwrap_or_default();
        ledger.digests.extend(files.values().map(digest));
        write_json(&self.ledger, &ledger)?;
        let last = keystone(files);
        if let Some(file) = last.map(|path| self.folder.join(path)).filter(|file| file.exists()) {
            fs::remove_file(file)?;
        }
        let mut paths = files.keys().filter(|path| Some(*path) != last).chain(last);
        paths.try_for_each(|path| write_text(&self.folder.join(path), &files[path]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::team::files::starting_files;

    #[test]
    fn the_last_file_is_a_layer_or_a_role() {
        assert_eq!(keystone(&starting_files()).unwrap(), LAYER_FILE);
        assert!(keystone(Team::builtin().unwrap().files()).unwrap().ends_with(".adl"));
    }
}
