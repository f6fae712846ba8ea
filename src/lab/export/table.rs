//! One CSV file, which takes its name only once it is whole.

use std::fmt::{self, Display, Write as _};
use std::fs::{File, Permissions};
use std::io::{Read, Seek, SeekFrom};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use tempfile::TempPath;

use super::Written;

/// A file's name and its header line.
pub(super) type Layout = (&'static str, &'static str);

pub(super) struct Table {
    name: &'static str,
    path: PathBuf,
    draft: TempPath,
    writer: csv::Writer<File>,
    cell: String,
    rows: u64,
    /// The rows and bytes at the last `commit`.
    committed: (u64, u64),
}

impl Table {
    pub(super) fn create(folder: &Path, (name, header): Layout) -> anyhow::Result<Self> {
        let draft =
            tempfile::Builder::new().prefix(".draft-").permissions(Permissions::from_mode(0o666)).tempfile_in(folder);
        let (file, draft) = draft.with_context(|| format!("cannot write in {}", folder.display()))?.into_parts();
        let writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(file);
        let (path, cell) = (folder.join(name), String::new());
        let mut table = Self { name, path, draft, writer, cell, rows: 0, committed: (0, 0) };
        table.attempt(|table| Ok(table.writer.write_record(header.split(','))?))?;
        table.commit()?;
        Ok(table)
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> anyhow::Result<()>) -> anyhow::Result<()> {
        step(self).with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub(super) fn rows(&self) -> u64 {
        self.rows
    }

    pub(super) fn row(&mut self, cells: &[&dyn Display]) -> anyhow::Result<()> {
        self.rows += 1;
        self.attempt(|Self { writer, cell, .. }| {
            for content in cells {
                cell.clear();
                write!(cell, "{content}")?;
                writer.write_field(&cell)?;
            }
            Ok(writer.write_record(None::<&str>)?)
        })
    }

    /// The rows so far are there to stay.
    pub(super) fn commit(&mut self) -> anyhow::Result<()> {
        self.attempt(|table| {
            table.writer.flush()?;
            table.committed = (table.rows, table.writer.get_ref().stream_position()?);
            Ok(())
        })
    }

    /// Takes back the rows since the last `commit`.
    pub(super) fn roll_back(&mut self) -> anyhow::Result<()> {
        self.attempt(|table| {
            table.writer.flush()?;
            let ((rows, bytes), mut file) = (table.committed, table.writer.get_ref());
            file.set_len(bytes)?;
            file.seek(SeekFrom::Start(bytes))?;
            table.rows = rows;
            Ok(())
        })
    }

    pub(super) fn finish(mut self) -> anyhow::Result<Written> {
        self.commit()?;
        self.draft.persist(&self.path).with_context(|| format!("cannot write {}", self.path.display()))?;
        Ok(Written { file: self.name, rows: self.rows })
    }
}

pub(super) fn has_header(file: &Path, (_, header): Layout) -> bool {
    let mut start = vec![0; header.len() + 1];
    let is_read = file.is_file() && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    is_read && start.strip_suffix(b"\n") == Some(header.as_bytes())
}

/// To four places, as a game log has them.
pub(super) struct Decimal(pub(super) f64);

impl Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding 0 turns -0 into 0.
        ((self.0 * 1e4).round() / 1e4 + 0.0).fmt(out)
    }
}

pub(super) fn or_blank(content: Option<impl Display>) -> impl Display {
    struct OrBlank<Content>(Option<Content>);
    impl<Content: Display> Display for OrBlank<Content> {
        fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.as_ref().map_or(Ok(()), |content| content.fmt(out))
        }
    }
    OrBlank(content)
}
