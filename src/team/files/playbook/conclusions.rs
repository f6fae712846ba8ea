//! Reads what a rule concludes: `Pass is Up`, `Width up 0.2`, `Run to Ball + 8 4`, `Enter Pressing`.

use super::conditions::{IS, is_at_ending};
use super::measures::{Quantity, Value, is_arithmetic};
use super::parse::Parser;
use super::script::SETTINGS;
use super::words::Output;
use super::{Change, Conclusion, Order, Target};
use crate::engines::fuzzy::Cursor;
use crate::team::skills::labels::LINES;
use crate::team::skills::orders::OrderKind;
use crate::team::terms::{Measure, Place};
use crate::team::vocabulary::Scope;
use crate::text::{Problem, Span};

const ORDERS: [(&str, OrderKind); 4] =
    [("Run", OrderKind::Run), ("Press", OrderKind::Press), ("Pass", OrderKind::Pass), ("Foul", OrderKind::Foul)];

impl Parser<'_, '_> {
    pub(super) fn conclusion(&mut self, cursor: &mut Cursor) -> Result<Conclusion, Problem> {
        let (position, name) = (cursor.position(), cursor.name("a skill, a parameter, an order or `Formation`")?);
        let is_verb = !cursor.is_at(0, SETTINGS);
        if let Some(&(_, kind)) = ORDERS.iter().find(|(verb, _)| is_verb && name.is(verb))
            && (kind != OrderKind::Pass || cursor.is_at(0, &["to"]))
        {
            return self.order(kind, name, position, cursor);
        }
        let conclusion = match name.key().as_str() {
            "enter" | "leave" if is_verb => {
                Conclusion::Phase { phase: self.phase(cursor.name("a phase")?)?, is_entered: name.is("enter") }
            }
            "never" if cursor.accept(&["foul"]) => Conclusion::Parameter {
                parameter: self.words.fixed_parameter("Never_Foul"),
                change: Change::To(1.0),
                scale: None,
            },
            "call" | "substitute" if is_verb => return Err(mixed(name)),
            "phase" => {
                return Err(name.problem("a team can be in several phases, so write `Enter NAME` or `Leave NAME`"));
            }
            "role" => {
                cursor.expect(IS)?;
                let role = cursor.name("a role")?;
                Conclusion::Role(if role.looks_numeric() {
                    role.whole_number("a shirt number", 1, 11)? as u8
                } else {
                    self.words.role(role)?
                })
            }
            "line" => {
                cursor.expect(IS)?;
                let line = LINES[1..].iter().find(|(line, _)| cursor.accept(&[line]));
                Conclusion::Line(
                    line.ok_or_else(|| cursor.unexpected("`Defender`, `Midfielder` or `Forward`"))?.1[0] as u8,
                )
            }
            _ => self.setting(name, cursor)?,
        };
        if conclusion.skill().is_none() {
            self.needs.check_is_early(&format!("decide `{}`", name.text()))?;
        }
        Ok(conclusion)
    }

    pub(super) fn coach_conclusion(&mut self, cursor: &mut Cursor) -> Result<Conclusion, Problem> {
        let verb = cursor.name("`Call` or `Substitute`")?;
        let conclusion = if verb.is("Call") {
            let is_entered = !cursor.accept(&["off"]);
            Conclusion::Phase { phase: self.phase(cursor.name("a phase")?)?, is_entered }
        } else if verb.is("Substitute") {
            let position = cursor.position();
            let (player, needs) =
                self.apart(|parser| if is_at_ending(cursor, 0) { Ok(parser.me(verb)) } else { parser.player(cursor) })?;
            if player.is_ours() != Some(true) {
                return Err(verb.problem("the coach can substitute only one of ours"));
            }
            let shirt =
                Quantity { measure: Measure::Shirt(player), term: self.words.term(self.words.fixed_input("Number")) };
            Conclusion::Substitute(self.keep(
                shirt,
                format!("Substitute {}", cursor.text_since(position)),
                &needs,
                verb,
            )?)
        } else {
            return Err(mixed(verb));
        };
        self.needs.check_is_early("be known to the coach")?;
        Ok(conclusion)
    }

    fn order(
        &mut self,
        kind: OrderKind,
        verb: &Span,
        position: usize,
        cursor: &mut Cursor,
    ) -> Result<Conclusion, Problem> {
        if matches!(kind, OrderKind::Run | OrderKind::Pass) {
            cursor.expect(&["to"])?;
        }
        let has_target = match kind {
            OrderKind::Run | OrderKind::Pass => true,
            OrderKind::Press => !is_at_ending(cursor, 0) && !cursor.is_at(0, &["weight"]),
            OrderKind::Foul => false,
        };
        let target = match has_target.then(|| self.whereabouts(cursor)).transpose()? {
            Some(Value::Group(group)) => Target::Group(group),
            Some(Value::Place(place)) if !matches!(*place, Place::Ball) => Target::Place(place),
            _ => Target::Ball,
        };
        let impossible = match (kind, &target) {
            (OrderKind::Pass, Target::Ball) => Some("the ball cannot be passed to itself"),
            (OrderKind::Pass, Target::Place(place)) if place.is_ours() == Some(false) => {
                Some("a pass goes to a place or to one of ours")
            }
            (OrderKind::Pass, Target::Group(group)) if group.is_ours != Some(true) => {
                Some("a pass goes to a place or to one of ours")
            }
            (OrderKind::Press, Target::Place(place)) if place.is_ours() == Some(true) => {
                Some("that is one of ours; write `their 9` for an opponent")
            }
            (OrderKind::Run | OrderKind::Press, Target::Group(_)) => {
                Some("that is a whole group; `nearest(...)` is one of it")
            }
            _ => None,
        };
        let (text, mut weight) = (cursor.text_since(position), kind.usual_weight());
        if let Some(cause) = impossible {
            return Err(verb.problem(format!("nobody can `{text}`: {cause}")));
        } else if cursor.accept(&["weight"]) {
            let number = cursor.name("a number")?.number()?;
            self.words.note_in_range(format!("{text} weight"), None, &number);
            weight = number.value;
        }
        let orders = &mut self.words.playbook.orders;
        orders.push(Order { target, weight, start: verb.clone(), text });
        Ok(Conclusion::Order(kind, orders.len() - 1))
    }

    /// Reads what follows the name of a skill, a parameter or `Formation`.
    fn setting(&mut self, name: &Span, cursor: &mut Cursor) -> Result<Conclusion, Problem> {
        let output = self.words.output(name)?;
        if matches!(output, Output::Parameter(index) if self.words.vocabulary.parameters[index].scope == Scope::Fixed) {
            return Err(
                name.problem(format!("`{}` is read once, before the match; set it under `* Parameters`", name.text()))
            );
        }
        let has_is = cursor.accept(IS);
        let is_step = !is_at_ending(cursor, 1) || cursor.is_at(1, &["by"]);
        if let Some(sign) =
            [("up", 1.0), ("down", -1.0)].into_iter().find(|(word, _)| is_step && cursor.accept(&[word]))
        {
            cursor.accept(&["by"]);
            return self.step(output, name, sign, cursor);
        } else if !has_is {
            return Err(cursor.unexpected("`is` and a label, or `up` or `down` and a number"));
        } else if let Output::Parameter(parameter) = output {
            return self.parameter_value(parameter, name, cursor);
        }
        let value = cursor.name("a label")?;
        match output {
            Output::Veto(skill, veto) if value.is("Yes") => Ok(Conclusion::Veto { skill, veto }),
            Output::Veto(..) => Err(value.problem(format!("`{}` can only be `Yes`", name.text()))),
            Output::Weight(_) if value.looks_numeric() => {
                let (name, number) = (name.text(), value.number()?.value);
                let word = if number < 0.0 { "down" } else { "up" };
                Err(value.problem(format!("rules add to a skill's weight, so write `{name} {word} {}`", number.abs())))
            }
            Output::Weight(skill) => {
                Ok(Conclusion::Weight { skill, amount: self.words.amount(skill, name, value)?, scale: None })
            }
            _ => Ok(Conclusion::Formation(self.words.formation(value))),
        }
    }

    fn parameter_value(&mut self, parameter: usize, name: &Span, cursor: &mut Cursor) -> Result<Conclusion, Problem> {
        let value = cursor.peek(0).filter(|word| word.text().contains(char::is_alphanumeric));
        let change = match value.filter(|_| !is_at_measure(cursor)) {
            Some(value) if value.looks_numeric() => {
                let number = self.words.vocabulary.parameters[parameter].number_in_range(value)?;
                self.words.note_number(Output::Parameter(parameter), name.text().into(), &number);
                Some(Change::To(number.value))
            }
            Some(value) => match self.words.change(parameter, name, value) {
                Err(_) if self.words.source(value).is_ok() => None,
                change => Some(change?),
            },
            None => None,
        };
        let scale = if change.is_some() { cursor.name("a label").map(|_| None) } else { self.scale(cursor).map(Some) }?;
        Ok(Conclusion::Parameter { parameter, change: change.unwrap_or(Change::To(1.0)), scale })
    }

    fn scale(&mut self, cursor: &mut Cursor) -> Result<usize, Problem> {
        let (position, start) =
            (cursor.position(), cursor.peek(0).ok_or_else(|| cursor.unexpected("a label or a number"))?);
        let (quantity, needs) = self.apart(|parser| parser.quantity(cursor))?;
        self.keep(quantity, cursor.text_since(position), &needs, start)
    }

    fn step(
        &mut self,
        output: Output,
        name: &Span,
        (word, sign): (&str, f64),
        cursor: &mut Cursor,
    ) -> Result<Conclusion, Problem> {
        let is_written_out = cursor.peek(0).is_some_and(Span::looks_numeric) && !is_at_measure(cursor);
        let number = if is_written_out { Some(cursor.name("a number")?.number()?) } else { None };
        let scale = if is_written_out { None } else { Some(self.scale(cursor)?) };
        let amount = sign * number.as_ref().map_or(1.0, |number| number.value);
        let (conclusion, range) = match output {
            Output::Weight(skill) => (Conclusion::Weight { skill, amount: Some(amount), scale }, None),
            Output::Parameter(parameter) => {
                let conclusion = Conclusion::Parameter { parameter, change: Change::By(amount), scale };
                (conclusion, Some(self.words.vocabulary.parameters[parameter].range))
            }
            _ => return Err(name.problem(format!("`{}` cannot go {word}; write `is`", name.text()))),
        };
        let (Some(number), subject) = (number, format!("{} {word}", name.text())) else { return Ok(conclusion) };
        if let Some((least, most)) = range.filter(|(least, most)| number.value.abs() > most - least) {
            let cause = format!("`{}` is from {least} to {most}, so it cannot move by {}", name.text(), number.value);
            return Err(number.span.problem(cause));
        } else if number.value == 0.0 {
            self.problems.warn(number.span.problem(format!("`{subject} 0` has no effect")));
        }
        self.words.note_in_range(subject, range.map(|(least, most)| (0.0, most - least)), &number);
        Ok(conclusion)
    }
}

/// Whether what comes next is a measure of more than one word.
fn is_at_measure(cursor: &Cursor) -> bool {
    cursor.is_at(0, &["cycles", "times"]) || cursor.is_at(1, &["("]) || cursor.peek(1).is_some_and(is_arithmetic)
}

fn mixed(word: &Span) -> Problem {
    word.problem(
        "`Call` and `Substitute` are for the coach, who sees the whole pitch, so they need a rule to themselves",
    )
}
