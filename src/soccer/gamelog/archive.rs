//! Game logs in a tar archive, gzipped or not. `final.tar.gz/game.rcg` names one of them.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use flate2::bufread::MultiGzDecoder;

use super::search::{has_ending, is_log_name};
use crate::text::is_hidden_or_litter;

const ENDINGS: [&str; 3] = [".tar.gz", ".tgz", ".tar"];
/// About a hundred matches with their command logs.
const MAX_UNPACKED_BYTES: u64 = 4 << 30;
const MAX_MEMBERS: usize = 10_000;
/// What may lie between two members, such as a long name. It is all held in memory.
const MAX_HEADER_BYTES: u64 = 1 << 16;

pub(super) fn is_archive(path: &Path) -> bool {
    has_ending(path, &ENDINGS) && path.is_file()
}

/// The archive that `path` is or leads into, and the rest of the path.
fn split(path: &Path) -> Option<(&Path, &Path)> {
    let archive = path.ancestors().find(|part| is_archive(part))?;
    Some((archive, path.strip_prefix(archive).ok()?))
}

/// `game.rcg` also names `game.rcg.gz`, since whether a match's logs are gzipped depends on their size.
fn as_stored(log: &Path) -> PathBuf {
    let mut gzipped = log.as_os_str().to_owned();
    gzipped.push(".gz");
    if !log.exists() && Path::new(&gzipped).is_file() { gzipped.into() } else { log.to_owned() }
}

/// Whether `path` is some file or link, or leads into an archive. If not, it is a slip in the command.
pub(crate) fn is_there(path: &Path) -> bool {
    as_stored(path).symlink_metadata().is_ok() || split(path).is_some()
}

/// Where a log would lie if it were unpacked, for naming the files that go beside it.
pub(crate) fn unpacked_path(log: &Path) -> PathBuf {
    let mut path = match split(log) {
        Some((archive, member)) if member != Path::new("") => {
            archive.with_file_name(member.to_string_lossy().replace('/', "-"))
        }
        _ => log.to_owned(),
    };
    while has_ending(&path, &[".gz", ".tgz", ".tar"]) && path.set_extension("") && path.extension().is_some() {}
    path
}

/// The game logs in an archive, by their paths within it.
pub(super) fn logs_in(archive: &Path) -> io::Result<Vec<PathBuf>> {
    let mut logs = Vec::new();
    read_up_to(archive, |member| {
        logs.push(member.to_owned());
        false
    })?;
    Ok(logs)
}

/// The bytes of a plain file, of one log in an archive, or of an archive's only log.
pub(super) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let Some((archive, member)) = split(path) else { return Ok(Box::new(File::open(as_stored(path))?)) };
    let wanted = if member == Path::new("") { only_log(archive)? } else { member.to_owned() };
    read_up_to(archive, |member| member == wanted)?.ok_or_else(|| io::Error::other("the archive has no such game log"))
}

fn only_log(archive: &Path) -> io::Result<PathBuf> {
    match logs_in(archive)?.as_slice() {
        [only] => Ok(only.clone()),
        [] => Err(io::Error::other("this archive holds no game log (.rcg or .rcg.gz)")),
        all @ [first, ..] => Err(io::Error::other(format!(
            "this archive holds {} game logs; name one, as in {}",
            all.len(),
            archive.join(first).display()
        ))),
    }
}

/// Goes through the game logs of an archive, and gives the bytes of the first that is wanted.
fn read_up_to(path: &Path, mut is_wanted: impl FnMut(&Path) -> bool) -> io::Result<Option<Box<dyn Read>>> {
    let mut file = BufReader::new(File::open(path)?);
    // A browser may have unpacked it without changing its name.
    let is_gzipped = file.fill_buf()?.starts_with(&[0x1f, 0x8b]);
    let source: Box<dyn Read> = if is_gzipped { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    let allowance = Rc::new(Cell::new(MAX_HEADER_BYTES));
    let mut archive = tar::Archive::new(Limited { source, allowance: allowance.clone() });
    let (mut total_bytes, mut wanted_bytes) = (0_u64, None);
    for (count, entry) in archive.entries()?.enumerate() {
        let entry = entry.map_err(|cause| io::Error::other(format!("this tar archive is damaged: {cause}")))?;
        total_bytes = total_bytes.saturating_add(entry.size());
        if count == MAX_MEMBERS || total_bytes > MAX_UNPACKED_BYTES {
            let limit = format!("{MAX_MEMBERS} files or {} GiB", MAX_UNPACKED_BYTES >> 30);
            return Err(io::Error::other(format!("this archive holds more than the limit of {limit}; unpack it")));
        }
        allowance.set(entry.size() + MAX_HEADER_BYTES);
        let member: PathBuf = entry.path()?.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        let is_log = entry.header().entry_type().is_file() && is_log_name(&member);
        if is_log && !member.iter().any(is_hidden_or_litter) && is_wanted(&member) {
            wanted_bytes = Some(entry.size());
            break;
        }
    }
    Ok(wanted_bytes.map(|bytes| Box::new(archive.into_inner().take(bytes)) as _))
}

/// A reader that fails past an allowance, which can be renewed while the archive holds the reader.
struct Limited {
    source: Box<dyn Read>,
    allowance: Rc<Cell<u64>>,
}

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a header is longer than the limit of 64 KiB"))?);
        Ok(count)
    }
}
