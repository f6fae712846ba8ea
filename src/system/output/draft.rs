//! Hidden drafts. Each is locked while its writer lives, which is how a later writer knows an abandoned one.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use crate::system::platform::files::lock_draft;
use crate::system::platform::host_name;

const PREFIX: &str = ".abc2-draft-";
/// A shared file system may not show another machine's locks, so that machine's drafts are judged by age too.
const LONGEST_ELSEWHERE: Duration = Duration::from_secs(24 * 3600);

static SUFFIX: LazyLock<String> = LazyLock::new(|| format!("@{}", host_name().replace('/', "-")));

/// Whether a file or folder of this name is somebody's unfinished output.
pub(crate) fn is_draft(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(PREFIX.as_bytes())
}

/// A file or folder that is removed when this is dropped, unless it has been renamed.
pub(super) struct Draft {
    pub(super) path: PathBuf,
    _lock: Option<File>,
}

impl Draft {
    /// `create` makes the file or folder.
    pub(super) fn new<T>(folder: &Path, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        // Once is enough, and a folder of results may hold very many files.
        static TIDIED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        fs::create_dir_all(folder)?;
        if TIDIED.lock().is_ok_and(|mut folders| folders.insert(folder.to_owned())) {
            remove_abandoned(folder);
        }
        loop {
            let unique = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
            let path = folder.join(format!("{PREFIX}{unique:x}{}", *SUFFIX));
            let created = create(&path)?;
            // Until it is locked, another writer can take it for abandoned.
            match lock_draft(&path) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                _ if !path.exists() => {}
                lock => return Ok((Self { path, _lock: lock.ok() }, created)),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        remove(&self.path);
    }
}

/// What cannot be removed now is left for the next writer.
fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

pub(super) fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten().filter(|entry| is_draft(&entry.file_name())) {
        let (path, age) = (entry.path(), entry.metadata().ok().and_then(|file| file.modified().ok()?.elapsed().ok()));
        let is_local = entry.file_name().as_encoded_bytes().ends_with(SUFFIX.as_bytes());
        let is_old = age.is_some_and(|age| age > LONGEST_ELSEWHERE);
        match lock_draft(&path) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            lock if is_old || is_local && lock.is_ok() => remove(&path),
            _ => {}
        }
    }
}

pub(super) fn parent_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if parent != Path::new("") => parent,
        _ => Path::new("."),
    }
}
