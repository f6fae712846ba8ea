//! Quoting what another program printed.

use std::collections::HashSet;
use std::path::Path;

use console::strip_ansi_codes;

use crate::soccer::gamelog::printable;
use crate::system::{Supervised, read_lossy};

const QUOTED_LINES: usize = 5;

/// The end of a sentence that quotes the last lines of a program's output, which usually name its trouble.
/// Eleven players tend to say the same, so repeats are left out.
pub(super) fn last_words(output: &Path) -> String {
    let (text, mut seen) = (read_lossy(output), HashSet::new());
    let plain = |line| printable(strip_ansi_codes(line).replace('\t', " ").trim());
    let lines = text.lines().rev().map(plain).filter(|line| !line.is_empty() && seen.insert(line.clone()));
    let mut quotes: Vec<String> = lines.take(QUOTED_LINES).map(|line| format!("`{line:.200}`")).collect();
    quotes.reverse();
    if quotes.is_empty() { String::new() } else { format!("; it last said {}", quotes.join(", ")) }
}

impl Supervised {
    pub(super) fn last_words(&self) -> String {
        last_words(&self.output)
    }
}
