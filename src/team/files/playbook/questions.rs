//! What is asked of a match's true state: the lines of `* Expect`, and the conditions of `abc2 count` and of drills.

use super::measures::Value;
use super::parse::{Parser, cursor, with_signs_apart};
use super::script::{SYMBOLS, Script};
use super::words::Words;
use crate::engines::fuzzy::{Condition, Cursor, Token};
use crate::team::vocabulary::Unit;
use crate::text::{Problem, Problems, Span};

const MOST_QUESTIONS: usize = 100;

/// A question as a person writes it, outside a layer.
#[derive(Clone, Debug)]
pub(crate) struct Asked {
    pub(crate) when: Option<Span>,
    /// A condition or a measure.
    pub(crate) subject: Span,
}

#[derive(Debug)]
pub(crate) struct Question {
    /// Which cycles count.
    pub(crate) when: Condition,
    /// If so, each player's cycles count separately.
    pub(crate) is_when_personal: bool,
    pub(crate) subject: Subject,
    pub(crate) bar: Option<Bar>,
    pub(crate) start: Span,
    pub(crate) text: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Subject {
    pub(crate) source: usize,
    pub(crate) is_condition: bool,
    pub(crate) is_personal: bool,
    pub(crate) looks_ahead: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Statistic {
    /// Of the cycles that count, those in which the condition holds, from 0 to 1.
    Share,
    Mean,
    /// How often in a match the condition begins to hold.
    Times,
}

impl Statistic {
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Self::Share => [0.0, 1.0],
            Self::Times => [0.0, f64::MAX],
            Self::Mean => [f64::MIN, f64::MAX],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bar {
    pub(crate) statistic: Statistic,
    pub(crate) is_least: bool,
    pub(crate) value: f64,
}

pub(super) fn read_all(script: &Script, asked: &[Asked], words: &mut Words, problems: &mut Problems) -> Vec<Question> {
    let mut questions = Vec::new();
    for (index, tokens) in script.expectations().into_iter().enumerate() {
        if index == MOST_QUESTIONS {
            problems.error(tokens[0].span.problem(format!("more expectations than the limit of {MOST_QUESTIONS}")));
            break;
        }
        let tokens = with_signs_apart(&tokens, words);
        let question = Parser::new(words, problems).expectation(&tokens);
        questions.extend(problems.keep(question));
    }
    for asked in asked {
        let question = Parser::new(words, problems).asked(asked);
        questions.extend(problems.keep(question));
    }
    questions
}

impl Parser<'_, '_> {
    /// Reads `when CONDITION: CONDITION in at least 40%`.
    fn expectation(&mut self, tokens: &[Token]) -> Result<Question, Problem> {
        let mut cursor = cursor(tokens);
        let has_when = cursor.accept(&["when"]);
        let (when, is_when_personal) =
            if has_when { self.when(&mut cursor)? } else { (Condition::All(Vec::new()), false) };
        if has_when {
            cursor.expect(&[":"])?;
        }
        let subject = self.question_subject(&mut cursor)?;
        let bar = Some(bar(subject, &mut cursor)?);
        finish(&cursor)?;
        Ok(Question { when, is_when_personal, subject, bar, start: tokens[0].span.clone(), text: cursor.text_since(0) })
    }

    fn asked(&mut self, Asked { when, subject: written }: &Asked) -> Result<Question, Problem> {
        let (when, is_when_personal) = match when {
            Some(when) => self.whole_line(when, Self::when)?,
            None => (Condition::All(Vec::new()), false),
        };
        let subject = self.whole_line(written, Self::question_subject)?;
        Ok(Question {
            when,
            is_when_personal,
            subject,
            bar: None,
            start: written.clone(),
            text: written.single_spaced(),
        })
    }

    fn whole_line<T>(
        &mut self,
        line: &Span,
        read: fn(&mut Self, &mut Cursor) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let tokens: Vec<_> = line.words(SYMBOLS).into_iter().map(|span| Token { span, comment: "".into() }).collect();
        if tokens.is_empty() {
            return Err(line.problem("expected a condition, such as `Ball_X > 0`"));
        }
        let tokens = with_signs_apart(&tokens, self.words);
        let mut cursor = cursor(&tokens);
        let part = read(self, &mut cursor)?;
        finish(&cursor).map(|()| part)
    }

    /// A condition, and whether it is personal.
    fn when(&mut self, cursor: &mut Cursor) -> Result<(Condition, bool), Problem> {
        let start = cursor.peek(0).ok_or_else(|| cursor.unexpected("a condition"))?;
        let (condition, needs) = self.apart(|parser| parser.condition(cursor))?;
        needs.check_is_early("be read from a log")?;
        needs.check_is_whole(start)?;
        Ok((condition, needs.is_personal))
    }

    fn question_subject(&mut self, cursor: &mut Cursor) -> Result<Subject, Problem> {
        let (position, start) =
            (cursor.position(), cursor.peek(0).ok_or_else(|| cursor.unexpected("a condition or a measure"))?);
        let (value, needs) = self.apart(|parser| parser.value_or_condition(cursor))?;
        let Value::Quantity(quantity) = value else {
            return Err(start.problem(format!("`{}` is neither a condition nor a number", cursor.text_since(position))));
        };
        needs.check_is_early("be read from a log")?;
        needs.check_is_whole(start)?;
        let (is_condition, is_personal) = (quantity.term.unit == Unit::YesNo, needs.is_personal);
        Ok(Subject {
            source: self.keep(quantity, cursor.text_since(position), &needs, start)?,
            is_condition,
            is_personal,
            looks_ahead: needs.future.is_some(),
        })
    }
}

fn bar(subject: Subject, cursor: &mut Cursor) -> Result<Bar, Problem> {
    cursor.accept(&["in"]);
    let is_least = cursor.accept_phrase("at least");
    if !is_least && !cursor.accept_phrase("at most") {
        return Err(cursor
            .unexpected("a bar, such as `in at least 40%`, `at most -6 on average` or `at least 2 times a match`"));
    }
    let word = cursor.name("a number")?;
    let mut value = word.number()?.value;
    let statistic = if !subject.is_condition {
        cursor
            .accept_phrase("on average")
            .then_some(Statistic::Mean)
            .ok_or_else(|| cursor.unexpected("`on average`, since this is a number and not a condition"))?
    } else if cursor.accept(&["%"]) {
        if !(0.0..=100.0).contains(&value) {
            return Err(word.problem(format!("a share is from 0% to 100%, not {value}%")));
        }
        value /= 100.0;
        Statistic::Share
    } else if cursor.accept(&["times", "time"]) {
        cursor.accept_phrase("a match");
        Statistic::Times
    } else {
        return Err(cursor.unexpected("`%` or `times a match`"));
    };
    Ok(Bar { statistic, is_least, value })
}

fn finish(cursor: &Cursor) -> Result<(), Problem> {
    cursor.peek(0).map_or(Ok(()), |_| Err(cursor.unexpected("the end of the line")))
}
