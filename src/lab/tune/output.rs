//! Writes the tuned team. A longer run writes it again, but never over what the user has changed since.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::WORKINGS;
use crate::lab::store::{read_json, write_json, write_whole};
use crate::team::files::Files;

/// The digest of every text that has been written.
#[derive(Default, Serialize, Deserialize)]
struct Ledger {
    digests: BTreeSet<String>,
}

fn ledger_file(folder: &Path) -> PathBuf {
    folder.join(WORKINGS).join("written.json")
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:.16x}", Sha256::digest(bytes))
}

pub(super) fn check_unedited(folder: &Path, files: &Files) -> anyhow::Result<()> {
    let ledger: Ledger = read_json(&ledger_file(folder))?.unwrap_or_default();
    for file in files.keys().map(|path| folder.join(path)) {
        let is_edited = fs::read(&file).is_ok_and(|bytes| !ledger.digests.contains(&digest(bytes)));
        ensure!(!is_edited, "{} has been edited since it was tuned; move it away to go on", file.display());
    }
    Ok(())
}

pub(super) fn write_team(folder: &Path, files: &Files) -> anyhow::Result<()> {
    check_unedited(folder, files)?;
    let mut ledger: Ledger = read_json(&ledger_file(folder))?.unwrap_or_default();
    ledger.digests.extend(files.values().map(digest));
    write_json(&ledger_file(folder), &ledger)?;
    files.iter().try_for_each(|(path, text)| write_whole(&folder.join(path), text.as_bytes()))
}
