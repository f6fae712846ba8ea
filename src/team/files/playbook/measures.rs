//! Reads what a test is about: numbers, arithmetic, and functions of places and groups.

use std::sync::Arc;

use super::Source;
use super::memories::{event, is_about_the_past};
use super::parse::Parser;
use super::places::{GROUPS, PLACES};
use crate::engines::fuzzy::Cursor;
use crate::team::skills::{ACROSS, ALONG, METRES, SHIRTS, labels, reading_of_any_player};
use crate::team::terms::{Group, Key, LANDMARKS, Measure, Operator, Place, Recollection, Summary, Zone};
use crate::team::vocabulary::{END, Label, Term, Unit};
use crate::team::world::Deed;
use crate::text::{Problem, Span, is_minus, name_key, suggestion};

/// Each with what goes in its brackets, and its meaning.
pub(crate) const FUNCTIONS: [(&str, &str, &str); 21] = [
    ("x", "PLACE", "How far along the pitch a place is"),
    ("y", "PLACE", "How far to our right it is"),
    ("distance", "PLACE to PLACE", "The metres between two places"),
    ("count", "GROUP", "How many players a group has"),
    (
        "rank",
        "PLAYER in GROUP by KEY",
        "1 for the member with the least key, 2 for the next, and unknown for an outsider",
    ),
    (
        "mean",
        "KEY of GROUP",
        "The members' mean. `mean(MEASURE when CONDITION)` is the mean over the cycles so far in which that held",
    ),
    ("least", "KEY of GROUP", "The least among the members"),
    ("most", "KEY of GROUP", "The greatest"),
    ("abs", "MEASURE", "A number without its sign"),
    ("min", "MEASURE, MEASURE", "The lesser of two numbers"),
    ("max", "MEASURE, MEASURE", "The greater"),
    ("latest", "MEASURE when CONDITION", "What the measure was when the condition last held"),
    ("times", "CONDITION", "How often it has begun to hold"),
    ("who", "EVENT", "The player who did it last"),
    ("nearest", "GROUP to PLACE", "The member nearest to the place, other than the player whose place it is"),
    ("furthest", "GROUP from PLACE", "The member furthest from it"),
    ("first", "GROUP by KEY", "The member with the least key"),
    ("last", "GROUP by KEY", "The member with the greatest"),
    ("middle", "GROUP", "The members' mean place"),
    ("between", "PLACE and PLACE, SHARE", "That share of the way from the first to the second, or else half way"),
    ("point", "MEASURE, MEASURE", "The place with that x and y"),
];

const KEYWORDS: &str = "if always is are not and or then when where by of to in at we they our their cycles phase \
    within beyond ahead behind inside except up down weight yes no the";
const TRUTHS: &[Label] = &[("No", [-END, -END, 0.0, 1.0]), ("Yes", [0.0, 1.0, END, END])];

/// Whether the language has a meaning of its own for a word, wherever it stands.
pub(super) fn is_reserved(word: &Span) -> bool {
    let places = PLACES.iter().map(|place| place.0).chain(LANDMARKS.map(|landmark| landmark.0));
    let names = places.chain(GROUPS.iter().map(|group| group.0)).chain(Zone::all().map(|zone| zone.name));
    names.chain(KEYWORDS.split(' ')).chain(["x", "y", "distance", "times"]).any(|name| name_key(name) == word.key())
}

/// A measure, with the unit, range and labels that tests of it go by.
#[derive(Clone, Debug)]
pub(super) struct Quantity {
    pub(super) measure: Measure,
    pub(super) term: Term,
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Quantity(Quantity),
    Place(Arc<Place>),
    Group(Group),
}

pub(super) fn unbounded(unit: Unit) -> Term {
    Term::new("", unit, (-END, END), "")
}

pub(super) fn truth(measure: Measure) -> Quantity {
    Quantity { measure, term: Term::new("", Unit::YesNo, (0.0, 1.0), "").labelled(TRUTHS) }
}

fn shirts(is_ours: bool) -> Term {
    Term::new("", if is_ours { Unit::OurShirt } else { Unit::TheirShirt }, SHIRTS, "")
}

pub(super) fn never_negative(unit: Unit) -> Term {
    Term { range: (0.0, END), ..unbounded(unit) }
}

fn key_term(key: &Key) -> Term {
    let metres = |range, labels| Term::new("", Unit::Metres, range, "").labelled(labels);
    match key {
        Key::X => metres(ALONG, labels::ALONG),
        Key::Y => metres(ACROSS, labels::ACROSS),
        Key::Distance(_) => metres(METRES, labels::DISTANCE),
        Key::Measure(_) => unbounded(Unit::Number),
    }
}

pub(super) fn is_minus_sign(word: &Span) -> bool {
    word.text().chars().all(is_minus)
}

pub(super) fn is_signed_number(word: &Span) -> bool {
    word.looks_numeric() && word.text().starts_with(|first| first == '+' || is_minus(first))
}

/// Whether a word carries on a sum or a product.
pub(super) fn is_arithmetic(word: &Span) -> bool {
    ["+", "*", "×", "/"].iter().any(|sign| word.is(sign)) || is_minus_sign(word) || is_signed_number(word)
}

fn chain(first: Quantity, rest: Vec<(Operator, Quantity)>) -> Quantity {
    if rest.is_empty() {
        return first;
    }
    let is_whole_number = |quantity: &Quantity| match quantity.measure {
        Measure::Number(number) => number.fract() == 0.0,
        _ => quantity.term.unit.is_whole() && quantity.term.unit != Unit::YesNo,
    };
    let is_whole = is_whole_number(&first)
        && rest.iter().all(|(operator, next)| *operator != Operator::Divide && is_whole_number(next));
    let rest = rest.into_iter().map(|(operator, next)| (operator, next.measure)).collect();
    Quantity {
        measure: Measure::Chain(first.measure.into(), rest),
        term: unbounded(if is_whole { Unit::Count } else { Unit::Number }),
    }
}

pub(super) fn constant(number: f64) -> Quantity {
    Quantity { measure: Measure::Number(number), term: unbounded(Unit::Number) }
}

pub(super) fn negative(quantity: Quantity) -> Quantity {
    chain(constant(0.0), vec![(Operator::Subtract, quantity)])
}

impl Value {
    /// A shirt number stands for its player.
    pub(super) fn into_place(self) -> Option<Arc<Place>> {
        match self {
            Self::Place(place) => Some(place),
            Self::Quantity(Quantity { measure, term }) if matches!(term.unit, Unit::OurShirt | Unit::TheirShirt) => {
                Some(Place::Shirt { is_ours: term.unit == Unit::OurShirt, number: measure }.into())
            }
            _ => None,
        }
    }

    /// And a player for its number.
    fn into_quantity(self) -> Option<Quantity> {
        match self {
            Self::Quantity(quantity) => Some(quantity),
            Self::Place(place) => Some(Quantity { term: shirts(place.is_ours()?), measure: Measure::Shirt(place) }),
            Self::Group(_) => None,
        }
    }
}

impl Parser<'_, '_> {
    /// Reads a number, a place or a group.
    pub(super) fn value(&mut self, cursor: &mut Cursor) -> Result<Value, Problem> {
        let position = cursor.position();
        let first = match self.point_or_operand(cursor)? {
            Value::Group(group) => return self.filtered(group, cursor).map(Value::Group),
            Value::Place(place) => return self.offset(place, cursor).map(Value::Place),
            first => first,
        };
        let has_offset = cursor.peek(0).is_some_and(is_arithmetic)
            && [1, 2].iter().all(|ahead| cursor.peek(*ahead).is_some_and(Span::looks_numeric));
        if let Some(place) = first.clone().into_place().filter(|_| has_offset) {
            return self.offset(place, cursor).map(Value::Place);
        }
        let (first, mut rest) = (as_quantity(first, cursor, position)?, Vec::new());
        let first = self.product(first, cursor)?;
        while let Some(sign) = cursor.peek(0).filter(|word| is_arithmetic(word)) {
            let operator = if is_minus_sign(sign) { Operator::Subtract } else { Operator::Add };
            if !is_signed_number(sign) {
                cursor.expect(&[sign.text()])?;
            }
            let next = self.factor(cursor)?;
            rest.push((operator, self.product(next, cursor)?));
        }
        Ok(Value::Quantity(chain(first, rest)))
    }

    pub(super) fn quantity(&mut self, cursor: &mut Cursor) -> Result<Quantity, Problem> {
        let position = cursor.position();
        as_quantity(self.value(cursor)?, cursor, position)
    }

    fn product(&mut self, first: Quantity, cursor: &mut Cursor) -> Result<Quantity, Problem> {
        let (signs, mut rest) =
            ([("*", Operator::Multiply), ("×", Operator::Multiply), ("/", Operator::Divide)], Vec::new());
        while let Some((_, operator)) = signs.into_iter().find(|(sign, _)| cursor.accept(&[sign])) {
            rest.push((operator, self.factor(cursor)?));
        }
        Ok(chain(first, rest))
    }

    /// One number, which takes in no sign that follows it.
    pub(super) fn factor(&mut self, cursor: &mut Cursor) -> Result<Quantity, Problem> {
        let position = cursor.position();
        as_quantity(self.operand(cursor)?, cursor, position)
    }

    pub(super) fn operand(&mut self, cursor: &mut Cursor) -> Result<Value, Problem> {
        self.needs.steps = self.needs.steps.saturating_add(1);
        if cursor.is_at(0, &["("]) {
            return cursor.bracketed(|cursor| self.value(cursor));
        } else if let Some(sign) = cursor.peek(0).filter(|word| is_minus_sign(word)) {
            cursor.expect(&[sign.text()])?;
            return Ok(Value::Quantity(negative(cursor.nested(|cursor| self.factor(cursor))?)));
        } else if cursor.is_at(0, &["we", "they"]) {
            return Ok(Value::Quantity(truth(Measure::Happening(event(cursor)?))));
        }
        let word = cursor.name("an input")?;
        if word.looks_numeric() {
            Ok(Value::Quantity(constant(word.number()?.value)))
        } else if word.is("cycles") || word.is("times") {
            cursor.nested(|cursor| self.recollection(word, cursor)).map(Value::Quantity)
        } else if word.is("our") || word.is("their") {
            cursor.nested(|cursor| self.shirt(word.is("our"), cursor)).map(Value::Place)
        } else if cursor.is_at(0, &["("]) && FUNCTIONS.iter().any(|function| word.is(function.0)) {
            cursor.bracketed(|cursor| self.function(word, cursor))
        } else if word.text().starts_with(is_minus) {
            let name = word.part(word.text().len() - word.text().trim_start_matches(is_minus).len()..word.text().len());
            let value = self.name(&name, cursor)?.into_quantity();
            value
                .map(|quantity| Value::Quantity(negative(quantity)))
                .ok_or_else(|| word.problem("only a number can have a sign"))
        } else {
            self.name(word, cursor)
        }
    }

    fn name(&mut self, word: &Span, cursor: &mut Cursor) -> Result<Value, Problem> {
        if let Some(index) = self.words.definitions.find(word) {
            return self.named(index, word);
        }
        let source = match self.words.source(word) {
            Ok(source) => source,
            Err(_) if cursor.is_at(0, &["("]) => {
                let hint = suggestion(word.text(), FUNCTIONS.map(|function| function.0));
                return Err(word.problem(format!("there is no function called `{}`{hint}", word.text())));
            }
            Err(unknown) => return self.place_or_group(word).ok_or(unknown),
        };
        let mut term = self.words.term(source);
        let of_anyone = if let Source::Input(input) = source { reading_of_any_player(input) } else { None };
        let place = match (of_anyone, cursor.is_at(0, &["("])) {
            (Some(_), true) => Some(cursor.bracketed(|cursor| self.place(cursor))?),
            (None, true) => {
                return Err(word
                    .problem(format!("`{}` cannot be known of another player, so it takes no brackets", word.text())));
            }
            (Some(_), false) if self.is_in_group => Some(self.member(word)),
            _ => None,
        };
        if term.unit == Unit::OurShirt && place.as_ref().is_some_and(|place| place.is_ours() == Some(false)) {
            term.unit = Unit::TheirShirt;
        }
        let measure = of_anyone.zip(place).map(|(read, place)| Measure::Of(read, place));
        Ok(Value::Quantity(Quantity {
            measure: measure.unwrap_or_else(|| Measure::Source(self.sense(word, source))),
            term,
        }))
    }

    /// The shirt of the player who reads the rule.
    pub(super) fn own_number(&mut self, word: &Span) -> Measure {
        Measure::Source(self.sense(word, self.words.fixed_input("Number")))
    }

    /// Reads what is in a function's brackets.
    fn function(&mut self, name: &Span, cursor: &mut Cursor) -> Result<Value, Problem> {
        let (measure, term) = match name.key().as_str() {
            "x" => (Measure::X(self.place(cursor)?), key_term(&Key::X)),
            "y" => (Measure::Y(self.place(cursor)?), key_term(&Key::Y)),
            "distance" => {
                let start = if cursor.is_at(0, &["to"]) { self.subject(name) } else { self.place(cursor)? };
                cursor.expect(&["to", ",", "from"])?;
                let end = self.place(cursor)?;
                (Measure::Distance([start, end.clone()]), key_term(&Key::Distance(end)))
            }
            "count" => (Measure::Count(self.group(cursor)?), never_negative(Unit::Count)),
            "rank" => {
                let player = self.player(cursor)?;
                cursor.expect(&["in", "among"])?;
                let group = self.group(cursor)?;
                cursor.expect(&["by"])?;
                (Measure::Rank(player, group, self.key(cursor)?), Term { range: (1.0, END), ..unbounded(Unit::Count) })
            }
            "latest" => return self.noted(name, Recollection::Latest, cursor),
            "mean" if is_about_the_past(cursor) => return self.noted(name, Recollection::Mean, cursor),
            summary @ ("mean" | "least" | "most") => {
                let summary = match summary {
                    "mean" => Summary::Mean,
                    "least" => Summary::Least,
                    _ => Summary::Most,
                };
                let key = self.key(cursor)?;
                cursor.expect(&["of"])?;
                (Measure::Across(summary, self.group(cursor)?, key.clone()), key_term(&key))
            }
            "abs" => {
                let Quantity { measure, term } = self.quantity(cursor)?;
                (Measure::Absolute(measure.into()), never_negative(term.unit))
            }
            "min" | "max" => {
                let (first, operator) =
                    (self.quantity(cursor)?, if name.is("min") { Operator::Lesser } else { Operator::Greater });
                cursor.expect(&[","])?;
                return Ok(Value::Quantity(chain(first, vec![(operator, self.quantity(cursor)?)])));
            }
            "who" => {
                let event = event(cursor)?;
                self.words.playbook.reads_scorers |= event.deed == Deed::Score;
                (Measure::Doer(event), shirts(event.is_ours))
            }
            _ => return self.place_function(name, cursor).map(|place| Value::Place(place.into())),
        };
        Ok(Value::Quantity(Quantity { measure, term }))
    }
}

fn as_quantity(value: Value, cursor: &Cursor, position: usize) -> Result<Quantity, Problem> {
    let advice = if matches!(value, Value::Group(_)) {
        "a group; `count(...)` is a number"
    } else {
        "a place; `x(...)` and `distance(... to ...)` are numbers"
    };
    value.into_quantity().ok_or_else(|| {
        cursor.problem_at(position, format!("expected a number, but `{}` is {advice}", cursor.text_since(position)))
    })
}
