//! One CSV file, whose latest rows can be taken back.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{Seek, SeekFrom};
use std::path::Path;

use anyhow::Context;

use super::Written;

/// A file's name and its header line.
pub(super) type Layout = (&'static str, &'static str);

pub(super) struct Table {
    name: &'static str,
    writer: csv::Writer<File>,
    pub(super) rows: u64,
    /// The rows and bytes at the last `commit`.
    committed: (u64, u64),
}

impl Table {
    pub(super) fn create(folder: &Path, (name, header): Layout) -> anyhow::Result<Self> {
        let file = File::create_new(folder.join(name)).with_context(|| format!("cannot write {name}"))?;
        let writer = csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(file);
        let mut table = Self { name, writer, rows: 0, committed: (0, 0) };
        table.attempt(|table| Ok(table.writer.write_record(header.split(','))?))?;
        table.commit()?;
        Ok(table)
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> anyhow::Result<()>) -> anyhow::Result<()> {
        step(self).with_context(|| format!("cannot write {}", self.name))
    }

    pub(super) fn row(&mut self, cells: &[&dyn Display]) -> anyhow::Result<()> {
        self.rows += 1;
        self.attempt(|table| Ok(table.writer.write_record(cells.iter().map(ToString::to_string))?))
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
        Ok(Written { file: self.name, rows: self.rows })
    }
}

/// To four places, as a game log has them.
pub(super) struct Decimal(pub(super) f64);

impl Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding 0 turns -0 into 0.
        ((self.0 * 1e4).round() / 1e4 + 0.0).fmt(out)
    }
}

pub(super) fn or_blank(content: Option<impl Display>) -> String {
    content.map(|content| content.to_string()).unwrap_or_default()
}
