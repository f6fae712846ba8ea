//! Reads a log piece by piece, gzipped or not, within the limits on size.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

/// About forty times a full match's game log.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;
/// About two hundred times the longest line that the server writes.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// Why a log could not be read.
#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {cause}", if *.line > 0 { format!(":{}", .line) } else { String::new() })]
pub(crate) struct LogError {
    file: String,
    /// 0 when the fault is in no one line.
    line: u64,
    cause: String,
}

/// The unpacked text of a log.
pub(crate) struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    file: String,
    line: u64,
    is_mid_line: bool,
    bytes_left: u64,
}

impl<'a> Lines<'a> {
    pub(crate) fn open(path: &Path) -> Result<Self, LogError> {
        let file = path.display().to_string();
        match super::archive::open(path) {
            Ok(source) => Self::new(file, source),
            Err(error) => Err(LogError { file, line: 0, cause: error.to_string() }),
        }
    }

    /// `file` is the name that errors give.
    pub(crate) fn new(file: String, source: impl Read + 'a) -> Result<Self, LogError> {
        let source = Box::new(BufReader::with_capacity(1 << 16, source));
        let mut lines = Self { source, file, line: 0, is_mid_line: false, bytes_left: MAX_UNPACKED_BYTES };
        if lines.starts_with(&[0x1f, 0x8b])? {
            lines.source = Box::new(BufReader::with_capacity(1 << 16, MultiGzDecoder::new(lines.source)));
        }
        let byte_order_mark = "\u{feff}".as_bytes();
        if lines.starts_with(byte_order_mark)? {
            lines.source.consume(byte_order_mark.len());
        }
        Ok(lines)
    }

    /// Looks ahead without moving on.
    pub(crate) fn starts_with(&mut self, prefix: &[u8]) -> Result<bool, LogError> {
        match self.source.fill_buf() {
            Ok(ahead) => Ok(ahead.starts_with(prefix)),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
            Err(error) => Err(self.error(error)),
        }
    }

    /// Replaces `text` with the next line. `false` means that the log ended before a line break,
    /// and leaves in `text` whatever there was.
    pub(crate) fn read_line(&mut self, text: &mut Vec<u8>) -> Result<bool, LogError> {
        text.clear();
        self.append_until(b'\n', text)
    }

    /// Appends up to and including `end`; `false` means that the log ended first.
    pub(crate) fn append_until(&mut self, end: u8, text: &mut Vec<u8>) -> Result<bool, LogError> {
        let start = text.len();
        let room = (MAX_LINE_BYTES + 1).saturating_sub(start) as u64;
        let outcome = self.source.by_ref().take(room).read_until(end, text);
        let added = &text[start..];
        if let Some((last, others)) = added.split_last() {
            let breaks = if end == b'\n' { 0 } else { others.iter().filter(|byte| **byte == b'\n').count() };
            self.line += breaks as u64 + u64::from(!self.is_mid_line);
            self.is_mid_line = *last != b'\n';
        }
        match outcome {
            // A gzipped log that is still being written simply stops.
            Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => return Err(self.error(error)),
            _ if text.len() > MAX_LINE_BYTES => return Err(self.error("this line is longer than the limit of 1 MiB")),
            _ => {}
        }
        let bytes_left = self.bytes_left.checked_sub(added.len() as u64);
        self.bytes_left = bytes_left.ok_or_else(|| self.error("the log unpacks to more than the limit of 1 GiB"))?;
        Ok(added.last() == Some(&end))
    }

    /// An error at the line last read.
    pub(crate) fn error(&self, cause: impl ToString) -> LogError {
        LogError { file: self.file.clone(), line: self.line, cause: cause.to_string() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_line_is_refused() {
        let mut lines = Lines::new("a.rcg".into(), io::repeat(b'x')).unwrap();
        let error = lines.read_line(&mut Vec::new()).unwrap_err();
        assert_eq!(error.to_string(), "a.rcg:1: this line is longer than the limit of 1 MiB");
    }

    #[test]
    fn an_endless_log_is_refused() {
        let mut lines = Lines::new("a.rcg".into(), io::repeat(b'\n')).unwrap();
        lines.bytes_left = 3;
        let error = (0..4).find_map(|_| lines.read_line(&mut Vec::new()).err()).unwrap();
        assert_eq!(error.to_string(), "a.rcg:4: the log unpacks to more than the limit of 1 GiB");
    }
}
