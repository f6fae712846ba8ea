//! Options as rcssserver's command line and its `.conf` files spell them.

use std::path::{Path, PathBuf};

use crate::text::read_text;

/// Also ends a chain of files that include each other under ever longer names.
const MOST_FILES: usize = 32;
const FORM: &str = "write it as server::NAME=VALUE or player::NAME=VALUE";

/// One `group::name=value`, with the value's quotes removed.
#[derive(Debug, PartialEq)]
pub(crate) struct Assignment {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) value: String,
    /// `FILE:LINE: `, or nothing if it was not in an included file.
    pub(crate) origin: String,
}

/// Every assignment in `text` and in the files that it includes, in order.
pub(crate) fn read(text: &str) -> Result<Vec<Assignment>, String> {
    if skip_comments(text).is_empty() {
        return Err(FORM.to_owned());
    }
    let mut reader = Reader::default();
    reader.read(text, None)?;
    Ok(reader.assignments)
}

#[derive(Default)]
struct Reader {
    assignments: Vec<Assignment>,
    /// The chain of includes that led to the text being read.
    open: Vec<PathBuf>,
    file_count: usize,
}

impl Reader {
    fn read(&mut self, text: &str, file: Option<&Path>) -> Result<(), String> {
        let (mut rest, mut line) = (text, 1);
        loop {
            let start = skip_comments(rest);
            if start.is_empty() {
                return Ok(());
            }
            line += rest[..rest.len() - start.len()].matches('\n').count();
            let origin = file.map(|file| format!("{}:{line}: ", file.display())).unwrap_or_default();
            if start.starts_with("/*") {
                return Err(format!("{origin}this comment has no end; close it with */"));
            }
            let (key, value, after) = split_assignment(start).ok_or_else(|| format!("{origin}{FORM}"))?;
            if key.eq_ignore_ascii_case("include") {
                self.include(&file.and_then(Path::parent).unwrap_or(Path::new("")).join(value))?;
            } else {
                let (group, name) = key.split_once("::").ok_or_else(|| format!("{origin}{FORM}"))?;
                self.assignments.push(Assignment { group: group.to_owned(), name: name.to_owned(), value, origin });
            }
            line += start[..start.len() - after.len()].matches('\n').count();
            rest = after;
        }
    }

    /// As on rcssserver, a file that is already being read is passed over.
    fn include(&mut self, file: &Path) -> Result<(), String> {
        if self.open.iter().any(|open| open == file) {
            return Ok(());
        }
        self.file_count += 1;
        if self.file_count > MOST_FILES {
            return Err(format!("more files are included than the limit of {MOST_FILES}"));
        }
        let text = read_text(file).map_err(|problem| format!("{}: {}", file.display(), problem.cause()))?;
        self.open.push(file.to_owned());
        self.read(&text, Some(file))?;
        self.open.pop();
        Ok(())
    }
}

fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        text = if let Some((_, after)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            after
        } else if text.starts_with('#') || text.starts_with("//") {
            text.split_once('\n').map_or("", |(_, after)| after)
        } else {
            return text;
        };
    }
}

/// The key, the value and what follows them.
fn split_assignment(text: &str) -> Option<(&str, String, &str)> {
    let text = text.strip_prefix("--").or(text.strip_prefix('-')).unwrap_or(text);
    let (key, rest) = text.split_at(text.find(|letter: char| letter == '=' || letter.is_whitespace())?);
    let rest = skip_comments(skip_comments(rest).strip_prefix('=')?);
    if let Some(quote) = rest.chars().next().filter(|first| ['"', '\''].contains(first)) {
        let inside = &rest[1..];
        let (end, _) = inside.match_indices(quote).find(|(index, _)| !inside[..*index].ends_with('\\'))?;
        return Some((key, inside[..end].replace(&format!("\\{quote}"), &quote.to_string()), &inside[end + 1..]));
    }
    let word = rest.split(char::is_whitespace).next()?;
    // A comment may touch a number or a switch, but is part of any other word.
    let plain = word.split(['#', '/']).next().filter(|plain| number(plain).is_some()).unwrap_or(word);
    Some((key, plain.to_owned(), &rest[plain.len()..]))
}

/// `on`, `true`, `off` or `false`, in any letter case.
pub(super) fn switch(value: &str) -> Option<bool> {
    match value.to_ascii_lowercase().as_str() {
        "on" | "true" => Some(true),
        "off" | "false" => Some(false),
        _ => None,
    }
}

/// A finite number, or a switch as 1 or 0.
pub(super) fn number(value: &str) -> Option<f64> {
    switch(value).map(f64::from).or(value.parse().ok()).filter(|number: &f64| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_comments_are_taken_off() {
        let text = "/* a\nb */ --a::b = 'it\\'s # x' // c\n-a::c=5#d\na::d=x#y/z a::e=\"\"";
        let values: Vec<_> = read(text).unwrap().into_iter().map(|found| found.name + "=" + &found.value).collect();
        assert_eq!(values, ["b=it's # x", "c=5", "d=x#y/z", "e="]);
    }

    #[test]
    fn no_comment_swallows_the_options_after_it() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("cup.conf");
        let read_file = |text: &str| {
            std::fs::write(&file, text).unwrap();
            read(&format!("include='{}'", file.display()))
        };
        for line_end in ["\n", "\r\n", "\r"] {
            let found = read_file(&["# cup", "a::b = 1", "// more", "a::c = 2"].join(line_end)).unwrap();
            assert!(found.len() == 2 && found[1].value == "2" && found[1].origin.ends_with(":4: "), "{found:?}");
        }
        let message = read_file("a::b = 1\n/* more\na::c = 2").unwrap_err();
        assert!(message.contains("cup.conf:2: this comment has no end"), "{message}");
    }

    #[test]
    fn fuzz_options() {
        crate::fuzzing::fuzz_text(&["/* a */ --server::b = 'it\\'s' // c\n-a::c=5#d\na::d=ON"], |text| {
            drop(read(text))
        });
    }
}
