//! Files as people save them: decoding, words that remember where they stand, sections, includes and problems.
//! Rule, ADL and formation files are all read through here.

mod decode;
mod problem;
mod sections;
mod shelf;
mod span;

#[cfg(test)]
pub(crate) use decode::decode;
pub use problem::{Error, Problem};
pub(crate) use problem::{Problems, suggestion};
pub(crate) use sections::{Entry, Format};
pub(crate) use shelf::Shelf;
pub(crate) use span::{Number, Source, Span, is_blank, name_key, parse_number};
