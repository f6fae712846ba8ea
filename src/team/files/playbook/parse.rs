//! Reads `Name: if A is X or Y & B > 3 => Pass is Up & Width up 0.2 & Formation is low_block`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::words::{Output, Words};
use super::{Change, Conclusion, Rule, Source, script};
use crate::engines::fuzzy::{Condition, Cursor, Token, Trapezoid};
use crate::team::vocabulary::{END, Scope, Term};
use crate::text::{Problem, Problems, Span};

/// Each way to compare, as an order and whether it is negated.
const COMPARISONS: [(&[&str], Ordering, bool); 5] = [
    (&["<", "below", "under"], Less, false),
    (&[">", "above", "over"], Greater, false),
    (&["<=", "≤"], Greater, true),
    (&[">=", "≥"], Less, true),
    (&["!=", "≠"], Equal, true),
];
const IS: &[&str] = &["is", "are", "=", "=="];

pub(super) fn rule(tokens: &[Token], words: &mut Words, problems: &mut Problems) -> Result<Rule, Problem> {
    let mut cursor = Cursor::new(tokens);
    if script::name(tokens).is_some() {
        cursor.name("the rule's name")?;
        cursor.expect(&[":"])?;
    }
    let mut parser = Parser { words, problems, is_personal: false, first_searched: None };
    let has_if = cursor.accept(&["if"]);
    let condition = match cursor.accept(&["always"]) {
        true => Condition::All(Vec::new()),
        false if has_if => cursor.condition(&mut |cursor| parser.test(cursor))?,
        false => return Err(cursor.unexpected("`if` or `always`")),
    };
    cursor.expect(&["=>", "⇒", "then"])?;
    let mut conclusions = vec![parser.conclusion(&mut cursor)?];
    while cursor.accept(&["&", "and", ","]) {
        conclusions.push(parser.conclusion(&mut cursor)?);
    }
    let Token { span, comment } = &tokens[0];
    Ok(Rule {
        condition,
        conclusions,
        is_personal: parser.is_personal,
        start: span.clone(),
        text: cursor.finish()?,
        comment: comment.clone(),
    })
}

/// Reads what follows the `if` of a set piece. With no words, it always holds.
pub(super) fn routine_condition(
    tokens: &[Token],
    words: &mut Words,
    problems: &mut Problems,
) -> Result<Condition, Problem> {
    if tokens.is_empty() {
        return Ok(Condition::All(Vec::new()));
    }
    let (mut cursor, mut parser) =
        (Cursor::new(tokens), Parser { words, problems, is_personal: false, first_searched: None });
    let condition = cursor.condition(&mut |cursor| parser.test(cursor))?;
    parser.check_is_early("whether a routine applies")?;
    cursor.peek(0).map_or(Ok(condition), |_| Err(cursor.unexpected("`&`, `or` or the end of the line")))
}

struct Parser<'a, 'b> {
    words: &'a mut Words<'b>,
    problems: &'a mut Problems,
    /// Whether the condition so far reads anything that differs between players.
    is_personal: bool,
    /// Its first input that comes of a search.
    first_searched: Option<Span>,
}

impl Parser<'_, '_> {
    fn input(&mut self, name: &Span, source: Source) -> (usize, Term) {
        let term = source.term(self.words.vocabulary);
        self.is_personal |= term.scope != Scope::Team;
        if term.scope == Scope::Search {
            self.first_searched.get_or_insert_with(|| name.clone());
        }
        (self.words.index(source), term)
    }

    fn test(&mut self, cursor: &mut Cursor) -> Result<Condition, Problem> {
        let name = cursor.name("an input")?;
        let source = self.words.source(name)?;
        let has_is = cursor.accept(IS);
        let has_not = has_is && cursor.accept(&["not"]);
        let comparison = COMPARISONS.iter().find(|(spellings, ..)| cursor.accept(spellings));
        let (order, is_negated) = match comparison {
            Some(&(_, order, is_negated)) => (order, is_negated),
            None if has_is => (Equal, false),
            None => return Err(cursor.unexpected("`is`, `<` or `>`")),
        };
        let mut cases = vec![self.case((source, name), order, cursor.name("a label or a number")?)?];
        while order == Equal && is_another_case(cursor) && cursor.accept(&["or", "|", ","]) {
            cases.push(self.case((source, name), order, cursor.name("a label or a number")?)?);
        }
        let condition = Condition::of(cases, Condition::Any);
        Ok(if is_negated != has_not { condition.negated() } else { condition })
    }

    /// Holds an input against a label, a number or another input.
    fn case(&mut self, (source, name): (Source, &Span), order: Ordering, value: &Span) -> Result<Condition, Problem> {
        let (input, term) = self.input(name, source);
        let (least, most) = term.range;
        let shape = if value.looks_numeric() {
            let number = value.number()?;
            let at = number.value;
            if !(least..=most).contains(&at) {
                let cause = format!(
                    "`{}` is from {least} to {most} ({}), so it never reaches {at}",
                    name.text(),
                    term.unit.word()
                );
                return Err(value.problem(cause));
            } else if order == Equal && (!term.unit.is_whole() || at.fract() != 0.0) {
                return Err(value.problem(format!("`{}` is hardly ever exactly {at}; write `<` or `>`", name.text())));
            } else if !term.unit.is_whole() {
                self.words.note_in_range(format!("{} bound", name.text()), Some(term.range), &number);
            }
            Trapezoid(match order {
                Less => [-END, -END, at.next_down(), at.next_down()],
                Equal => [at; 4],
                Greater => [at.next_up(), at.next_up(), END, END],
            })
        } else {
            match self.words.shape((source, name), value) {
                Ok(shape) if order == Equal => shape,
                shape => return self.against_an_input((input, term, name), order, value, shape.err()),
            }
        };
        Ok(Condition::Is { input, shape, is_negated: false })
    }

    /// The rest of [`case`](Self::case), for a `value` that cannot stand as a label. `unknown_label` says that it is none.
    fn against_an_input(
        &mut self,
        (input, term, name): (usize, Term, &Span),
        order: Ordering,
        value: &Span,
        unknown_label: Option<Problem>,
    ) -> Result<Condition, Problem> {
        match (self.words.source(value), unknown_label) {
            (Ok(other), _) if order == Equal && !term.unit.is_whole() => {
                let other = other.term(self.words.vocabulary).name;
                Err(value.problem(format!("`{}` is hardly ever exactly `{other}`; write `<` or `>`", name.text())))
            }
            (Ok(other), _) => {
                Ok(Condition::Compare { inputs: [input, self.input(value, other).0], order, is_negated: false })
            }
            (Err(_), None) => Err(value
                .problem(format!("`<` and `>` take a number or an input; for a label write `is {}`", value.text()))),
            (Err(_), Some(unknown_label)) if order == Equal => Err(unknown_label),
            (Err(unknown_input), Some(_)) => Err(unknown_input),
        }
    }

    fn conclusion(&mut self, cursor: &mut Cursor) -> Result<Conclusion, Problem> {
        let name = cursor.name("a skill, a parameter or `Formation`")?;
        let output = self.words.output(name)?;
        if matches!(output, Output::Parameter(_) | Output::Formation) {
            self.check_can_be_planned(name, output)?;
        }
        let has_is = cursor.accept(IS);
        let is_step = cursor.peek(1).is_some_and(|next| next.looks_numeric() || next.is("by"));
        let sign = [("up", 1.0), ("down", -1.0)].into_iter().find(|(word, _)| is_step && cursor.accept(&[word]));
        if let Some((word, sign)) = sign {
            cursor.accept(&["by"]);
            return self.step(output, name, word, sign, cursor.name("a number")?);
        } else if !has_is {
            return Err(cursor.unexpected("`is` and a label, or `up` or `down` and a number"));
        }
        let value = cursor.name("a label")?;
        match output {
            Output::Formation => Ok(Conclusion::Formation(self.words.formation(value))),
            Output::Veto(skill, veto) if value.is("Yes") => Ok(Conclusion::Veto { skill, veto }),
            Output::Veto(..) => Err(value.problem(format!("`{}` can only be `Yes`", name.text()))),
            Output::Weight(_) if value.looks_numeric() => {
                let (name, number) = (name.text(), value.number()?.value);
                let word = if number < 0.0 { "down" } else { "up" };
                Err(value.problem(format!("rules add to a skill's weight, so write `{name} {word} {}`", number.abs())))
            }
            Output::Weight(skill) => Ok(Conclusion::Weight { skill, amount: self.words.amount(skill, name, value)? }),
            Output::Parameter(parameter) if value.looks_numeric() => {
                let number = self.words.vocabulary.parameters[parameter].number_in_range(value)?;
                self.words.note_number(output, name.text().into(), &number);
                Ok(Conclusion::Parameter { parameter, change: Change::To(number.value) })
            }
            Output::Parameter(parameter) => {
                Ok(Conclusion::Parameter { parameter, change: self.words.change(parameter, name, value)? })
            }
        }
    }

    fn step(&mut self, output: Output, name: &Span, word: &str, sign: f64, size: &Span) -> Result<Conclusion, Problem> {
        let (number, subject) = (size.number()?, format!("{} {word}", name.text()));
        if number.value == 0.0 {
            self.problems.warn(size.problem(format!("`{subject} 0` has no effect")));
        }
        match output {
            Output::Weight(skill) => {
                self.words.note_in_range(subject, None, &number);
                Ok(Conclusion::Weight { skill, amount: Some(sign * number.value) })
            }
            Output::Parameter(parameter) => {
                let (least, most) = self.words.vocabulary.parameters[parameter].range;
                if number.value.abs() > most - least {
                    let cause =
                        format!("`{}` is from {least} to {most}, so it cannot move by {}", name.text(), number.value);
                    return Err(size.problem(cause));
                }
                self.words.note_in_range(subject, Some((0.0, most - least)), &number);
                Ok(Conclusion::Parameter { parameter, change: Change::By(sign * number.value) })
            }
            _ => Err(size.problem(format!("`{}` cannot go {word}; write `is`", name.text()))),
        }
    }

    /// Parameters and formations are settled before any search, so they cannot wait for the result of one.
    fn check_can_be_planned(&self, name: &Span, output: Output) -> Result<(), Problem> {
        let name_text = name.text();
        if matches!(output, Output::Parameter(index) if self.words.vocabulary.parameters[index].scope == Scope::Fixed) {
            return Err(
                name.problem(format!("`{name_text}` is read once, before the match; set it under `* Parameters`"))
            );
        }
        self.check_is_early(&format!("`{name_text}`"))
    }

    fn check_is_early(&self, subject: &str) -> Result<(), Problem> {
        let Some(input) = &self.first_searched else { return Ok(()) };
        Err(input.problem(format!(
            "`{}` is worked out from the parameters and the formation, so it cannot decide {subject}; it can only weigh a skill",
            input.text()
        )))
    }
}

/// Whether what follows is the `or 10` of `Number is 9 or 10`, and not the start of another test.
fn is_another_case(cursor: &Cursor) -> bool {
    let is_any = |word: &Span, spellings: &[&str]| spellings.iter().any(|spelling| word.is(spelling));
    let is_verb = |word: &Span| is_any(word, IS) || COMPARISONS.iter().any(|(spellings, ..)| is_any(word, spellings));
    cursor.peek(1).is_some_and(|word| !is_any(word, &["(", "not"])) && !cursor.peek(2).is_some_and(is_verb)
}
