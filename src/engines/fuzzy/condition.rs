//! The `if` part of a rule: its grammar, and how far it holds.

use std::cmp::Ordering;

use super::rules::Token;
use super::trapezoid::Trapezoid;
use crate::text::{Problem, Span};

const DEEPEST_NESTING: usize = 32;

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Is {
        input: usize,
        shape: Trapezoid,
        is_negated: bool,
    },
    /// Holds fully when one input stands in that order to the other.
    Compare {
        inputs: [usize; 2],
        order: Ordering,
        is_negated: bool,
    },
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Pushes `not` down to the tests by De Morgan's laws, so that an unknown input fails a test either way round.
    pub(crate) fn negated(self) -> Self {
        let all_negated = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Is { input, shape, is_negated } => Self::Is { input, shape, is_negated: !is_negated },
            Self::Compare { inputs, order, is_negated } => Self::Compare { inputs, order, is_negated: !is_negated },
            Self::All(parts) => Self::Any(all_negated(parts)),
            Self::Any(parts) => Self::All(all_negated(parts)),
        }
    }

    /// How far it holds, from 0 to 1. An input that is NaN fails its tests. One that `read` leaves open passes
    /// them, which gives the most that the condition could come to.
    pub(crate) fn strength(&self, read: &mut impl FnMut(usize) -> Option<f64>) -> f64 {
        match self {
            Self::Is { input, shape, is_negated } => read(*input).map_or(1.0, |value| {
                if *is_negated && !value.is_nan() { 1.0 - shape.membership(value) } else { shape.membership(value) }
            }),
            Self::Compare { inputs: [one, other], order, is_negated } => {
                read(*one).zip(read(*other)).map_or(1.0, |(one, other)| {
                    f64::from(one.partial_cmp(&other).is_some_and(|found| (found == *order) != *is_negated))
                })
            }
            Self::All(parts) => {
                let mut least = 1.0;
                for part in parts {
                    least = part.strength(read).min(least);
                    if least == 0.0 {
                        break;
                    }
                }
                least
            }
            Self::Any(parts) => {
                let mut most = 0.0;
                for part in parts {
                    most = part.strength(read).max(most);
                    if most == 1.0 {
                        break;
                    }
                }
                most
            }
        }
    }

    /// Calls `visit` for each input that it tests, with the shape if the test has one.
    pub(crate) fn visit(&self, visit: &mut impl FnMut(usize, Option<&Trapezoid>)) {
        match self {
            Self::Is { input, shape, .. } => visit(*input, Some(shape)),
            Self::Compare { inputs, .. } => inputs.iter().for_each(|input| visit(*input, None)),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.visit(visit)),
        }
    }

    /// `parts` joined by `join`, unless there is only one.
    pub(crate) fn of(mut parts: Vec<Self>, join: fn(Vec<Self>) -> Self) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { join(parts) }
    }
}

/// Reads one test, such as `A is X`.
type ReadTest<'a, 'b> = &'b mut dyn FnMut(&mut Cursor<'a>) -> Result<Condition, Problem>;

/// A place among the words of one rule, of which there is at least one.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    tokens: &'a [Token],
    position: usize,
    depth: usize,
    /// Whether a word takes what is before it as an operand. Brackets before such a word hold no condition.
    is_operator: fn(&Span) -> bool,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(tokens: &'a [Token]) -> Self {
        Self::with_operators(tokens, |_| false)
    }

    pub(crate) fn with_operators(tokens: &'a [Token], is_operator: fn(&Span) -> bool) -> Self {
        Self { tokens, position: 0, depth: 0, is_operator }
    }

    /// Reads tests joined by `&`, `or`, `not` and brackets.
    pub(crate) fn condition(&mut self, test: ReadTest<'a, '_>) -> Result<Condition, Problem> {
        let mut parts = vec![self.all(test)?];
        while self.accept(&["or", "|"]) {
            parts.push(self.all(test)?);
        }
        Ok(Condition::of(parts, Condition::Any))
    }

    fn all(&mut self, test: ReadTest<'a, '_>) -> Result<Condition, Problem> {
        let mut parts = vec![self.single(test)?];
        while self.accept(&["&", "and"]) {
            parts.push(self.single(test)?);
        }
        Ok(Condition::of(parts, Condition::All))
    }

    fn single(&mut self, test: ReadTest<'a, '_>) -> Result<Condition, Problem> {
        if self.accept(&["not"]) {
            return Ok(self.nested(|cursor| cursor.single(test))?.negated());
        }
        if self.is_at(0, &["("]) && !self.after_brackets().is_some_and(self.is_operator) {
            return self.bracketed(|cursor| cursor.condition(test));
        }
        test(self)
    }

    /// The word after the bracket that closes the next one.
    fn after_brackets(&self) -> Option<&'a Span> {
        let mut open = 0;
        let length = self.tokens[self.position..].iter().position(|token| {
            open += i32::from(token.span.is("(")) - i32::from(token.span.is(")"));
            open == 0
        });
        self.peek(length? + 1)
    }

    /// Reads a part that may hold others of its kind.
    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Problem>) -> Result<T, Problem> {
        if self.depth >= DEEPEST_NESTING {
            let cause = format!("the condition is nested deeper than the limit of {DEEPEST_NESTING}");
            return Err(self.tokens[0].span.problem(cause));
        }
        self.depth += 1;
        let part = read(self);
        self.depth -= 1;
        part
    }

    pub(crate) fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Problem>) -> Result<T, Problem> {
        self.expect(&["("])?;
        let inner = self.nested(read)?;
        self.expect(&[")"])?;
        Ok(inner)
    }

    /// How many words have been read.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The words that were read from `start` on, on one line.
    pub(crate) fn text_since(&self, start: usize) -> String {
        let lines = self.tokens[start..self.position].chunk_by(|one, next| one.span.line == next.span.line);
        let lines = lines.map(|line| line[0].span.through(&line[line.len() - 1].span).single_spaced());
        lines.collect::<Vec<_>>().join(" ")
    }

    /// A problem at the word with that position, or at the last.
    pub(crate) fn problem_at(&self, position: usize, cause: String) -> Problem {
        self.tokens[position.min(self.tokens.len() - 1)].span.problem(cause)
    }

    /// Whether the word so many places on is one of these.
    pub(crate) fn is_at(&self, ahead: usize, spellings: &[&str]) -> bool {
        self.peek(ahead).is_some_and(|word| spellings.iter().any(|spelling| word.is(spelling)))
    }

    /// Reads the words of `phrase` if they all come next.
    pub(crate) fn accept_phrase(&mut self, phrase: &str) -> bool {
        let is_there = phrase.split(' ').enumerate().all(|(ahead, word)| self.is_at(ahead, &[word]));
        self.position += if is_there { phrase.split(' ').count() } else { 0 };
        is_there
    }

    /// The word so many places on.
    pub(crate) fn peek(&self, ahead: usize) -> Option<&'a Span> {
        self.tokens.get(self.position + ahead).map(|token| &token.span)
    }

    /// The word that was read last.
    pub(crate) fn previous(&self) -> Option<&'a Span> {
        Some(&self.tokens[self.position.checked_sub(1)?].span)
    }

    pub(crate) fn accept(&mut self, spellings: &[&str]) -> bool {
        let is_there = self.is_at(0, spellings);
        self.position += usize::from(is_there);
        is_there
    }

    pub(crate) fn expect(&mut self, spellings: &[&str]) -> Result<(), Problem> {
        if self.accept(spellings) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", spellings[0]))) }
    }

    /// The next word, if it is a name or a number. `what` says what is wanted.
    pub(crate) fn name(&mut self, what: &str) -> Result<&'a Span, Problem> {
        let name = self.peek(0).filter(|next| next.text().contains(char::is_alphanumeric));
        let name = name.ok_or_else(|| self.unexpected(what))?;
        self.position += 1;
        Ok(name)
    }

    fn is_rule(&self) -> bool {
        self.tokens.iter().any(|token| token.span.is("if") || token.span.is("always"))
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> Problem {
        match self.peek(0) {
            Some(next) => next.problem(format!("expected {wanted}, found `{}`", next.text())),
            None => self.tokens[self.position - 1]
                .span
                .problem(format!("expected {wanted}, but the {} ends", if self.is_rule() { "rule" } else { "line" })),
        }
    }

    /// Ends the rule, and gives its text on one line.
    pub(crate) fn finish(self) -> Result<String, Problem> {
        if self.position < self.tokens.len() {
            return Err(self.unexpected("`&`, or `if` to start a new rule"));
        }
        Ok(self.text_since(0))
    }
}
