use std::ops::Range;
use std::sync::Arc;

use super::Problem;

/// Numbers past this size are mistakes, and their products could overflow.
const LARGEST_NUMBER: f64 = 1e9;

/// A decoded file.
#[derive(Debug)]
pub(crate) struct Source {
    /// Relative to the folder being read, with `/` between its parts.
    pub(crate) path: String,
    /// The name that messages give it.
    pub(crate) shown: String,
    pub(crate) text: String,
}

impl Source {
    /// A file that messages name by its path.
    pub(crate) fn named(path: &str, text: &str) -> Arc<Self> {
        Arc::new(Self { path: path.into(), shown: path.into(), text: text.into() })
    }

    /// Every line, blank ones too, without its LF, CRLF or CR.
    pub(crate) fn lines(self: &Arc<Self>) -> Vec<Span> {
        let mut lines = Vec::new();
        let mut start = 0;
        while start < self.text.len() {
            let end = self.text[start..].find(['\n', '\r']).map_or(self.text.len(), |length| start + length);
            lines.push(Span { source: self.clone(), line: lines.len() + 1, bytes: start..end });
            start = end + if self.text[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        lines
    }

    /// A problem with the file as a whole.
    pub(crate) fn problem(&self, cause: impl Into<String>) -> Problem {
        Problem::in_file(&self.shown, cause)
    }
}

/// A stretch of one line of a file.
#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) source: Arc<Source>,
    /// Counted from 1.
    pub(crate) line: usize,
    pub(crate) bytes: Range<usize>,
}

/// A number, and where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub(crate) value: f64,
    pub(crate) span: Span,
}

pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

/// The form in which names are compared: letter case is ignored, and a space or hyphen is an underscore.
pub(crate) fn name_key(name: &str) -> String {
    let parts = name.split(|character| is_blank(character) || is_minus(character) || character == '_');
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

impl Span {
    /// All of a text that is in no file, as one line.
    pub(crate) fn of_text(name: &str, text: &str) -> Self {
        let source = Source::named(name, &text.replace(['\n', '\r'], " "));
        Self { bytes: 0..source.text.len(), line: 1, source }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.bytes.clone()]
    }

    /// With one plain space for each run of blanks.
    pub(crate) fn single_spaced(&self) -> String {
        self.text().split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn key(&self) -> String {
        name_key(self.text())
    }

    pub(crate) fn is(&self, keyword: &str) -> bool {
        self.text().eq_ignore_ascii_case(keyword)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(crate) fn is_in_file_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source)
    }

    /// Equal for two spans exactly when they start at the same place of the same file.
    pub(crate) fn place(&self) -> (String, usize) {
        (self.source.shown.clone(), self.bytes.start)
    }

    /// The part at `range`, counted in bytes from the start of this span.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        Self { bytes: self.bytes.start + range.start..self.bytes.start + range.end, ..self.clone() }
    }

    /// From the start of this span to the end of `last`, which is later in the same file.
    pub(crate) fn through(&self, last: &Self) -> Self {
        Self { bytes: self.bytes.start..last.bytes.end, ..self.clone() }
    }

    pub(crate) fn trimmed(&self) -> Self {
        let rest = self.text().trim_start_matches(is_blank);
        let start = self.bytes.len() - rest.len();
        self.part(start..start + rest.trim_end_matches(is_blank).len())
    }

    /// What stands before and after the first `separator`, both trimmed.
    pub(crate) fn split_once(&self, separator: impl Fn(char) -> bool) -> Option<(Self, Self)> {
        let (index, found) = self.text().char_indices().find(|&(_, character)| separator(character))?;
        Some((self.part(0..index).trimmed(), self.part(index + found.len_utf8()..self.bytes.len()).trimmed()))
    }

    /// What stands between the `separator`s, each part trimmed.
    pub(crate) fn split(&self, separator: char) -> Vec<Self> {
        let (mut parts, mut rest) = (Vec::new(), self.trimmed());
        while let Some((part, after)) = rest.split_once(|character| character == separator) {
            parts.push(part);
            rest = after;
        }
        parts.push(rest);
        parts
    }

    /// As a path: without quotes, and with `/` between its parts.
    pub(crate) fn path(&self) -> String {
        self.text().trim_matches(['"', '“', '”']).replace('\\', "/")
    }

    /// Without the double quotes round it, if it has any.
    pub(crate) fn unquoted(&self) -> Self {
        let inner = self.text().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.map_or_else(|| self.clone(), |inner| self.part(1..1 + inner.len()).trimmed())
    }

    /// Without the `#` comment at its end.
    pub(crate) fn uncommented(&self) -> Self {
        self.split_once(|character| character == '#').map_or_else(|| self.trimmed(), |(before, _)| before)
    }

    /// Splits at blanks and around `symbols`. A comma between digits stays in its word, to be reported there.
    pub(crate) fn words(&self, symbols: &[&str]) -> Vec<Self> {
        let text = self.text();
        let mut words = Vec::new();
        let mut start = 0;
        for (index, character) in text.char_indices() {
            if index < start {
                continue;
            }
            let is_digit = |character: char| character.is_ascii_digit();
            let is_in_number =
                character == ',' && text[..index].ends_with(is_digit) && text[index + 1..].starts_with(is_digit);
            let symbol = symbols.iter().find(|symbol| !is_in_number && text[index..].starts_with(**symbol));
            if symbol.is_some() || is_blank(character) {
                words.extend((start < index).then(|| self.part(start..index)));
                start = index + symbol.map_or(character.len_utf8(), |symbol| symbol.len());
                words.extend(symbol.map(|_| self.part(index..start)));
            }
        }
        words.extend((start < text.len()).then(|| self.part(start..text.len())));
        words
    }

    /// Words with blanks or commas between them.
    pub(crate) fn list(&self) -> Vec<Self> {
        self.words(&[","]).into_iter().filter(|word| !word.is(",")).collect()
    }

    /// Whether this was meant for a number, well formed or not.
    pub(crate) fn looks_numeric(&self) -> bool {
        let unsigned = self.text().trim_start_matches(|character| is_minus(character) || "+.".contains(character));
        unsigned.starts_with(|character: char| character.is_ascii_digit())
    }

    pub(crate) fn number(&self) -> Result<Number, Problem> {
        if self.looks_numeric() && self.text().contains(',') {
            return Err(self.problem(format!(
                "`{}` could be one number or several: write a decimal point, or a space between numbers",
                self.text()
            )));
        }
        self.cell_number()
    }

    /// A number that fills a spreadsheet's cell, where a comma can only be a decimal comma.
    pub(crate) fn cell_number(&self) -> Result<Number, Problem> {
        match parse_number(&self.text().replace(',', ".")) {
            Some(value) if value.abs() <= LARGEST_NUMBER => Ok(Number { value, span: self.clone() }),
            Some(value) if !value.is_nan() => {
                Err(self.problem(format!("`{}` is too large: the limit is {LARGEST_NUMBER:e}", self.text())))
            }
            _ if self.is_empty() => Err(self.problem("a number is missing")),
            _ => Err(self.problem(format!("expected a number, found `{}`", self.text()))),
        }
    }

    /// A whole number within `first..=last`. `what` names it in the message.
    pub(crate) fn whole_number(&self, what: &str, first: i32, last: i32) -> Result<i32, Problem> {
        let value = self.cell_number().map_or(f64::NAN, |number| number.value);
        if value.fract() == 0.0 && (f64::from(first)..=f64::from(last)).contains(&value) {
            return Ok(value as i32);
        }
        Err(self.problem(format!("{what} is a whole number from {first} to {last}, not `{}`", self.text())))
    }

    pub(crate) fn problem(&self, cause: impl Into<String>) -> Problem {
        // Only so much of the line is searched for, so that many problems on one huge line stay cheap.
        const REACH: usize = 120;
        let (before, after) = self.source.text.split_at(self.bytes.start);
        let is_in_line = |character: &char| !matches!(character, '\n' | '\r');
        let back: usize = before.chars().rev().take(REACH).take_while(is_in_line).map(char::len_utf8).sum();
        let on: usize = after.chars().take(REACH).take_while(is_in_line).map(char::len_utf8).sum();
        let line_text = &self.source.text[self.bytes.start - back..self.bytes.start + on];
        self.source.problem(cause).at_line(self.line, line_text.trim_matches(is_blank))
    }
}

/// Takes a typographic minus too.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.replace(is_minus, "-").parse().ok()
}

pub(crate) fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '–' | '—' | '‐' | '‑')
}

impl std::fmt::Debug for Span {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}:{}: {:?}", self.source.shown, self.line, self.text())
    }
}
