//! Finds the game logs that a command line names.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::archive::{is_archive, logs_in};
use super::reader::REPLAY_REFUSAL;
use crate::text::{is_hidden_or_litter, is_litter};

pub(super) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    endings.iter().any(|ending| name.ends_with(ending))
}

pub(super) fn is_log_name(path: &Path) -> bool {
    has_ending(path, &[".rcg", ".rcg.gz"])
}

pub(super) fn is_replay_name(path: &Path) -> bool {
    has_ending(path, &[".replay", ".replay.gz", ".rpl2d", ".rpl2d.gz"])
}

/// Files stand for themselves, and a folder or an archive for every game log in it.
pub(crate) fn find_logs(mut paths: Vec<PathBuf>) -> anyhow::Result<Vec<PathBuf>> {
    // The shell's `logs/*` takes in litter too.
    let is_meant = |path: &PathBuf| !path.file_name().is_some_and(is_litter);
    if paths.iter().any(is_meant) {
        paths.retain(is_meant);
    }
    let mut logs = Vec::new();
    for path in paths {
        if path.is_dir() {
            logs.extend(logs_below(&path)?);
        } else {
            logs.extend(archived_logs(&path).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![path]));
        }
    }
    Ok(logs)
}

/// Nothing for a plain file, or for an archive that cannot be listed: opening that will say why.
fn archived_logs(path: &Path) -> Option<Vec<PathBuf>> {
    let members = if is_archive(path) { logs_in(path).ok()? } else { return None };
    Some(members.iter().map(|member| path.join(member)).collect())
}

fn logs_below(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let files = files_below(folder).with_context(|| format!("cannot search {}", folder.display()))?;
    let mut logs = Vec::new();
    for file in files.iter().filter(|file| is_log_name(file) || is_archive(file)) {
        // An archive that was unpacked where it lies must not count twice.
        let is_unpacked =
            |log: &PathBuf| log.strip_prefix(file).is_ok_and(|member| file.with_file_name(member).is_file());
        match archived_logs(file) {
            Some(found) => logs.extend(found.into_iter().filter(|log| !is_unpacked(log))),
            None => logs.push(file.clone()),
        }
    }
    match files.iter().find(|file| is_replay_name(file)) {
        _ if !logs.is_empty() => Ok(logs),
        Some(replay) => bail!("{}: {REPLAY_REFUSAL}", replay.display()),
        None => bail!("there is no game log (.rcg, gzipped or in a .tar.gz) in {}", folder.display()),
    }
}

fn files_below(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if is_hidden_or_litter(&entry.file_name()) {
            continue;
        }
        // `file_type` does not follow links, so a loop of them cannot trap the search.
        if entry.file_type()?.is_dir() {
            match files_below(&entry.path()) {
                Ok(files) => found.extend(files),
                Err(error) => tracing::warn!("cannot search {}: {error}; it is left out", entry.path().display()),
            }
        } else {
            found.push(entry.path());
        }
    }
    found.sort();
    Ok(found)
}
