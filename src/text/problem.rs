use std::collections::BTreeSet;
use std::fmt;

use super::{Span, name_key};

/// More than this many errors, or warnings, help nobody.
const MOST_PROBLEMS: usize = 100;
const LONGEST_CAUSE: usize = 500;

/// One error or warning about a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    file: String,
    line: Option<usize>,
    is_warning: bool,
    cause: String,
    line_text: String,
}

impl Problem {
    pub(crate) fn in_file(file: &str, cause: impl Into<String>) -> Self {
        let cause = printable(&cause.into());
        Self { file: printable(file), line: None, is_warning: false, cause, line_text: String::new() }
    }

    pub(super) fn at_line(self, line: usize, text: &str) -> Self {
        Self { line: Some(line), line_text: printable(text), ..self }
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, unless the problem is with the whole file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// A warning does not stop a file from loading.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

/// A file's control characters must not reach the terminal.
fn printable(text: &str) -> String {
    text.chars().take(LONGEST_CAUSE).map(|character| if character.is_control() { ' ' } else { character }).collect()
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let severity = if self.is_warning { "warning" } else { "error" };
        match self.line {
            Some(line) => write!(formatter, "{}:{line}: {severity}: {}\n    {}", self.file, self.cause, self.line_text),
            None => write!(formatter, "{}: {severity}: {}", self.file, self.cause),
        }
    }
}

/// Why files could not be loaded: every error found, with the warnings that may explain them.
#[derive(Clone)]
pub struct Error {
    problems: Vec<Problem>,
}

impl Error {
    /// The problems, in order of file and line.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let count = self.problems.iter().filter(|problem| !problem.is_warning).count();
        match count {
            1 => write!(formatter, "found 1 error")?,
            MOST_PROBLEMS.. => write!(formatter, "stopped after {count} errors")?,
            _ => write!(formatter, "found {count} errors")?,
        }
        self.problems.iter().try_for_each(|problem| write!(formatter, "\n{problem}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}

/// Gathers problems, so that all are reported at once, and one in a shared file only once.
#[derive(Debug, Default)]
pub(crate) struct Problems {
    errors: BTreeSet<Problem>,
    warnings: BTreeSet<Problem>,
    /// Counts repeats too, so that a reader can tell whether its own file had an error.
    error_count: usize,
}

impl Problems {
    pub(crate) fn error(&mut self, problem: Problem) {
        self.error_count += 1;
        if !self.is_full() {
            self.errors.insert(problem);
        }
    }

    pub(crate) fn warn(&mut self, problem: Problem) {
        if self.warnings.len() < MOST_PROBLEMS {
            self.warnings.insert(Problem { is_warning: true, ..problem });
        }
    }

    /// Overriding a line of an included file is meant. Overriding one of the same file is likely a slip.
    pub(crate) fn warn_if_repeated(&mut self, old: &Span, new: &Span) {
        if old.is_in_file_of(new) {
            self.warn(new.problem(format!("`{}` is also set on line {}; this line wins", new.text(), old.line)));
        }
    }

    /// The value, or nothing once the error is noted.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.error(problem)).ok()
    }

    pub(crate) fn error_count(&self) -> usize {
        self.error_count
    }

    /// Further errors would be dropped, so costly searches for them can stop.
    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= MOST_PROBLEMS
    }

    /// The value with its warnings, if there was no error. A missing value always comes with an error.
    pub(crate) fn finish<T>(mut self, value: Option<T>) -> Result<(T, Vec<Problem>), Error> {
        match value {
            Some(value) if self.errors.is_empty() => Ok((value, self.warnings.into_iter().collect())),
            _ => {
                self.errors.append(&mut self.warnings);
                Err(Error { problems: self.errors.into_iter().collect() })
            }
        }
    }
}

/// "; did you mean `X`?" for the nearest of `known`, or nothing if none is near.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LONGEST_NAME: usize = 80;
    let key = name_key(name);
    if key.len() > LONGEST_NAME {
        return String::new();
    }
    let short = known.into_iter().filter(|candidate| candidate.len() <= LONGEST_NAME);
    let nearest = short.map(|candidate| (strsim::osa_distance(&key, &name_key(candidate)), candidate)).min();
    let near = nearest.filter(|&(distance, _)| distance <= (key.len() / 3).max(1));
    near.map_or_else(String::new, |(_, candidate)| format!("; did you mean `{candidate}`?"))
}
