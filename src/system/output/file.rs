//! Output that is one file.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};

use super::draft::{Draft, parent_of};
use super::{CHANGED, TAKEN, is_taken, refusal, start_of};

const CHECKSUM_LABEL: &str = "abc2 checksum ";

/// A kind of text file that a later run may replace. It gains a last line, a comment with the checksum of the rest.
pub(crate) struct FileKind {
    /// Such as `a replay page`.
    pub(crate) name: &'static str,
    /// Whether a file that starts with these bytes is of this kind, from this release or an earlier one.
    pub(crate) starts_like: fn(&[u8]) -> bool,
    /// What opens a comment, and what closes it.
    pub(crate) comment: [&'static str; 2],
}

impl FileKind {
    fn checksum_line(&self, content: &[u8]) -> String {
        let [open, close] = self.comment;
        format!("{open}{CHECKSUM_LABEL}{:x}{close}\n", Sha256::digest(content))
    }

    fn check(&self, path: &Path) -> anyhow::Result<()> {
        let is_free_or_own = |start: Vec<u8>| start.is_empty() || (self.starts_like)(&start);
        let is_own = path.is_file() && start_of(path).is_ok_and(is_free_or_own);
        ensure!(is_own, refusal(path, &format!("is not {} that abc2 wrote", self.name)));
        let text = crate::system::read_lossy(path);
        // Earlier releases wrote no checksum.
        if let Some(at) = text.rfind(&format!("{}{CHECKSUM_LABEL}", self.comment[0])) {
            ensure!(text[at..] == self.checksum_line(&text.as_bytes()[..at]), refusal(path, CHANGED));
        }
        Ok(())
    }
}

/// What a file may take the place of.
#[derive(Clone, Copy)]
pub(crate) enum Replace {
    Nothing,
    /// An empty file, or one of this kind that nobody has changed.
    Own(&'static FileKind),
    /// For a file in a folder that abc2 has claimed, or one that the user is editing through abc2.
    Anything,
}

impl Replace {
    /// Writing checks this too. Call it before long work, so that a refusal comes early.
    pub(crate) fn check(self, path: &Path) -> anyhow::Result<()> {
        match self {
            _ if !is_taken(path) || is_stream(path) => return Ok(()),
            Self::Nothing => return Err(refusal(path, TAKEN)),
            Self::Own(kind) => kind.check(path)?,
            Self::Anything => {}
        }
        ensure!(!path.metadata().is_ok_and(|file| file.permissions().readonly()), refusal(path, "is read-only"));
        Ok(())
    }
}

/// Such as `/dev/stdout`, which is written to and never replaced.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A file that takes its name at [`finish`](Self::finish). Dropped before that, it leaves nothing.
pub(crate) struct DraftFile {
    writer: BufWriter<File>,
    /// A stream has none.
    draft: Option<Draft>,
    path: PathBuf,
    replace: Replace,
}

impl DraftFile {
    /// Makes the folders that lead to `path`. A link is followed, and a replaced file's permissions are kept.
    pub(crate) fn new(path: &Path, replace: Replace) -> anyhow::Result<Self> {
        replace.check(path)?;
        let open = || {
            if is_stream(path) {
                return Ok((None, File::options().write(true).open(path)?, path.to_owned()));
            }
            let path = if path.is_symlink() { path.canonicalize()? } else { path.to_owned() };
            let (draft, file) = Draft::new(parent_of(&path), |path| File::create_new(path))?;
            if let Ok(old) = path.metadata() {
                file.set_permissions(old.permissions())?;
            }
            io::Result::Ok((Some(draft), file, path))
        };
        let (draft, file, path) = open().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), draft, path, replace })
    }

    /// For [`finish_as`](Self::finish_as). It replaces nothing.
    pub(crate) fn unnamed(folder: &Path) -> io::Result<Self> {
        let (draft, file) = Draft::new(folder, |path| File::create_new(path))?;
        Ok(Self {
            writer: BufWriter::new(file),
            draft: Some(draft),
            path: folder.to_owned(),
            replace: Replace::Nothing,
        })
    }

    pub(crate) fn finish(mut self) -> anyhow::Result<()> {
        let path = self.path.clone();
        self.finish_as(&path)
    }

    /// For a name that is known only at the end, in the same folder. After a refusal another name can be tried.
    pub(crate) fn finish_as(&mut self, path: &Path) -> anyhow::Result<()> {
        self.replace.check(path)?;
        self.put_in_place(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn put_in_place(&mut self, path: &Path) -> io::Result<()> {
        self.writer.flush()?;
        let (Some(draft), mut file) = (&self.draft, self.writer.get_ref()) else { return Ok(()) };
        if let Replace::Own(kind) = self.replace {
            file.write_all(kind.checksum_line(&fs::read(&draft.path)?).as_bytes())?;
        }
        file.sync_data()?;
        match self.replace {
            Replace::Nothing => {
                let mut draft = tempfile::TempPath::try_from_path(&draft.path)?;
                draft.disable_cleanup(true);
                Ok(draft.persist_noclobber(path)?)
            }
            _ => fs::rename(&draft.path, path),
        }
    }
}

impl Write for DraftFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub(crate) fn write_file(path: &Path, replace: Replace, content: impl AsRef<[u8]>) -> anyhow::Result<()> {
    write_file_with(path, replace, |file| Ok(file.write_all(content.as_ref())?))
}

/// For content that is too long to hold in memory.
pub(crate) fn write_file_with(
    path: &Path,
    replace: Replace,
    fill: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut file = DraftFile::new(path, replace)?;
    fill(&mut file).with_context(|| format!("cannot write {}", path.display()))?;
    file.finish()
}
