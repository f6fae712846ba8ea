//! Reads `{ Name, Other  Label a b c d  Label a b c d }`.

use super::rules::{Label, Token, Variable, Variables};
use crate::text::{Number, Problem, Problems, Span};

const MOST_VARIABLES: usize = 2000;
pub(super) const MOST_LABELS: usize = 32;
const KEYWORDS: [&str; 6] = ["if", "is", "not", "and", "or", "then"];

pub(crate) fn parse(tokens: &[Token], variables: &mut Variables, problems: &mut Problems) {
    let mut rest = tokens;
    while let [first, after @ ..] = rest
        && !problems.is_full()
    {
        if !first.span.is("{") {
            let cause = format!("expected `{{` and a variable's name, found `{}`", first.span.text());
            problems.error(first.span.problem(cause));
            rest = &rest[rest.iter().position(|token| token.span.is("{")).unwrap_or(rest.len())..];
            continue;
        }
        let length = after.iter().position(|token| token.span.is("{") || token.span.is("}")).unwrap_or(after.len());
        let is_closed = after.get(length).is_some_and(|token| token.span.is("}"));
        if !is_closed {
            problems.error(first.span.problem("this `{` is never closed by a `}`"));
        }
        block(&first.span, &after[..length], variables, problems);
        rest = &after[length + usize::from(is_closed)..];
    }
}

fn block(opening: &Span, tokens: &[Token], variables: &mut Variables, problems: &mut Problems) {
    if tokens.is_empty() {
        return problems.error(opening.problem("expected a variable's name after `{`"));
    }
    let commas = tokens.iter().skip(1).step_by(2).take_while(|token| token.span.is(",")).count();
    let (names, rest) = tokens.split_at(tokens.len().min(2 * commas + 1));
    let words: Vec<&Span> = rest.iter().map(|token| &token.span).filter(|word| !word.is(",")).collect();
    let errors_before = problems.error_count();
    let mut labels: Vec<Label> = words
        .chunk_by(|_, next| next.looks_numeric())
        .filter_map(|words| problems.keep(label(words, variables.takes_points)))
        .collect();
    labels.truncate(MOST_LABELS + 1);
    if words.is_empty() {
        problems.error(opening.problem("a variable needs at least one label, such as `Near 0 0 5 10`"));
    }
    let is_damaged = problems.error_count() > errors_before;
    for name in names.iter().step_by(2) {
        if problems.is_full() {
            return;
        }
        if let Some(variable) = problems.keep(declare(&name.span, variables)) {
            variable.is_damaged |= is_damaged;
            for label in &labels {
                problems.keep(add_label(variable, label));
            }
        }
    }
}

fn check_name(name: &Span) -> Result<(), Problem> {
    let text = name.text();
    if KEYWORDS.iter().any(|keyword| name.is(keyword)) {
        Err(name.problem(format!("`{text}` is a keyword of the rules, and cannot be a name")))
    } else if text.starts_with(|character: char| character.is_alphabetic() || character == '_') {
        Ok(())
    } else {
        Err(name.problem(format!("expected a name, found `{text}`")))
    }
}

fn label(words: &[&Span], takes_points: bool) -> Result<Label, Problem> {
    let name = words[0];
    check_name(name)?;
    let mut numbers = words[1..].iter().map(|word| word.number()).collect::<Result<Vec<_>, _>>()?;
    if let ([point], true) = (&numbers[..], takes_points) {
        numbers = vec![point.clone(); 4];
    }
    let mut corners = <[Number; 4]>::try_from(numbers).map_err(|numbers| {
        let hint = if numbers.is_empty() { " (variables that share labels need commas between them)" } else { "" };
        name.problem(format!("label `{}` needs four corners, and has {}{hint}", name.text(), numbers.len()))
    })?;
    // The paper itself writes one trapezoid from right to left.
    if corners[0].value > corners[3].value {
        corners.reverse();
    }
    if !corners.is_sorted_by_key(|corner| corner.value) {
        return Err(name.problem(format!("the corners of `{}` must ascend or descend, not both", name.text())));
    }
    Ok(Label { name: name.clone(), corners, is_used: false })
}

fn declare<'a>(name: &Span, variables: &'a mut Variables) -> Result<&'a mut Variable, Problem> {
    check_name(name)?;
    if let Some(&index) = variables.by_key.get(&name.key()) {
        return Ok(&mut variables.list[index]);
    }
    let index = variables.list.len();
    if index == MOST_VARIABLES {
        return Err(name.problem(format!("more variables than the limit of {MOST_VARIABLES}")));
    }
    variables.by_key.insert(name.key(), index);
    variables.list.push(Variable { name: name.clone(), labels: Vec::new(), is_damaged: false });
    Ok(&mut variables.list[index])
}

/// A later file may redraw a label. Twice in one file is a slip.
fn add_label(variable: &mut Variable, label: &Label) -> Result<(), Problem> {
    let (name, key) = (&label.name, label.name.key());
    match variable.labels.iter().position(|known| known.name.key() == key) {
        Some(index) if variable.labels[index].name.is_in_file_of(name) => {
            let (owner, line) = (variable.name.text(), variable.labels[index].name.line);
            return Err(name.problem(format!("`{owner}` already has the label `{}`, on line {line}", name.text())));
        }
        Some(index) => variable.labels[index] = label.clone(),
        None if variable.labels.len() == MOST_LABELS => {
            return Err(name.problem(format!("more labels on one variable than the limit of {MOST_LABELS}")));
        }
        None => variable.labels.push(label.clone()),
    }
    Ok(())
}
