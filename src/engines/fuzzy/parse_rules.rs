//! Reads `if A is X & (B is Y or not C is Z) => D is V & E is W`. A rule runs up to the next `if` or brace.

use super::condition::{Condition, Cursor};
use super::rules::{Rule, Token, Variables};
use crate::text::{Problem, Problems, Span, suggestion};

const MOST_RULES: usize = 10_000;

/// The words of each rule, without the braces round them. `earlier` rules count toward the limit.
pub(crate) fn split_rules<'a>(
    tokens: &'a [Token],
    starts_rule: fn(&[Token], usize) -> bool,
    earlier: usize,
    problems: &mut Problems,
) -> Vec<&'a [Token]> {
    let is_brace = |index: usize| tokens[index].span.is("{") || tokens[index].span.is("}");
    let is_end = |index: &usize| {
        *index == tokens.len() || is_brace(*index) || is_brace(index - 1) || starts_rule(tokens, *index)
    };
    let (mut rules, mut opening, mut start) = (Vec::new(), None::<&Span>, 0);
    for end in (1..=tokens.len()).filter(is_end) {
        let (rule, first) = (&tokens[start..end], &tokens[start].span);
        start = end;
        if first.is("{") {
            if let Some(unclosed) = opening.replace(first) {
                problems.error(unclosed.problem("this `{` is never closed by a `}`"));
            }
        } else if first.is("}") {
            if opening.take().is_none() {
                problems.error(first.problem("this `}` closes nothing"));
            }
        } else if earlier + rules.len() >= MOST_RULES {
            problems.error(first.problem(format!("more rules than the limit of {MOST_RULES}")));
            return rules;
        } else {
            rules.push(rule);
        }
    }
    if let Some(unclosed) = opening {
        problems.error(unclosed.problem("this `{` is never closed by a `}`"));
    }
    rules
}

pub(super) fn rule(
    tokens: &[Token],
    inputs: &mut Variables,
    outputs: &mut Variables,
    problems: &mut Problems,
) -> Result<Rule, Problem> {
    let mut cursor = Cursor::new(tokens);
    cursor.expect(&["if"])?;
    let condition = cursor.condition(&mut |cursor| {
        let input = cursor.name("an input")?;
        cursor.expect(&["is"])?;
        let is_negated = cursor.accept(&["not"]);
        // After an unknown name the parse goes on, to find the rule's other errors. The result is never used.
        let found = resolve(inputs, "Inputs", input, cursor.name("a label")?, problems);
        let shape = found.map(|(input, label)| inputs.list[input].labels[label].shape()).unwrap_or_default();
        Ok(Condition::Is { input: found.map_or(0, |(input, _)| input), shape, is_negated })
    })?;
    cursor.expect(&["=>", "⇒", "then"])?;
    let mut conclusions = Vec::new();
    loop {
        let output = cursor.name("an output")?;
        cursor.expect(&["is"])?;
        conclusions.extend(resolve(outputs, "Outputs", output, cursor.name("a label")?, problems));
        if !cursor.accept(&["&", "and", ","]) {
            break;
        }
    }
    let Token { span, comment } = &tokens[0];
    Ok(Rule { condition, conclusions, start: span.clone(), text: cursor.finish()?, comment: comment.clone() })
}

/// The indices of a variable and its label.
fn resolve(
    variables: &mut Variables,
    section: &str,
    name: &Span,
    label: &Span,
    problems: &mut Problems,
) -> Option<(usize, usize)> {
    if problems.is_full() {
        return None;
    }
    let Some(&index) = variables.by_key.get(&name.key()) else {
        let hint = suggestion(name.text(), variables.list.iter().map(|variable| variable.name.text()));
        problems.error(name.problem(format!("`{}` is not defined under `* {section}`{hint}", name.text())));
        return None;
    };
    let (variable, key) = (&mut variables.list[index], label.key());
    if let Some(found) = variable.labels.iter().position(|known| known.name.key() == key) {
        variable.labels[found].is_used = true;
        return Some((index, found));
    }
    if !variable.is_damaged {
        let known: Vec<&str> = variable.labels.iter().map(|known| known.name.text()).collect();
        let (listed, hint) = (known.join(", "), suggestion(label.text(), known));
        problems.error(label.problem(format!(
            "`{}` has no label `{}`, only {listed}{hint}",
            name.text(),
            label.text()
        )));
    }
    None
}
