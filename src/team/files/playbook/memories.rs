//! Reads events and what is remembered: `we lose the ball`, `cycles since ...`, `mean(Ball_Y when ...)`.

use super::conditions::holds;
use super::measures::{Quantity, Value, never_negative, unbounded};
use super::parse::Parser;
use crate::engines::fuzzy::{Condition, Cursor};
use crate::team::terms::{Measure, Recollection, Watch};
use crate::team::vocabulary::{Term, Unit};
use crate::team::world::{Deed, Event};
use crate::text::{Problem, Span};

/// What follows `we` or `they`, and whether the deed is that team's own.
pub(crate) const EVENTS: [(&str, Deed, bool); 11] = [
    ("win the ball", Deed::Win, true),
    ("lose the ball", Deed::Lose, true),
    ("kick", Deed::Kick, true),
    ("pass", Deed::Pass, true),
    ("receive", Deed::Receive, true),
    ("shoot", Deed::Shoot, true),
    ("score", Deed::Score, true),
    ("concede", Deed::Score, false),
    ("foul", Deed::Foul, true),
    ("are offside", Deed::Offside, true),
    ("are booked", Deed::Booked, true),
];

impl Parser<'_, '_> {
    /// Reads the rest of `cycles since we lose the ball` or `times (Ball_X > 30)`.
    pub(super) fn recollection(&mut self, word: &Span, cursor: &mut Cursor) -> Result<Quantity, Problem> {
        let kinds = [
            ("since", Recollection::CyclesSince),
            ("while", Recollection::CyclesWhile),
            ("until", Recollection::CyclesUntil),
        ];
        let recollection = match word.is("times") {
            true => Recollection::Times,
            false => {
                kinds
                    .into_iter()
                    .find(|(kind, _)| cursor.accept(&[kind]))
                    .ok_or_else(|| cursor.unexpected("`since`, `while` or `until`"))?
                    .1
            }
        };
        let watch = self.watch(word, cursor, |parser, cursor| Ok((parser.occasion(cursor)?, None)))?;
        if recollection == Recollection::CyclesUntil {
            self.needs.future.get_or_insert_with(|| word.clone());
            self.words.playbook.watches[watch].is_awaited = true;
        }
        let term = never_negative(if word.is("times") { Unit::Count } else { Unit::Cycles });
        Ok(Quantity { measure: Measure::Recall(watch, recollection), term })
    }

    /// An event, a name that is yes or no, or any condition in brackets.
    fn occasion(&mut self, cursor: &mut Cursor) -> Result<Condition, Problem> {
        if cursor.is_at(0, &["("]) {
            return cursor.bracketed(|cursor| self.condition(cursor));
        }
        let (position, wanted) = (cursor.position(), "an event such as `we lose the ball`, or a condition in brackets");
        let start = cursor.peek(0).ok_or_else(|| cursor.unexpected(wanted))?;
        let (quantity, needs) = self.apart(|parser| parser.factor(cursor))?;
        if quantity.term.unit != Unit::YesNo || (cursor.is_at(0, &["is"]) && cursor.is_at(1, &["Yes", "No"])) {
            return Err(start.problem(format!("expected {wanted}, found `{}`", start.text())));
        }
        Ok(holds(self.keep(quantity, cursor.text_since(position), &needs, start)?))
    }

    /// Reads `MEASURE when CONDITION`.
    pub(super) fn noted(
        &mut self,
        name: &Span,
        recollection: Recollection,
        cursor: &mut Cursor,
    ) -> Result<Value, Problem> {
        let mut term = unbounded(Unit::Number);
        let watch = self.watch(name, cursor, |parser, cursor| {
            let noted = parser.quantity(cursor)?;
            term = noted.term;
            cursor.expect(&["when"])?;
            Ok((parser.condition(cursor)?, Some(noted.measure)))
        })?;
        if recollection == Recollection::Mean && term.unit.is_whole() {
            term = Term { range: term.range, ..unbounded(Unit::Number) };
        }
        Ok(Value::Quantity(Quantity { measure: Measure::Recall(watch, recollection), term }))
    }

    fn watch(
        &mut self,
        word: &Span,
        cursor: &mut Cursor,
        read: impl FnOnce(&mut Self, &mut Cursor) -> Result<(Condition, Option<Measure>), Problem>,
    ) -> Result<usize, Problem> {
        let (position, was_in_group) = (cursor.position(), std::mem::take(&mut self.is_in_group));
        let read = self.apart(|parser| read(parser, cursor));
        self.is_in_group = was_in_group;
        let ((condition, noted), needs) = read?;
        needs.check_is_early("be remembered")?;
        needs.check_is_present()?;
        needs.check_is_whole(word)?;
        (self.needs.is_personal, self.needs.height) =
            (self.needs.is_personal || needs.is_personal, self.needs.height.max(needs.height));
        let watch = Watch { condition, noted, is_personal: needs.is_personal, is_awaited: false };
        self.keep_watch(watch, &cursor.text_since(position), word)
    }
}

/// Whether these brackets have a `when` of their own.
pub(super) fn is_about_the_past(cursor: &Cursor) -> bool {
    let mut open = 1;
    let depths = (0..).map_while(|ahead| {
        let word = cursor.peek(ahead)?;
        open += i32::from(word.is("(")) - i32::from(word.is(")"));
        (open > 0).then_some((open, word))
    });
    depths.into_iter().any(|(open, word)| open == 1 && word.is("when"))
}

pub(super) fn event(cursor: &mut Cursor) -> Result<Event, Problem> {
    let is_we = cursor.is_at(0, &["we"]);
    cursor.expect(&["we", "they"])?;
    let found = EVENTS.iter().find(|(phrase, ..)| cursor.accept_phrase(phrase));
    let wanted = || format!("one of {}", EVENTS.map(|event| format!("`{}`", event.0)).join(", "));
    let &(_, deed, is_own) = found.ok_or_else(|| cursor.unexpected(&wanted()))?;
    cursor.accept_phrase("the ball");
    Ok(Event { deed, is_ours: is_we == is_own })
}
