//! Files as people save them: decoding, words that remember where they stand, sections, includes and problems.
//! Rule, ADL and formation files are all read through here.

mod decode;
mod edit;
mod fence;
mod file_set;
mod litter;
mod problem;
mod sections;
mod span;
mod table;

pub(crate) use decode::decode;
pub(crate) use edit::{Edits, metres_text, with_line_feeds};
pub(crate) use fence::Fence;
pub(crate) use file_set::{FileSet, LARGEST_FILE_BYTES, OuterFolder, file_name, read_bytes, read_text};
pub(crate) use litter::{is_hidden_or_litter, is_litter};
pub use problem::{Error, Problem};
pub(crate) use problem::{Problems, suggestion};
pub(crate) use sections::{Entry, Format};
pub(crate) use span::{Number, Source, Span, is_blank, is_minus, name_key, parse_number};
pub(crate) use table::table;
