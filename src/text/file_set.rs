use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::decode::decode;
use super::edit::with_line_feeds;
use super::{Fence, Problem, Problems, Source, Span, suggestion};

pub(crate) const LARGEST_FILE_BYTES: usize = 2 << 20;

/// A folder beyond a fence that was read beforehand: the path by which files name it, and the text of each file in it.
pub(crate) type OuterFolder = Arc<(String, BTreeMap<String, String>)>;

/// The files of one folder, on disk or in memory, each read at most once.
#[derive(Debug, Default)]
pub(crate) struct FileSet {
    /// Where to look for a file that is not in memory.
    folder: Option<PathBuf>,
    /// What messages put before a file's path.
    prefix: PathBuf,
    sources: BTreeMap<String, Arc<Source>>,
    used: BTreeSet<String>,
    /// With one, nothing beyond it is read or listed.
    fence: Option<Fence>,
    outer: Option<OuterFolder>,
    /// Files on disk that are taken not to be there.
    deleted: BTreeSet<String>,
}

impl FileSet {
    pub(crate) fn on_disk(folder: &Path) -> Self {
        let prefix = if folder == Path::new(".") { PathBuf::new() } else { folder.into() };
        Self { folder: Some(folder.into()), prefix, ..Self::default() }
    }

    /// The file set for a file given by itself, and the file's path in it. `subfolders` are those of a larger
    /// folder: a file inside one of them can reach the files of the others.
    pub(crate) fn around(file: &Path, subfolders: &[&str]) -> (Self, String) {
        let is_subfolder = |folder: &&Path| subfolders.iter().any(|name| folder.ends_with(name));
        let absolute = std::path::absolute(file).unwrap_or_else(|_| file.into());
        for file in [file, &absolute] {
            if let Some(folder) = file.ancestors().skip(1).take(2).find(is_subfolder).and_then(Path::parent) {
                let within = file.strip_prefix(folder).unwrap_or(file).to_string_lossy();
                return (Self::on_disk(folder), within.replace(std::path::MAIN_SEPARATOR, "/"));
            }
        }
        let name = file.file_name().unwrap_or_default().to_string_lossy().into();
        (Self::on_disk(file.parent().unwrap_or(file)), name)
    }

    pub(crate) fn in_memory<'a>(prefix: &str, files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut file_set = Self { prefix: prefix.into(), ..Self::default() };
        for (path, text) in files {
            file_set.insert(path, text.into());
        }
        file_set
    }

    /// The folder within `fence`, in which `drafts` stand in for the files of their paths.
    pub(crate) fn fenced<'a>(
        fence: &Fence,
        drafts: impl IntoIterator<Item = (&'a str, &'a str)>,
        outer: Option<OuterFolder>,
    ) -> Self {
        Self { folder: Some(fence.folder().into()), fence: Some(fence.clone()), outer, ..Self::in_memory("", drafts) }
    }

    pub(crate) fn without(self, deleted: BTreeSet<String>) -> Self {
        Self { deleted, ..self }
    }

    pub(crate) fn is_fenced(&self) -> bool {
        self.fence.is_some()
    }

    fn may_read(&self, path: &Path) -> bool {
        self.fence.as_ref().is_none_or(|fence| fence.holds(path))
    }

    /// The file set of the folder at `path` from this one, if there is such a folder. On disk it may lie outside, unless
    /// there is a fence; then messages call it `alias`.
    pub(crate) fn inner(&self, path: &str, alias: &str) -> Option<Self> {
        if let Some((_, files)) = self.outer.as_deref().filter(|(written, _)| written == path) {
            return Some(Self::in_memory(alias, files.iter().map(|(path, text)| (path.as_str(), text.as_str()))));
        }
        if let Some(folder) = &self.folder {
            let inner = Some(folder.join(path)).filter(|inner| self.may_read(inner) && inner.is_dir())?;
            let prefix = if self.is_fenced() { self.prefix.join(alias) } else { Self::on_disk(&inner).prefix };
            return Some(Self { folder: Some(inner), prefix, fence: self.fence.clone(), ..Self::default() });
        }
        let start = format!("{}/", join("", path)?);
        let files =
            self.sources.iter().filter_map(|(path, source)| Some((path.strip_prefix(&start)?, source.text.as_str())));
        Some(Self::in_memory(&self.shown(path), files)).filter(|file_set| !file_set.sources.is_empty())
    }

    fn insert(&mut self, path: &str, text: String) {
        self.sources.insert(path.into(), Arc::new(Source { path: path.into(), shown: self.shown(path), text }));
    }

    pub(crate) fn shown(&self, path: &str) -> String {
        self.prefix.join(path).display().to_string()
    }

    /// Brings a file into memory without counting it as used.
    pub(crate) fn fetch(&mut self, path: &str) -> Result<Arc<Source>, Problem> {
        if !self.sources.contains_key(path) {
            let text = match self.folder.as_ref().map(|folder| folder.join(path)) {
                _ if self.deleted.contains(path) => Err("no such file".into()),
                Some(file) if self.may_read(&file) => read_bytes(&file).and_then(|bytes| decode(&bytes)),
                Some(_) => Err("this is a link that leads out of the folder; put the file itself here".into()),
                None => Err("no such file".into()),
            };
            self.insert(path, text.map_err(|cause| Problem::in_file(&self.shown(path), cause))?);
        }
        Ok(self.sources[path].clone())
    }

    pub(crate) fn open(&mut self, path: &str) -> Result<Arc<Source>, Problem> {
        let source = self.fetch(path)?;
        self.used.insert(path.into());
        Ok(source)
    }

    /// Opens the file that `name` refers to: beside the file that names it, else in `fallback`, else from the top.
    pub(crate) fn open_named(&mut self, name: &Span, fallback: &str) -> Result<Arc<Source>, Problem> {
        let written = name.path();
        let beside = folder_of(&name.source.path);
        let paths: Vec<String> = [beside, fallback, ""].iter().filter_map(|folder| join(folder, &written)).collect();
        if join(beside, &written).is_none() {
            return Err(name.problem(format!("`{written}` is outside the folder being read; copy the file into it")));
        }
        let mut neighbours = Vec::new();
        for path in &paths {
            let listed = self.list(folder_of(path));
            let exact = listed.iter().find(|other| *other == path);
            let alike: Vec<_> = listed.iter().filter(|other| other.to_lowercase() == path.to_lowercase()).collect();
            match (exact, alike.as_slice()) {
                (Some(found), _) | (None, &[found]) => return self.open(found),
                _ => neighbours.extend(listed),
            }
        }
        let hint = suggestion(file_name(&written), neighbours.iter().map(|path| file_name(path)));
        Err(name.problem(format!("cannot find `{written}` beside this file or in {fallback}/{hint}")))
    }

    /// Opens each of `names` that can be opened.
    pub(crate) fn open_all<'a>(
        &mut self,
        names: impl Iterator<Item = &'a Span>,
        fallback: &str,
        problems: &mut Problems,
    ) -> Vec<Arc<Source>> {
        let mut sources = Vec::new();
        for name in names {
            if problems.is_full() {
                break;
            }
            sources.extend(problems.keep(self.open_named(name, fallback)));
        }
        sources
    }

    /// The paths of what is directly in `folder`, sorted, without hidden files and litter.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let mut paths: BTreeSet<String> =
            self.sources.keys().filter(|path| folder_of(path) == folder).cloned().collect();
        let place = self.folder.as_ref().map(|top| Path::new(".").join(top).join(folder));
        let entries = place.filter(|place| self.may_read(place)).and_then(|place| place.read_dir().ok());
        let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
        paths.extend(names.filter_map(|name| join(folder, &name.to_string_lossy())));
        paths.retain(|path| !self.deleted.contains(path));
        paths.into_iter().filter(|path| !super::is_hidden_or_litter(file_name(path).as_ref())).collect()
    }

    /// Every file in memory.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.values()
    }

    /// The files that were opened.
    pub(crate) fn used(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.used.iter().map(|path| &self.sources[path])
    }
}

pub(crate) fn read_bytes(file: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("cannot read the file: {error}");
    // Opening a pipe would wait for ever.
    if !file.metadata().map_err(unreadable)?.is_file() {
        return Err("this is not an ordinary file".into());
    }
    let mut bytes = Vec::new();
    let opened = std::fs::File::open(file).map_err(unreadable)?;
    opened.take(LARGEST_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > LARGEST_FILE_BYTES {
        return Err(format!("the file is larger than the limit of {} MiB", LARGEST_FILE_BYTES >> 20));
    }
    Ok(bytes)
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// The text of a file that is no part of a team, with line feeds whatever its lines ended in.
pub(crate) fn read_text(file: &Path) -> Result<String, Problem> {
    let text = read_bytes(file).and_then(|bytes| decode(&bytes));
    text.map(|text| with_line_feeds(&text)).map_err(|cause| Problem::in_file(&file.display().to_string(), cause))
}

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Nothing if the path leaves the file set: a team must be whole, to be copied, tuned and bundled.
fn join(folder: &str, relative: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    (!relative.starts_with('/')).then(|| parts.join("/"))
}
