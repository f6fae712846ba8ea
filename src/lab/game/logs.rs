//! Honours rcssserver's options for the name, place and compression of logs, alike on every server.
//!
//! A game is always played into `game.rcg` and `game.rcl`. They get their final form once it is over.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::Context;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::LOG_STEM;
use crate::lab::Conditions;
use crate::soccer::gamelog::date;
use crate::system::output::{DraftFile, Replace, write_file_with};
use crate::team::trace::folder_beside;

/// The result is among a log's last lines.
const TAIL_BYTES: u64 = 16_384;
/// A traced game's logs would be half of its folder, so they are kept gzipped if its game log is larger than this.
const LARGEST_PLAIN_BYTES: u64 = 8_000_000;

/// The game log in a game's folder, whatever it is called. If there is none, the usual path.
pub(in crate::lab) fn log_in(folder: &Path) -> PathBuf {
    let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let logs = files.filter(|file| file.to_string_lossy().trim_end_matches(".gz").ends_with(".rcg"));
    logs.min().unwrap_or_else(|| folder.join(LOG_STEM).with_extension("rcg"))
}

/// One of the two logs, and what its options ask for.
struct Log {
    source: PathBuf,
    /// Such as `.rcl.gz`.
    suffix: String,
    compression: u32,
    copy_folder: Option<PathBuf>,
}

impl Log {
    fn new(conditions: &Conditions, folder: &Path, kind: &str, extension: &str) -> Self {
        let compression = conditions.number(&format!("{kind}_log_compression")).unwrap_or(0.0).clamp(0.0, 9.0) as u32;
        Self {
            source: folder.join(LOG_STEM).with_extension(extension),
            suffix: format!(".{extension}{}", if compression > 0 { ".gz" } else { "" }),
            compression,
            copy_folder: conditions.value(&format!("{kind}_log_dir")).map(PathBuf::from),
        }
    }

    fn gzipped(&self) -> Self {
        let (source, suffix) = (self.source.clone(), format!("{}.gz", self.suffix.trim_end_matches(".gz")));
        Self { source, suffix, compression: Compression::default().level(), copy_folder: None }
    }

    fn write_to(&self, mut out: &mut dyn Write) -> anyhow::Result<()> {
        let mut source = File::open(&self.source)?;
        if self.compression == 0 {
            return Ok(io::copy(&mut source, out).map(drop)?);
        }
        let mut encoder = GzEncoder::new(&mut out, Compression::new(self.compression));
        io::copy(&mut source, &mut encoder)?;
        Ok(encoder.try_finish()?)
    }
}

/// Whether any log is to be copied to a folder of the user's.
pub(super) fn are_copied(conditions: &Conditions) -> bool {
    conditions.value("game_log_dir").or(conditions.value("text_log_dir")).is_some()
}

/// The two logs share one name, since the league's analysers look for them in pairs.
pub(super) fn deliver(conditions: &Conditions, folder: &Path, began: SystemTime) -> anyhow::Result<()> {
    let logs =
        [("game", "rcg"), ("text", "rcl")].map(|(kind, extension)| Log::new(conditions, folder, kind, extension));
    let played = logs[0].source.clone();
    if !played.exists() {
        return Ok(());
    }
    let (is_fixed, is_dated) = (conditions.switch("game_log_fixed"), conditions.switch("game_log_dated"));
    let is_fixed = is_fixed.unwrap_or(is_dated.is_none() && !are_copied(conditions));
    let title = match is_fixed {
        true => conditions.value("game_log_fixed_name").unwrap_or(LOG_STEM).to_owned(),
        false => result_in(&played).with_context(|| format!("{} does not end with a result", played.display()))?,
    };
    let title = title.replace(['/', '\\'], "_");
    // Games that end alike must not replace each other in a shared folder.
    let stem = |attempt: u64| match attempt {
        _ if !is_fixed && is_dated != Some(false) => {
            let time = began + Duration::from_secs(attempt);
            format!("{}{:02}-{title}", date(time), time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() % 60)
        }
        0 => title.clone(),
        _ => format!("{}-{title}", attempt + 1),
    };
    let is_large = folder_beside(&played).exists() && played.metadata()?.len() > LARGEST_PLAIN_BYTES;
    let is_gzipped = is_large && conditions.value("game_log_compression").is_none();
    let mut attempt = 0;
    for log in logs.iter().filter(|log| log.source.exists()) {
        if let Some(copy_folder) = &log.copy_folder {
            let place = |attempt| copy_folder.join(stem(attempt) + &log.suffix);
            let first_free = |from| (from..u64::MAX).find(|attempt| !place(*attempt).exists()).unwrap_or(from);
            attempt = first_free(attempt);
            let mut copy = DraftFile::unnamed(copy_folder)
                .with_context(|| format!("cannot write in {}", copy_folder.display()))?;
            log.write_to(&mut copy)?;
            while let Err(error) = copy.finish_as(&place(attempt)) {
                anyhow::ensure!(place(attempt).exists(), error);
                attempt = first_free(attempt);
            }
        }
        let log = if is_gzipped { &log.gzipped() } else { log };
        let kept = folder.join(stem(attempt) + &log.suffix);
        if kept != log.source {
            write_file_with(&kept, Replace::Nothing, |out| log.write_to(out))?;
            fs::remove_file(&log.source)?;
        }
    }
    if folder_beside(&played).exists() {
        fs::rename(folder_beside(&played), folder_beside(&log_in(folder)))?;
    }
    Ok(())
}

/// The `A_2-vs-B_1` of the closing message `(result DATE A_2-vs-B_1)`.
fn result_in(log: &Path) -> Option<String> {
    let (mut file, mut tail) = (File::open(log).ok()?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata().ok()?.len().saturating_sub(TAIL_BYTES))).ok()?;
    file.read_to_end(&mut tail).ok()?;
    let tail = String::from_utf8_lossy(&tail);
    let (_date, result) = tail.rsplit_once("(result ")?.1.split_once(')')?.0.split_once(' ')?;
    Some(result.to_owned())
}
