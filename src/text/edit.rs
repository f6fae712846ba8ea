//! Changing a few words of a file, and leaving the rest as it is.

use std::cmp::Reverse;
use std::ops::Range;

/// Stretches of a text that do not overlap, each with what replaces it.
#[derive(Default)]
pub(crate) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub(crate) fn replace(&mut self, bytes: Range<usize>, text: String) {
        self.0.push((bytes, text));
    }

    pub(crate) fn applied_to(mut self, text: &str) -> String {
        let mut text = text.to_owned();
        self.0.sort_by_key(|(bytes, _)| Reverse(bytes.start));
        self.0.into_iter().for_each(|(bytes, new)| text.replace_range(bytes, &new));
        text
    }
}

/// To the centimetre, with no needless digit.
pub(crate) fn metres_text(metres: f64) -> String {
    // Adding zero turns -0 into 0.
    ((metres * 100.0).round() / 100.0 + 0.0).to_string()
}

/// With every line ending in LF.
pub(crate) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
