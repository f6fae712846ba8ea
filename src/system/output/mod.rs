//! The one way to write output. It appears whole or not at all, and replaces only abc2's own output of the same kind.
//!
//! Output is made in a hidden draft, which then takes its name. It carries a checksum, so that a later run can tell
//! whether somebody has changed it.

mod draft;
mod file;
mod folder;
#[cfg(test)]
mod tests;

use std::fs::{File, TryLockError};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, bail};
pub(crate) use draft::is_draft;
pub(crate) use file::{DraftFile, FileKind, Replace, write_file, write_file_with};
pub(crate) use folder::{DraftFolder, FolderKind};

/// How much of a file a kind is shown, to tell whether it is one of its own.
const START_BYTES: u64 = 4096;

/// The sole use of a folder, until this is dropped or the program dies.
pub(crate) struct FolderLock {
    _lock: File,
}

impl FolderLock {
    /// The folder must exist. Drafts that a killed writer left in it are removed.
    pub(crate) fn take(folder: &Path) -> anyhow::Result<Self> {
        let lock = File::options().read(true).append(true).create(true).open(folder.join(".lock"));
        let lock = lock.with_context(|| format!("cannot write in {}", folder.display()))?;
        // Any other failure is let pass, since some shared file systems have no locks.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another abc2 is at work in {}", folder.display());
        }
        draft::remove_abandoned(folder);
        Ok(Self { _lock: lock })
    }
}

fn start_of(path: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(START_BYTES).read_to_end(&mut start)?;
    Ok(start)
}

/// Even as a link that leads nowhere.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn refusal(path: &Path, cause: &str) -> anyhow::Error {
    anyhow::anyhow!("{} {cause}, so nothing was written; move it, or choose another place", path.display())
}

const TAKEN: &str = "is there already";
const CHANGED: &str = "has been changed since abc2 wrote it";
