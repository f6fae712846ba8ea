//! librcsc's JSON format.
//!
//! serde_json would do for clean files, but it keeps no positions for messages and the tuner, and takes no
//! non-breaking space or typographic minus.

use std::collections::HashSet;
use std::iter::Peekable;

use super::sample::{PLAYERS, Point, Sample, Table, place, player_index};
use crate::soccer::geometry::Vector;
use crate::text::{Problem, Problems, Span, is_blank};

const DEEPEST_NESTING: usize = 32;
const PUNCTUATION: [char; 6] = ['{', '}', '[', ']', ':', ','];

struct Value {
    /// A scalar without its quotes, or an opening bracket.
    span: Span,
    /// The key that it has in an object.
    key: Option<Span>,
    children: Vec<Value>,
}

impl Value {
    fn get(&self, key: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.key.as_ref().is_some_and(|own| own.is(key)))
    }

    fn require(&self, key: &str) -> Result<&Self, Problem> {
        self.get(key).ok_or_else(|| self.span.problem(format!("\"{key}\" is missing here")))
    }

    fn point(&self) -> Result<Point, Problem> {
        Point::read(&self.require("x")?.span, &self.require("y")?.span)
    }
}

pub(super) fn read(lines: &[Span], problems: &mut Problems) -> Table {
    let mut table = Table::default();
    let Some(root) = problems.keep(document(lines)) else { return table };
    problems.keep(root.require("method").and_then(|method| table.set_method(&method.span)));
    for role in root.get("role").iter().flat_map(|roles| &roles.children) {
        if let (Some(number), Some(pair)) = (role.get("number"), role.get("pair")) {
            problems.keep(player_index(&number.span).and_then(|player| table.set_pair(player, &pair.span)));
        }
    }
    for entry in problems.keep(root.require("data")).iter().flat_map(|data| &data.children) {
        table.samples.extend(problems.keep(sample(entry, table.is_static)));
    }
    table
}

fn sample(entry: &Value, is_static: bool) -> Result<Sample, Problem> {
    let ball = if is_static { Vector::ZERO } else { entry.require("ball")?.point()?.vector() };
    let mut players = vec![None; PLAYERS];
    for child in &entry.children {
        if let Some(number) = child.key.as_ref().filter(|key| key.looks_numeric()) {
            place(&mut players, number, child.point()?)?;
        }
    }
    Sample::new(&entry.span, ball, players)
}

fn document(lines: &[Span]) -> Result<Value, Problem> {
    let mut parser = Parser { tokens: lines.iter().flat_map(tokens).peekable(), last_line: &lines[lines.len() - 1] };
    let root = parser.value(0)?;
    match parser.tokens.next() {
        Some(extra) => Err(extra.problem(format!("unexpected `{}` after the closing `}}`", extra.text()))),
        None => Ok(root),
    }
}

fn tokens(line: &Span) -> impl Iterator<Item = Span> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = line.text()[end..].trim_start_matches(is_blank);
        let length = match rest.chars().next()? {
            '"' => {
                let mut is_escaped = true;
                let closing = rest.find(|character| {
                    let closes = character == '"' && !is_escaped;
                    is_escaped = character == '\\' && !is_escaped;
                    closes
                });
                closing.map_or(rest.len(), |index| index + 1)
            }
            first if PUNCTUATION.contains(&first) => 1,
            _ => rest.find(|character| is_blank(character) || PUNCTUATION.contains(&character)).unwrap_or(rest.len()),
        };
        let start = line.bytes.len() - rest.len();
        end = start + length;
        Some(line.part(start..end))
    })
}

struct Parser<'a, Tokens: Iterator> {
    tokens: Peekable<Tokens>,
    last_line: &'a Span,
}

impl<Tokens: Iterator<Item = Span>> Parser<'_, Tokens> {
    fn next(&mut self) -> Result<Span, Problem> {
        self.tokens
            .next()
            .ok_or_else(|| self.last_line.problem("the file stops with a bracket open; was it cut short?"))
    }

    fn value(&mut self, depth: usize) -> Result<Value, Problem> {
        let span = self.next()?;
        let closing = match span.text() {
            "{" => "}",
            "[" => "]",
            _ => return Ok(Value { span: scalar(span)?, key: None, children: Vec::new() }),
        };
        if depth == DEEPEST_NESTING {
            return Err(span.problem(format!("brackets are nested deeper than the limit of {DEEPEST_NESTING}")));
        }
        let (mut children, mut keys) = (Vec::new(), HashSet::new());
        while self.tokens.next_if(|token| token.is(closing)).is_none() {
            let key = if closing == "}" { Some(self.key()?) } else { None };
            if let Some(key) = key.as_ref().filter(|key| !keys.insert(key.text().to_lowercase())) {
                return Err(key.problem(format!("\"{}\" is given twice", key.text())));
            }
            children.push(Value { key, ..self.value(depth + 1)? });
            let next = self.next()?;
            if next.is(closing) {
                break;
            } else if !next.is(",") {
                return Err(next.problem(format!("expected `,` or `{closing}`, found `{}`", next.text())));
            }
        }
        Ok(Value { span, key: None, children })
    }

    fn key(&mut self) -> Result<Span, Problem> {
        let key = self.next()?;
        if key.looks_numeric() {
            let cause = format!("expected a key in quotes, found `{}`; JSON has no decimal comma", key.text());
            return Err(key.problem(cause));
        }
        let key = scalar(key)?;
        if self.next()?.is(":") { Ok(key) } else { Err(key.problem(format!("expected `:` after \"{}\"", key.text()))) }
    }
}

fn scalar(token: Span) -> Result<Span, Problem> {
    match token.text().strip_prefix('"').map(|rest| rest.strip_suffix('"')) {
        Some(Some(inner)) => Ok(token.part(1..1 + inner.len()).trimmed()),
        Some(None) => Err(token.problem("this quotation mark is never closed")),
        None if token.text().starts_with(PUNCTUATION) => Err(token.problem(format!("unexpected `{}`", token.text()))),
        None => Ok(token),
    }
}
