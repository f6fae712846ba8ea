//! One player's trace file: a version line, a header line, and gzipped chunks that each stand alone.
//!
//! The first line is `abc2 trace 2`. The second is JSON that names the player and lists its skills, inputs and rules. A
//! chunk has up to 250 cycles. It starts with three little-endian 32-bit numbers (its first time, its first stoppage
//! count and its length), and goes on with gzipped columns, as `sections.rs` lays them out and rounds them.
//! `thinning.rs` says what is left out.
//!
//! A newer version is refused, as is a file of more than 64 MiB or 800 chunks, or a chunk that unpacks to 16 MiB.
//! Version 1 lacks each chunk's last five sections, and `migration.rs` opens it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;

use super::sections::{self, RECORDS_PER_CHUNK};
use super::{Header, Record, migration};
use crate::soccer::gamelog::Moment;

const MAGIC: &str = "abc2 trace ";
const VERSION: u32 = 2;
const EXTENSION: &str = "trace";
/// About sixty times a full match.
const MAX_FILE_BYTES: u64 = 64 << 20;
const MAX_UNPACKED_CHUNK_BYTES: u64 = 16 << 20;
/// As many cycles as a game log may have.
const MAX_CHUNKS: usize = 800;
/// If so many records take so long, the match runs in about real time. A live page then cannot wait for a whole chunk.
const PREVIEW_RECORDS: usize = 10;
const PREVIEW_TIME: Duration = Duration::from_millis(700);

/// Why a trace could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", .path.display())]
pub(crate) struct TraceError {
    path: PathBuf,
    cause: String,
}

pub(super) fn error(path: &Path, cause: impl ToString) -> TraceError {
    TraceError { path: path.to_owned(), cause: cause.to_string() }
}

/// Where the traces of a game log are kept: `game.traces` for `game.rcg` or `game.rcg.gz`.
pub(crate) fn folder_beside(log: &Path) -> PathBuf {
    crate::soccer::gamelog::unpacked_path(log).with_extension("traces")
}

/// Writes one player's trace. A player that is killed loses only its last chunk.
#[derive(Debug)]
pub(crate) struct TraceWriter {
    path: PathBuf,
    file: File,
    pending: Vec<Record>,
    /// Where the chunk of the pending records starts.
    chunk_start: u64,
    /// When the last multiple of `PREVIEW_RECORDS` was reached.
    last_step: Instant,
}

impl TraceWriter {
    /// Starts `l7.trace`, or the like, in `folder`.
    /// A player that was restarted keeps what it had written before `first`, its first cycle from now on.
    pub(crate) fn create(folder: &Path, header: &Header, first: Moment) -> Result<Self, TraceError> {
        let path = folder.join(format!("{}{}.{EXTENSION}", header.side(), header.number));
        let mut start = Vec::new();
        // It is written as the match goes on, and not as a draft, so that a player that is killed leaves its trace.
        if File::open(&path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start)).is_ok()
            && !MAGIC.as_bytes().starts_with(&start)
        {
            return Err(error(&path, "this file is not a trace, so it is not replaced; move it"));
        }
        let earlier = Trace::open(&path).ok().filter(|earlier| earlier.header == *header);
        let start = || {
            let mut file = File::create(&path)?;
            file.write_all(format!("{MAGIC}{VERSION}\n{}\n", serde_json::to_string(header)?).as_bytes())?;
            for chunk in earlier.iter().flat_map(|trace| &trace.chunks).take_while(|chunk| chunk.first < first) {
                chunk.write_to(&mut file)?;
            }
            io::Result::Ok((file.stream_position()?, file))
        };
        let (chunk_start, file) = start().map_err(|cause| error(&path, cause))?;
        Ok(Self { path, file, pending: Vec::new(), chunk_start, last_step: Instant::now() })
    }

    pub(crate) fn write(&mut self, record: Record) -> Result<(), TraceError> {
        self.pending.push(record);
        let is_slow = self.pending.len().is_multiple_of(PREVIEW_RECORDS)
            && std::mem::replace(&mut self.last_step, Instant::now()).elapsed() > PREVIEW_TIME;
        match self.pending.len() {
            RECORDS_PER_CHUNK => self.flush(),
            _ if is_slow => self.write_pending().map(drop),
            _ => Ok(()),
        }
    }

    /// Writes out the records so far. Call it after the last.
    pub(crate) fn flush(&mut self) -> Result<(), TraceError> {
        if !self.pending.is_empty() {
            let end = self.write_pending();
            self.pending.clear();
            self.chunk_start = end?;
        }
        Ok(())
    }

    /// In the place of any shorter form of their chunk, so that the finished file is the same. Gives the chunk's end.
    fn write_pending(&mut self) -> Result<u64, TraceError> {
        let mut write = || {
            let chunk = Chunk::of(&self.pending)?;
            self.file.set_len(self.chunk_start)?;
            self.file.seek(SeekFrom::Start(self.chunk_start))?;
            chunk.write_to(&mut self.file)?;
            self.file.stream_position()
        };
        write().map_err(|cause| error(&self.path, cause))
    }
}

impl Drop for TraceWriter {
    /// A player that is stopped in mid-match keeps its last records.
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            tracing::warn!("{error}");
        }
    }
}

/// A run of records, still gzipped.
#[derive(Debug)]
pub(crate) struct Chunk {
    pub(crate) first: Moment,
    pub(crate) packed: Vec<u8>,
}

impl Chunk {
    fn of(records: &[Record]) -> io::Result<Self> {
        Self::zipped(records.first().map_or_else(Moment::default, |first| first.moment), &sections::pack(records))
    }

    fn zipped(first: Moment, bytes: &[u8]) -> io::Result<Self> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(bytes)?;
        Ok(Self { first, packed: encoder.finish()? })
    }

    fn unzipped(&self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        let length =
            GzDecoder::new(self.packed.as_slice()).take(MAX_UNPACKED_CHUNK_BYTES).read_to_end(&mut bytes).ok()?;
        ((length as u64) < MAX_UNPACKED_CHUNK_BYTES).then_some(bytes)
    }

    fn write_to(&self, file: &mut File) -> io::Result<()> {
        let lead = [self.first.time, self.first.stoppage, self.packed.len() as u32].map(u32::to_le_bytes);
        file.write_all(&[lead.as_flattened(), &self.packed].concat())
    }
}

/// One player's trace, unpacked only on demand.
#[derive(Debug)]
pub(crate) struct Trace {
    path: PathBuf,
    pub(crate) header: Header,
    pub(crate) chunks: Vec<Chunk>,
}

impl Trace {
    /// One that is in no file, of no more records than a chunk holds.
    pub(super) fn of(header: Header, records: &[Record]) -> io::Result<Self> {
        Ok(Self { path: PathBuf::new(), header, chunks: vec![Chunk::of(records)?] })
    }

    /// One file, or all those in a folder: the left team first, in number order.
    pub(crate) fn open_all(path: &Path) -> Result<Vec<Self>, TraceError> {
        if !path.is_dir() {
            return Ok(vec![Self::open(path)?]);
        }
        let mut traces = Vec::new();
        for entry in fs::read_dir(path).map_err(|cause| error(path, cause))? {
            let file = entry.map_err(|cause| error(path, cause))?.path();
            let is_hidden = file.file_name().is_some_and(crate::text::is_hidden_or_litter);
            if !is_hidden && file.extension().is_some_and(|extension| extension == EXTENSION) {
                traces.push(Self::open(&file)?);
            }
        }
        traces.sort_by_key(|trace| (!trace.header.is_left, trace.header.number));
        if traces.is_empty() { Err(error(path, "this folder holds no .trace file")) } else { Ok(traces) }
    }

    fn open(path: &Path) -> Result<Self, TraceError> {
        let mut bytes = Vec::new();
        let outcome = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
        if outcome.map_err(|cause| error(path, cause))? as u64 > MAX_FILE_BYTES {
            return Err(error(path, "this trace is larger than the limit of 64 MiB"));
        }
        Self::parse(path, &bytes)
    }

    /// A last chunk that breaks off is left out.
    pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, TraceError> {
        let mut parts = bytes.splitn(3, |byte| *byte == b'\n');
        let [first_line, header, mut rest] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        let version = str::from_utf8(first_line).ok().and_then(|line| line.strip_prefix(MAGIC)?.parse::<u32>().ok());
        let version = version.ok_or_else(|| error(path, "this is not a decision trace"))?;
        if !(1..=VERSION).contains(&version) {
            return Err(error(path, format!("this trace has version {version}, and this abc2 reads up to {VERSION}")));
        }
        let header: Header =
            serde_json::from_slice(header).map_err(|cause| error(path, format!("its header is damaged: {cause}")))?;
        if !(1..=11).contains(&header.number) {
            return Err(error(path, format!("there is no player {}", header.number)));
        }
        let mut chunks: Vec<_> = std::iter::from_fn(|| take_chunk(&mut rest)).take(MAX_CHUNKS + 1).collect();
        if chunks.len() > MAX_CHUNKS {
            return Err(error(path, format!("this trace has more than the limit of {MAX_CHUNKS} chunks")));
        }
        if version == 1 {
            for chunk in &mut chunks {
                // A damaged chunk stays as it is, to be reported when it is read.
                if let Some(bytes) = chunk.unzipped().and_then(|bytes| migration::from_version_1(bytes, &header)) {
                    *chunk = Chunk::zipped(chunk.first, &bytes).map_err(|cause| error(path, cause))?;
                }
            }
        }
        Ok(Self { path: path.to_owned(), header, chunks })
    }

    pub(crate) fn records(&self, chunk: &Chunk) -> Result<Vec<Record>, TraceError> {
        let records = chunk.unzipped().and_then(|bytes| sections::unpack(&bytes, &self.header));
        records.ok_or_else(|| error(&self.path, format!("the records from cycle {} on are damaged", chunk.first)))
    }

    pub(crate) fn record_at(&self, moment: Moment) -> Result<Option<Record>, TraceError> {
        let Some(chunk) = self.chunks.iter().rfind(|chunk| chunk.first <= moment) else { return Ok(None) };
        Ok(self.records(chunk)?.into_iter().find(|record| record.moment == moment))
    }
}

fn take_chunk(bytes: &mut &[u8]) -> Option<Chunk> {
    let mut number = || Some(u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?));
    let (time, stoppage, length) = (number()?, number()?, number()?);
    Some(Chunk { first: Moment { time, stoppage }, packed: bytes.split_off(..length as usize)?.to_vec() })
}
