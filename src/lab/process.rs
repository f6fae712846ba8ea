//! Quoting what another program printed.

use std::collections::HashSet;
use std::path::Path;

use crate::soccer::gamelog::printable;
use crate::system::{Supervised, read_lossy};

const QUOTED_LINES: usize = 5;

/// The end of a sentence that quotes the last lines of a program's output, which usually name its trouble.
/// Eleven players tend to say the same, so repeats are left out.
pub(super) fn last_words(output: &Path) -> String {
    let (text, mut seen) = (read_lossy(output), HashSet::new());
    let lines = text.lines().rev().map(plain_text).filter(|line| !line.is_empty() && seen.insert(line.clone()));
    let mut quotes: Vec<String> = lines.take(QUOTED_LINES).map(|line| format!("`{line:.200}`")).collect();
    quotes.reverse();
    if quotes.is_empty() { String::new() } else { format!("; it last said {}", quotes.join(", ")) }
}

impl Supervised {
    pub(super) fn last_words(&self) -> String {
        last_words(&self.output)
    }
}

/// Without the escape sequences that colour a terminal.
fn plain_text(line: &str) -> String {
    let mut parts = line.split("\u{1b}[");
    let start = parts.next().unwrap_or_default().to_owned();
    let is_final = |letter: char| ('@'..='~').contains(&letter);
    let text = parts.fold(start, |text, part| text + part.split_once(is_final).map_or("", |(_, rest)| rest));
    printable(text.replace('\t', " ").trim())
}
