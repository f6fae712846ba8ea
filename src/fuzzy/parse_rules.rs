//! Reads `if A is X & (B is Y or not C is Z) => D is V & E is W`. A rule runs up to the next `if` or brace.

use super::rules::{Condition, Rule, Token, Variables};
use crate::text::{Problem, Problems, Span, suggestion};

const MOST_RULES: usize = 10_000;
const DEEPEST_NESTING: usize = 32;

pub(super) fn parse(
    tokens: &[Token],
    inputs: &mut Variables,
    outputs: &mut Variables,
    rules: &mut Vec<Rule>,
    problems: &mut Problems,
) {
    let is_brace = |token: &Token| token.span.is("{") || token.span.is("}");
    let mut opening: Option<&Span> = None;
    for tokens in tokens.chunk_by(|one, next| !is_brace(one) && !is_brace(next) && !next.span.is("if")) {
        let first = &tokens[0].span;
        if problems.is_full() {
            return;
        } else if first.is("{") {
            if let Some(unclosed) = opening.replace(first) {
                problems.error(unclosed.problem("this `{` is never closed by a `}`"));
            }
        } else if first.is("}") {
            if opening.take().is_none() {
                problems.error(first.problem("this `}` closes nothing"));
            }
        } else if rules.len() == MOST_RULES {
            return problems.error(first.problem(format!("more rules than the limit of {MOST_RULES}")));
        } else {
            let rule = Parser { tokens, position: 0, inputs, outputs, problems }.rule();
            rules.extend(problems.keep(rule));
        }
    }
    if let Some(unclosed) = opening {
        problems.error(unclosed.problem("this `{` is never closed by a `}`"));
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    position: usize,
    inputs: &'a mut Variables,
    outputs: &'a mut Variables,
    problems: &'a mut Problems,
}

impl<'a> Parser<'a> {
    fn rule(mut self) -> Result<Rule, Problem> {
        self.expect(&["if"])?;
        let condition = self.any(0)?;
        self.expect(&["=>", "⇒", "then"])?;
        let mut conclusions = Vec::new();
        loop {
            let output = self.name("an output")?;
            self.expect(&["is"])?;
            let label = self.name("a label")?;
            conclusions.extend(resolve(self.outputs, "Outputs", output, label, self.problems));
            if !self.accept(&["&", "and", ","]) {
                break;
            }
        }
        if self.position < self.tokens.len() {
            return Err(self.unexpected("`&`, or `if` to start a new rule"));
        }
        let lines = self.tokens.chunk_by(|one, next| one.span.line == next.span.line);
        let lines = lines.map(|line| line[0].span.through(&line[line.len() - 1].span).single_spaced());
        let text = lines.collect::<Vec<_>>().join(" ");
        let Token { span, comment } = &self.tokens[0];
        Ok(Rule { condition, conclusions, start: span.clone(), text, comment: comment.clone() })
    }

    fn any(&mut self, depth: usize) -> Result<Condition, Problem> {
        let mut parts = vec![self.all(depth)?];
        while self.accept(&["or", "|"]) {
            parts.push(self.all(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::Any(parts) })
    }

    fn all(&mut self, depth: usize) -> Result<Condition, Problem> {
        let mut parts = vec![self.single(depth)?];
        while self.accept(&["&", "and"]) {
            parts.push(self.single(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::All(parts) })
    }

    fn single(&mut self, depth: usize) -> Result<Condition, Problem> {
        if depth > DEEPEST_NESTING {
            let cause = format!("the condition is nested deeper than the limit of {DEEPEST_NESTING}");
            return Err(self.tokens[0].span.problem(cause));
        }
        if self.accept(&["not"]) {
            return Ok(self.single(depth + 1)?.negated());
        }
        if self.accept(&["("]) {
            let inner = self.any(depth + 1)?;
            self.expect(&[")"])?;
            return Ok(inner);
        }
        let input = self.name("an input")?;
        self.expect(&["is"])?;
        let is_negated = self.accept(&["not"]);
        let label = self.name("a label")?;
        // After an unknown name the parse goes on, to find the rule's other errors. The result is never used.
        let found = resolve(self.inputs, "Inputs", input, label, self.problems);
        let shape = found.map(|(input, label)| self.inputs.list[input].labels[label].shape()).unwrap_or_default();
        Ok(Condition::Is { input: found.map_or(0, |(input, _)| input), shape, is_negated })
    }

    fn accept(&mut self, spellings: &[&str]) -> bool {
        let next = self.tokens.get(self.position);
        let is_there = next.is_some_and(|token| spellings.iter().any(|spelling| token.span.is(spelling)));
        self.position += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, spellings: &[&str]) -> Result<(), Problem> {
        if self.accept(spellings) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", spellings[0]))) }
    }

    fn name(&mut self, what: &str) -> Result<&'a Span, Problem> {
        let is_name = |token: &&Token| token.span.text().contains(char::is_alphanumeric);
        let token = self.tokens.get(self.position).filter(is_name).ok_or_else(|| self.unexpected(what))?;
        self.position += 1;
        Ok(&token.span)
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        match self.tokens.get(self.position) {
            Some(token) => token.span.problem(format!("expected {wanted}, found `{}`", token.span.text())),
            None => self.tokens[self.position - 1].span.problem(format!("expected {wanted}, but the rule ends")),
        }
    }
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
