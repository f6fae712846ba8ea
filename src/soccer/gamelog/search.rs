//! Finds the game logs that a command line names.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

/// Files stand for themselves, and a folder for every game log below it.
pub(crate) fn find_logs(paths: Vec<PathBuf>) -> anyhow::Result<Vec<PathBuf>> {
    let mut logs = Vec::new();
    for path in paths {
        if path.is_dir() {
            let found = logs_below(&path).with_context(|| format!("cannot search {}", path.display()))?;
            ensure!(!found.is_empty(), "there is no game log (.rcg or .rcg.gz) in {}", path.display());
            logs.extend(found);
        } else {
            logs.push(path);
        }
    }
    Ok(logs)
}

fn logs_below(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        // `file_type` does not follow links, so a loop of them cannot trap the search.
        if entry.file_type()?.is_dir() {
            match logs_below(&entry.path()) {
                Ok(logs) => found.extend(logs),
                Err(error) => tracing::warn!("cannot search {}: {error}; it is left out", entry.path().display()),
            }
        } else if [".rcg", ".rcg.gz"]
            .iter()
            .any(|end| entry.file_name().to_string_lossy().to_lowercase().ends_with(end))
        {
            found.push(entry.path());
        }
    }
    found.sort();
    Ok(found)
}
