//! A folder that must not be left, by `..` or by a link.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::Dir;

#[derive(Clone, Debug)]
pub(crate) struct Fence {
    folder: PathBuf,
    opened: Arc<Dir>,
}

impl Fence {
    pub(crate) fn around(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            folder: folder.canonicalize()?,
            opened: Dir::open_ambient_dir(folder, cap_std::ambient_authority())?.into(),
        })
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether `path` is inside once its links are followed, or would be if it were created.
    pub(crate) fn holds(&self, path: &Path) -> bool {
        let Ok(relative) = path.strip_prefix(&self.folder) else { return false };
        self.opened.try_exists(Path::new(".").join(relative)).is_ok()
    }

    /// The place of `relative`, if that is plain names with slashes between them and leads nowhere outside.
    pub(crate) fn place(&self, relative: &str) -> Option<PathBuf> {
        let is_plain = Path::new(relative).components().all(|part| matches!(part, Component::Normal(_)));
        Some(self.folder.join(relative)).filter(|path| is_plain && self.holds(path))
    }

    /// The ordinary files below the folder `start`, down to `depth` folders, without hidden ones. Sorted.
    pub(crate) fn files(&self, start: &str, depth: usize) -> Vec<String> {
        let entries = self.place(start).and_then(|folder| folder.read_dir().ok());
        let names = entries.into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
        let mut files = Vec::new();
        for name in names.filter(|name| !super::is_hidden_or_litter(name.as_ref())) {
            let path = if start.is_empty() { name } else { format!("{start}/{name}") };
            match self.place(&path) {
                Some(place) if place.is_file() => files.push(path),
                Some(_) if depth > 0 => files.extend(self.files(&path, depth - 1)),
                _ => {}
            }
        }
        files.sort();
        files
    }
}
