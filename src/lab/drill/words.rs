//! Reading one line of a drill, word by word.

use std::collections::VecDeque;

use super::{Area, Spread, THEM, US, Who};
use crate::soccer::physics::pitch::{HALF_LENGTH, HALF_WIDTH, MARGIN};
use crate::soccer::protocol::Side;
use crate::text::{Problem, Span, suggestion};

/// How far from the centre spot anything may be, in x and y.
pub(super) const GROUND: [f64; 2] = [HALF_LENGTH + MARGIN, HALF_WIDTH + MARGIN];
const SIDES: [(&str, Side); 5] = [("us", US), ("them", THEM), ("our", US), ("their", THEM), ("player", US)];

pub(super) struct Words {
    pub(super) line: Span,
    rest: VecDeque<Span>,
}

impl Words {
    pub(super) fn of(line: &Span) -> Self {
        let words = line.words(&["..", "…", ":", ",", "%", "="]).into_iter();
        Self { line: line.clone(), rest: words.filter(|word| !word.is(",") && !word.is("=")).collect() }
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<&Span> {
        self.rest.get(ahead)
    }

    /// `what` says in the message what was wanted.
    pub(super) fn next(&mut self, what: &str) -> Result<Span, Problem> {
        self.rest.pop_front().ok_or_else(|| self.line.problem(format!("{what} is missing at the end of this line")))
    }

    /// Takes `word` if it comes next.
    pub(super) fn take(&mut self, word: &str) -> bool {
        let is_next = self.peek(0).is_some_and(|next| next.key() == word);
        is_next && self.rest.pop_front().is_some()
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<(), Problem> {
        self.choose(&format!("`{word}`"), [(word, ())])
    }

    pub(super) fn finish(&self) -> Result<(), Problem> {
        self.peek(0).map_or(Ok(()), |extra| Err(extra.problem(format!("`{}` is one word too many", extra.text()))))
    }

    pub(super) fn choose<'a, T>(
        &mut self,
        what: &str,
        choices: impl IntoIterator<Item = (&'a str, T)>,
    ) -> Result<T, Problem> {
        let (word, mut names) = (self.next(what)?, Vec::new());
        for (name, choice) in choices {
            if word.key() == name {
                return Ok(choice);
            }
            names.push(name);
        }
        let hint = match suggestion(word.text(), names.iter().copied()) {
            hint if hint.is_empty() && names.len() > 1 => format!("; there are {}", names.join(", ")),
            hint => hint,
        };
        Err(word.problem(format!("expected {what}, found `{}`{hint}", word.text())))
    }

    pub(super) fn whole_number(&mut self, what: &str, least: u32, greatest: u32) -> Result<u32, Problem> {
        let word = self.next(what)?;
        // `1,000` must not pass for 1.
        word.number()?;
        Ok(word.whole_number(what, least as i32, greatest as i32)? as u32)
    }

    /// A `%` after the number makes hundredths of it.
    pub(super) fn number(&mut self, what: &str, least: f64, greatest: f64) -> Result<f64, Problem> {
        let number = self.next(what)?.number()?;
        let is_share = (least, greatest) == (0.0, 1.0);
        let value = if is_share && self.take("%") { number.value / 100.0 } else { number.value };
        if (least..=greatest).contains(&value) {
            return Ok(value);
        }
        let or_percent = if is_share { ", or from 0% to 100%" } else { "" };
        Err(number.span.problem(format!("{what} is from {least} to {greatest}{or_percent}, not {}", number.value)))
    }

    /// A number, or two with `..` between them.
    pub(super) fn spread(&mut self, what: &str, least: f64, greatest: f64) -> Result<Spread, Problem> {
        let first = self.number(what, least, greatest)?;
        let second = if self.take("..") || self.take("…") { self.number(what, least, greatest)? } else { first };
        Ok(Spread { least: first.min(second), greatest: first.max(second) })
    }

    pub(super) fn area(&mut self, what: &str, [x, y]: [f64; 2]) -> Result<Area, Problem> {
        Ok(Area([self.spread(&format!("the x of {what}"), -x, x)?, self.spread(&format!("the y of {what}"), -y, y)?]))
    }

    pub(super) fn side(&mut self) -> Result<Side, Problem> {
        self.choose("`us` or `them`", SIDES[..2].iter().copied())
    }

    /// `us`, `them`, `our 9`, `their 1` or `player 9`, if one of those comes next.
    pub(super) fn who(&mut self) -> Result<Option<Who>, Problem> {
        let Some((word, side)) = SIDES.into_iter().find(|(word, _)| self.take(word)) else { return Ok(None) };
        let is_numbered = !matches!(word, "us" | "them") || self.peek(0).is_some_and(Span::looks_numeric);
        let number = is_numbered.then(|| self.whole_number("a shirt number", 1, 11)).transpose()?;
        Ok(Some(Who { side, number: number.map(|number| number as u8) }))
    }
}
