//! librcsc's JSON format. The parser keeps each value's place, which messages and the tuner need.

use std::collections::HashSet;

use jsonc_parser::common::Ranged;
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{ParseOptions, ast, parse_to_ast};

use super::sample::{PLAYERS, Point, Sample, Table, place, player_index};
use crate::text::{Problem, Problems, Span, is_blank, is_minus};

struct Value {
    /// A scalar without its quotes, or the start of a list or an object.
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
    let ball = if is_static { None } else { Some(entry.require("ball")?.point()?) };
    let mut players = vec![None; PLAYERS];
    for child in &entry.children {
        if let Some(number) = child.key.as_ref().filter(|key| key.looks_numeric()) {
            place(&mut players, number, child.point()?)?;
        }
    }
    Sample::new(&entry.span, ball, players)
}

fn document(lines: &[Span]) -> Result<Value, Problem> {
    let text = plain_text(lines);
    let options = ParseOptions { allow_missing_commas: false, ..Default::default() };
    let parsed = parse_to_ast(&text, &Default::default(), &options).map_err(|error| {
        span_of(lines, &error.range()).problem(match error.kind() {
            ParseErrorKind::UnterminatedArray | ParseErrorKind::UnterminatedObject => {
                "the file stops with this bracket open; was it cut short?".into()
            }
            ParseErrorKind::ExpectedColonAfterObjectKey => "expected a key and `:`; JSON has no decimal comma".into(),
            kind => format!("this is not JSON: {}", kind.to_string().to_lowercase()),
        })
    })?;
    value(lines, &parsed.value.ok_or_else(|| lines[0].problem("expected `{`"))?)
}

/// The content lines with plain spaces and minus signs, and every byte where the file has it.
fn plain_text(lines: &[Span]) -> String {
    let mut text = String::new();
    for line in lines {
        text += &"\n".repeat(line.bytes.start - text.len());
        for letter in line.text().chars() {
            match letter {
                _ if is_blank(letter) => text += &" ".repeat(letter.len_utf8()),
                _ if is_minus(letter) => text += &format!("{:>1$}", '-', letter.len_utf8()),
                _ => text.push(letter),
            }
        }
    }
    text
}

/// As much of `node` as stands on its first line, without quotes.
fn span_of(lines: &[Span], node: &impl Ranged) -> Span {
    let line = &lines[lines.partition_point(|line| line.bytes.start <= node.start()).saturating_sub(1)];
    let within = |place: usize| {
        let offset = place.clamp(line.bytes.start, line.bytes.end) - line.bytes.start;
        (0..=offset).rfind(|offset| line.text().is_char_boundary(*offset)).unwrap_or(0)
    };
    line.part(within(node.start())..within(node.end())).unquoted()
}

fn value(lines: &[Span], node: &ast::Value) -> Result<Value, Problem> {
    let (mut children, mut keys) = (Vec::new(), HashSet::new());
    for element in node.as_array().iter().flat_map(|array| &array.elements) {
        children.push(value(lines, element)?);
    }
    for property in node.as_object().iter().flat_map(|object| &object.properties) {
        let key = span_of(lines, &property.name);
        if !keys.insert(key.text().to_lowercase()) {
            return Err(key.problem(format!("\"{}\" is given twice", key.text())));
        }
        children.push(Value { key: Some(key), ..value(lines, &property.value)? });
    }
    Ok(Value { span: span_of(lines, node), key: None, children })
}
