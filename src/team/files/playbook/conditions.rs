//! Reads tests: `Ball_X is High`, `Crowd >= 3`, `Pass.Target is Far_Side`, `we lose the ball`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::sync::Arc;

use super::measures::{Quantity, Value, is_arithmetic, truth};
use super::parse::{Needs, Parser};
use super::places::is_at_filter;
use crate::engines::fuzzy::{Condition, Cursor, Trapezoid};
use crate::team::terms::{Measure, Place, Zone};
use crate::team::vocabulary::{END, Term, Unit};
use crate::text::{Problem, Span, suggestion};

const MOST_PHASES: usize = 32;

/// Each way to compare, as an order and whether it is negated.
const COMPARISONS: [(&[&str], Ordering, bool); 5] = [
    (&["<", "below", "under"], Less, false),
    (&[">", "above", "over"], Greater, false),
    (&["<=", "≤"], Greater, true),
    (&[">=", "≥"], Less, true),
    (&["!=", "≠"], Equal, true),
];
pub(super) const IS: &[&str] = &["is", "are", "=", "=="];
/// The words that can follow a test.
const ENDINGS: &[&str] = &[")", "&", "and", "or", "|", ",", "=>", "⇒", "then", ":", "in", "at", "by"];

fn is_verb(word: &Span) -> bool {
    COMPARISONS.iter().flat_map(|(spellings, ..)| *spellings).chain(IS).any(|verb| word.is(verb))
}

pub(super) fn is_operator(word: &Span) -> bool {
    is_verb(word) || is_arithmetic(word)
}

/// Whether a test can end just before the word so many places on.
pub(super) fn is_at_ending(cursor: &Cursor, ahead: usize) -> bool {
    cursor.peek(ahead).is_none() || cursor.is_at(ahead, ENDINGS)
}

/// A test that holds as far as a source from 0 to 1 says.
pub(super) fn holds(input: usize) -> Condition {
    Condition::Is { input, shape: Trapezoid([0.0, 1.0, END, END]), is_negated: false }
}

/// The left side of a test of a number.
struct Tested {
    input: usize,
    term: Term,
    text: String,
}

impl Parser<'_, '_> {
    pub(super) fn condition(&mut self, cursor: &mut Cursor) -> Result<Condition, Problem> {
        cursor.condition(&mut |cursor| self.test(cursor))
    }

    /// Reads up to the end, or up to a bar. A condition comes as a number from 0 to 1.
    pub(super) fn value_or_condition(&mut self, cursor: &mut Cursor) -> Result<Value, Problem> {
        let mut trial = cursor.clone();
        if let Ok((value, needs)) = self.apart(|parser| parser.value(&mut trial))
            && (trial.peek(0).is_none() || trial.is_at(0, &["at"]))
        {
            self.needs.add(&needs);
            *cursor = trial;
            return Ok(value);
        }
        let condition = self.condition(cursor)?;
        self.needs.steps = self.needs.steps.saturating_mul(2);
        Ok(Value::Quantity(truth(Measure::Strength(Arc::new([condition.clone(), condition.negated()])))))
    }

    fn test(&mut self, cursor: &mut Cursor) -> Result<Condition, Problem> {
        let (position, start) = (cursor.position(), cursor.peek(0).ok_or_else(|| cursor.unexpected("an input"))?);
        if cursor.accept(&["Phase"]) {
            cursor.expect(IS)?;
            return self.cases(cursor, |parser, cursor| parser.phase_test(cursor.name("a phase")?));
        }
        let (value, needs) = self.apart(|parser| parser.value(cursor))?;
        let text = cursor.text_since(position);
        let quantity = match value {
            Value::Quantity(quantity) => quantity,
            Value::Place(place) => return self.place_test((&place, &text, &needs), start, cursor),
            Value::Group(_) => {
                return Err(
                    start.problem(format!("`{text}` is a group; test its `count(...)`, or write `Me is {text}`"))
                );
            }
        };
        let is_shirt = matches!(quantity.term.unit, Unit::OurShirt | Unit::TheirShirt);
        if is_shirt && cursor.is_at(0, IS) && is_at_filter(cursor, 1 + usize::from(cursor.is_at(1, &["not"]))) {
            let place = Value::Quantity(quantity).into_place().expect("a shirt is a place");
            return self.place_test((&place, &text, &needs), start, cursor);
        }
        let tested = Tested { term: quantity.term, input: self.keep(quantity, text.clone(), &needs, start)?, text };
        let has_is = cursor.accept(IS);
        let is_comparison = |ahead| COMPARISONS.iter().any(|(spellings, ..)| cursor.is_at(ahead, spellings));
        if has_is && !is_comparison(usize::from(cursor.is_at(0, &["not"]))) {
            return self.cases(cursor, |parser, cursor| parser.case(&tested, Equal, cursor));
        }
        let has_not = has_is && cursor.accept(&["not"]);
        let Some(&(_, order, is_negated)) = COMPARISONS.iter().find(|(spellings, ..)| cursor.accept(spellings)) else {
            let is_bare = tested.term.unit == Unit::YesNo && is_at_ending(cursor, 0);
            return if is_bare { Ok(holds(tested.input)) } else { Err(cursor.unexpected("`is`, `<` or `>`")) };
        };
        let condition = match order {
            Equal => self.cases(cursor, |parser, cursor| parser.case(&tested, Equal, cursor))?,
            _ => self.case(&tested, order, cursor)?,
        };
        Ok(if is_negated != has_not { condition.negated() } else { condition })
    }

    /// Reads the `not 9 or 10` of `Number is not 9 or 10`.
    fn cases(
        &mut self,
        cursor: &mut Cursor,
        mut read: impl FnMut(&mut Self, &mut Cursor) -> Result<Condition, Problem>,
    ) -> Result<Condition, Problem> {
        let (has_not, mut cases) = (cursor.accept(&["not"]), Vec::new());
        while cases.is_empty() || (self.is_at_another_case(cursor) && cursor.accept(&["or", "|", ","])) {
            cases.push(read(self, cursor)?);
        }
        let condition = Condition::of(cases, Condition::Any);
        Ok(if has_not { condition.negated() } else { condition })
    }

    /// One word after `or` is another case, unless it is a test by itself.
    fn is_at_another_case(&mut self, cursor: &Cursor) -> bool {
        let Some(word) = cursor.peek(1).filter(|_| is_at_ending(cursor, 2)) else { return false };
        let term = match self.words.definitions.find(word) {
            Some(index) => match self.apart(|parser| parser.named(index, word)) {
                Ok((Value::Quantity(quantity), _)) => Some(quantity.term),
                _ => None,
            },
            None => self.words.source(word).ok().map(|source| self.words.term(source)),
        };
        self.words.is_given_name(word) || term.is_none_or(|term| term.unit != Unit::YesNo)
    }

    fn phase_test(&mut self, name: &Span) -> Result<Condition, Problem> {
        let phase = self.phase(name)?;
        let (number, needs) = self.apart(|parser| Ok(parser.own_number(name)))?;
        let quantity = truth(Measure::Phase(phase, number.into()));
        Ok(holds(self.keep(quantity, format!("Phase is {}", name.text()), &needs, name)?))
    }

    pub(super) fn phase(&mut self, name: &Span) -> Result<usize, Problem> {
        let phases = &mut self.words.playbook.phases;
        let index = phases.iter().position(|known| known.key() == name.key()).unwrap_or(phases.len());
        if index == MOST_PHASES {
            return Err(name.problem(format!("more phases than the limit of {MOST_PHASES}")));
        }
        phases.extend((index == phases.len()).then(|| name.clone()));
        Ok(index)
    }

    fn place_test(
        &mut self,
        (place, text, needs): (&Arc<Place>, &str, &Needs),
        start: &Span,
        cursor: &mut Cursor,
    ) -> Result<Condition, Problem> {
        if !cursor.accept(IS) && !is_at_filter(cursor, 0) {
            return Err(
                cursor.unexpected(&format!("`is` after the place `{text}`, whose numbers are `x(...)` and `y(...)`"))
            );
        }
        self.cases(cursor, |parser, cursor| {
            let position = cursor.position();
            let (filter, mut own_needs) = parser.apart(|parser| parser.description(place, cursor))?;
            own_needs.add(needs);
            let text = format!("{text} is {}", cursor.text_since(position));
            Ok(holds(parser.keep(truth(Measure::Fit(place.clone(), filter)), text, &own_needs, start)?))
        })
    }

    /// Holds a number against a label, or against another number.
    fn case(&mut self, tested: &Tested, order: Ordering, cursor: &mut Cursor) -> Result<Condition, Problem> {
        let Tested { input, term, text } = tested;
        let word = cursor.peek(0).ok_or_else(|| cursor.unexpected("a label or a number"))?;
        let is_alone = !cursor.is_at(1, &["("]) && !cursor.peek(1).is_some_and(is_arithmetic);
        let source = self.words.playbook.sources[*input].0;
        let label = match word.looks_numeric() {
            true => is_alone.then(|| self.bound(tested, order, word)).transpose()?.map(Ok),
            false => is_alone.then(|| self.words.shape(source, text, word)),
        };
        if let Some(Ok(shape)) = label
            && (order == Equal || word.looks_numeric())
        {
            cursor.name("a label or a number")?;
            return Ok(Condition::Is { input: *input, shape, is_negated: false });
        }
        let position = cursor.position();
        let (other, needs): (Quantity, _) = match (self.apart(|parser| parser.quantity(cursor)), label) {
            (Ok(found), _) => found,
            (Err(problem), _) if self.words.definitions.find(word).is_some() || cursor.position() > position + 1 => {
                return Err(problem);
            }
            (Err(_), Some(Ok(_))) => {
                return Err(word.problem(format!(
                    "`<` and `>` take a number or an input; for a label write `is {}`",
                    word.text()
                )));
            }
            (Err(_), Some(Err(mut unknown_label))) if order == Equal && cursor.position() > position => {
                if matches!(term.unit, Unit::OurShirt | Unit::TheirShirt)
                    && !suggestion(word.text(), Zone::all().map(|zone| zone.name)).is_empty()
                {
                    unknown_label = word.problem(format!(
                        "`{text}` is a shirt number; for where that player is, write `is in {}`",
                        word.text()
                    ));
                }
                return Err(unknown_label);
            }
            (Err(problem), _) => return Err(problem),
        };
        let other_text = cursor.text_since(position);
        if order == Equal && !term.unit.is_whole() {
            return Err(word.problem(format!("`{text}` is hardly ever exactly `{other_text}`; write `<` or `>`")));
        }
        Ok(Condition::Compare {
            inputs: [*input, self.keep(other, other_text, &needs, word)?],
            order,
            is_negated: false,
        })
    }

    /// The values that stand in that order to a number.
    fn bound(
        &mut self,
        Tested { term, text, .. }: &Tested,
        order: Ordering,
        word: &Span,
    ) -> Result<Trapezoid, Problem> {
        let (number, (least, most)) = (word.number()?, term.range);
        let at = number.value;
        if !(least..=most).contains(&at) {
            let range = if most == END { format!("{least} or more") } else { format!("from {least} to {most}") };
            return Err(word.problem(format!("`{text}` is {range} ({}), so it never reaches {at}", term.unit.word())));
        } else if order == Equal && (!term.unit.is_whole() || at.fract() != 0.0) {
            return Err(word.problem(format!("`{text}` is hardly ever exactly {at}; write `<` or `>`")));
        } else if !term.unit.is_whole() {
            self.words.note_in_range(format!("{text} bound"), term.bounds(), &number);
        }
        Ok(Trapezoid(match order {
            Less => [-END, -END, at.next_down(), at.next_down()],
            Equal => [at; 4],
            Greater => [at.next_up(), at.next_up(), END, END],
        }))
    }
}
