//! rcssserver seeds its noise with the second in which it starts, and has no option for it. So each game of a series
//! takes a second of its own, marked by a file that other threads and nodes can see.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Context;

use super::POLL;
use crate::lab::stop::Stop;

pub(in crate::lab) struct Seconds(PathBuf);

fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
}

impl Seconds {
    pub(in crate::lab) fn of_series(folder: &Path) -> Self {
        Self(folder.join(".seconds"))
    }

    /// False if another game has it.
    pub(super) fn take(&self, second: u64) -> anyhow::Result<bool> {
        match fs::create_dir_all(&self.0).and_then(|()| File::create_new(self.0.join(second.to_string()))) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            created => created.map(|_| true).with_context(|| format!("cannot write in {}", self.0.display())),
        }
    }

    /// Takes the first second that is free, and returns once it has begun.
    pub(super) fn wait_for_own(&self, stop: &Stop) -> anyhow::Result<u64> {
        let mut second = now();
        while !self.take(second)? {
            second += 1;
        }
        while now() < second {
            stop.check()?;
            std::thread::sleep(POLL);
        }
        Ok(second)
    }

    /// The marks are empty files, so it does no harm if they stay.
    pub(in crate::lab) fn forget(self) {
        let _ = fs::remove_dir_all(self.0);
    }
}

/// The seed that a server says it has used.
pub(super) fn announced(output: &str) -> Option<u64> {
    output.lines().find_map(|line| line.strip_prefix("Simulator Random Seed:")?.trim().parse().ok())
}
