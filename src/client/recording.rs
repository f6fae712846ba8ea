//! A client's datagrams as text: a heading, then one a line, after `<` if received and `>` if sent.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::soccer::protocol::printable;
use crate::system::output::DraftFile;

const FORMAT: &str = "abc2 recording";
const VERSION: u32 = 1;

pub(super) struct RecordingWriter {
    folder: PathBuf,
    stem: String,
    /// Nothing once a write has failed: a full disk must not stop the player.
    file: Option<DraftFile>,
}

impl RecordingWriter {
    /// When it is dropped, it becomes `STEM.txt` in `folder`, or `STEM.2.txt` and so on rather than replace an earlier recording.
    pub(super) fn create(folder: &Path, stem: &str, team_name: &str, protocol: u8, seed: u64) -> anyhow::Result<Self> {
        // A team's name may hold slashes.
        let (stem, file) = (stem.replace(['/', '\\'], "_"), Some(draft_in(folder)?));
        let mut recorder = Self { folder: folder.to_owned(), stem, file };
        recorder.write(|file| writeln!(file, "{FORMAT} {VERSION}\nteam {team_name}\nprotocol {protocol}\nseed {seed}"));
        Ok(recorder)
    }

    pub(super) fn received(&mut self, datagram: &[u8]) {
        self.write(|file| writeln!(file, "< {}", printable(datagram)));
    }

    pub(super) fn sent(&mut self, datagram: &[u8]) {
        self.write(|file| writeln!(file, "> {}", printable(datagram)));
    }

    fn write(&mut self, action: impl FnOnce(&mut DraftFile) -> io::Result<()>) {
        if let Some(Err(error)) = self.file.as_mut().map(action) {
            tracing::warn!("playing on without a recording in {}: {error}", self.folder.display());
            self.file = None;
        }
    }
}

impl Drop for RecordingWriter {
    fn drop(&mut self) {
        let Some(file) = &mut self.file else { return };
        let names =
            std::iter::once(format!("{}.txt", self.stem)).chain((2..).map(|copy| format!("{}.{copy}.txt", self.stem)));
        let free = names.map(|name| self.folder.join(name)).find(|path| path.symlink_metadata().is_err());
        if let Some(Err(error)) = free.map(|path| file.finish_as(&path)) {
            tracing::warn!("{error:#}");
        }
    }
}

fn draft_in(folder: &Path) -> anyhow::Result<DraftFile> {
    DraftFile::unnamed(folder).with_context(|| format!("cannot record in {}", folder.display()))
}

/// Makes the folder, so that a bad path shows before anybody connects.
pub(crate) fn prepare(folder: &Path) -> anyhow::Result<()> {
    draft_in(folder).map(drop)
}

/// A recording read back, to replay to a player in a test.
#[cfg(test)]
#[derive(Debug, PartialEq)]
pub(crate) struct Recording<'a> {
    pub(crate) team_name: &'a str,
    pub(crate) protocol: u8,
    pub(crate) seed: u64,
    pub(crate) entries: Vec<Entry<'a>>,
}

#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Entry<'a> {
    Received(&'a str),
    Sent(&'a str),
}

#[cfg(test)]
impl<'a> Recording<'a> {
    pub(crate) fn read(text: &'a str) -> anyhow::Result<Self> {
        let mut lines = (1..).zip(text.lines());
        let mut heading = |key: &str| {
            let (number, line) = lines.next().with_context(|| format!("the line `{key}` is missing"))?;
            line.strip_prefix(key).map(str::trim).with_context(|| format!("line {number}: expected `{key}`"))
        };
        let version: u32 = heading(FORMAT)?.parse()?;
        anyhow::ensure!(version <= VERSION, "this recording has version {version}, and the newest known is {VERSION}");
        let (team_name, protocol, seed) = (heading("team")?, heading("protocol")?.parse()?, heading("seed")?.parse()?);
        let entries = lines.map(|(number, line)| match line.split_at_checked(2) {
            Some(("< ", datagram)) => Ok(Entry::Received(datagram)),
            Some(("> ", datagram)) => Ok(Entry::Sent(datagram)),
            _ => anyhow::bail!("line {number}: expected `<` or `>`"),
        });
        Ok(Self { team_name, protocol, seed, entries: entries.collect::<Result<_, _>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_recording_reads_back_and_is_never_replaced() {
        let folder = tempfile::tempdir().unwrap();
        for seed in [7, 8] {
            let mut recorder = RecordingWriter::create(folder.path(), "a-1", "a", 19, seed).unwrap();
            recorder.received(b"(hear 1 self \"x\n\")\0");
            recorder.sent(b"(done)\0");
        }
        for (name, seed) in [("a-1.txt", 7), ("a-1.2.txt", 8)] {
            let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
            let entries = vec![Entry::Received("(hear 1 self \"x~\")"), Entry::Sent("(done)")];
            assert_eq!(Recording::read(&text).unwrap(), Recording { team_name: "a", protocol: 19, seed, entries });
        }
    }

    #[test]
    fn a_name_cannot_lead_out_of_the_folder() {
        let folder = tempfile::tempdir().unwrap();
        RecordingWriter::create(&folder.path().join("in"), "../a-1", "../a", 19, 1).unwrap();
        assert!(folder.path().join("in/.._a-1.txt").exists());
    }

    #[test]
    fn a_released_recording_is_read_whole() {
        let text = include_str!("../../tests/fixtures/release-1/recording.txt");
        let Recording { team_name, protocol, seed, entries } = Recording::read(text).unwrap();
        assert_eq!((team_name, protocol, seed, entries.len()), ("abc2", 19, 1, text.lines().count() - 4));
        for entry in entries {
            if let Entry::Received(datagram) = entry {
                assert!(crate::soccer::protocol::parse_message(datagram.as_bytes(), team_name).is_some(), "{datagram}");
            }
        }
    }

    #[test]
    fn a_newer_version_is_refused() {
        assert!(Recording::read("abc2 recording 2\n").unwrap_err().to_string().contains("version 2"));
    }
}
