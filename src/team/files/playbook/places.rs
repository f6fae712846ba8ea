//! Reads places and groups: `Ball + 8 4`, `nearest(Opponents to Me)`, `Defenders behind Ball`.

use std::sync::Arc;

use super::measures::{Value, constant, is_minus_sign, is_signed_number, negative};
use super::parse::Parser;
use crate::engines::fuzzy::Cursor;
use crate::team::skills::labels::LINES;
use crate::team::terms::{Direction, Filter, Group, Key, LANDMARKS, Measure, Place, Zone};
use crate::text::{Problem, Span, name_key, suggestion};

/// Each with its meaning.
pub(crate) const PLACES: [(&str, &str); 7] = [
    ("Ball", "Where the ball is"),
    ("Me", "The player who reads the rule"),
    ("Home", "Its place in the formation"),
    ("Player", "Each member of a group, after `where` or `by`"),
    ("Offside_Line", "The middle of the line that we must keep behind"),
    ("Our_Goalie", "Our goalie"),
    ("Their_Goalie", "Theirs"),
];

/// Each with its meaning.
pub(crate) const GROUPS: [(&str, &str); 9] = [
    ("Everyone", "All eleven of us"),
    ("Team_Mates", "All of us but `Me`"),
    ("Outfield", "All of us but the goalie"),
    ("Defenders", "Those of us whose `Line` is `Defender`"),
    ("Midfielders", "Those whose `Line` is `Midfielder`"),
    ("Forwards", "Those whose `Line` is `Forward`"),
    ("Opponents", "All of theirs whose place is known"),
    ("Their_Outfield", "The same without their goalie"),
    ("Players", "Both teams"),
];

const DIRECTIONS: [(&str, Direction); 6] = [
    ("ahead of", Direction::Ahead),
    ("behind", Direction::Behind),
    ("left of", Direction::Left),
    ("right of", Direction::Right),
    ("outside of", Direction::Outside),
    ("inside of", Direction::Inside),
];

/// A group's filters and keys are worked out for up to this many.
const MEMBERS: usize = 22;

pub(super) fn is_at_filter(cursor: &Cursor, ahead: usize) -> bool {
    cursor.is_at(ahead, &["within", "beyond", "behind", "except", "where"])
        || (cursor.is_at(ahead, &["in"]) && !cursor.is_at(ahead + 1, &["at"]))
        || (cursor.is_at(ahead, &["ahead", "left", "right", "outside", "inside"]) && cursor.is_at(ahead + 1, &["of"]))
}

fn zone(word: &Span) -> Option<Zone> {
    Zone::all().find(|zone| name_key(zone.name) == word.key())
}

fn goalie(is_ours: bool) -> Place {
    let outfield = Group { is_ours: Some(is_ours), lacks_goalie: true, ..Group::default() };
    let filters = vec![Filter::Not(Filter::Among(outfield.into()).into())];
    Place::First(Group { is_ours: Some(is_ours), filters, ..Group::default() }, Key::X)
}

fn numbered(is_ours: bool, word: &Span) -> Result<Arc<Place>, Problem> {
    Ok(Place::Shirt { is_ours, number: Measure::Number(word.whole_number("a shirt number", 1, 11)?.into()) }.into())
}

impl Parser<'_, '_> {
    /// What a name stands for that is no input or term.
    pub(super) fn place_or_group(&mut self, word: &Span) -> Option<Value> {
        let key = word.key();
        if let Some(&(name, _)) = GROUPS.iter().find(|group| name_key(group.0) == key) {
            let is_ours = (name != "Players").then_some(!matches!(name, "Opponents" | "Their_Outfield"));
            let line = LINES
                .iter()
                .find(|(line, _)| name.strip_suffix('s') == Some(line))
                .map(|(_, corners)| corners[0] as u8);
            let lacks_goalie = name.ends_with("Outfield");
            let others = (name == "Team_Mates").then(|| Filter::Not(Filter::Is(self.me(word)).into()));
            self.needs.steps = self.needs.steps.saturating_add(MEMBERS);
            return Some(Value::Group(Group { is_ours, lacks_goalie, line, filters: others.into_iter().collect() }));
        }
        let place = match key.as_str() {
            "ball" => Place::Ball,
            "me" => return Some(Value::Place(self.me(word))),
            "player" => return Some(Value::Place(self.member(word))),
            "home" => {
                self.needs.is_personal = true;
                self.needs.search.get_or_insert_with(|| word.clone());
                Place::Home
            }
            "offside_line" => Place::OffsideLine,
            "our_goalie" | "their_goalie" => goalie(key == "our_goalie"),
            _ if key.ends_with(".target") => {
                let skill = word.split_once(|character| character == '.')?.0;
                let [x, y] = ["Target_X", "Target_Y"]
                    .map(|name| Some(Measure::Source(self.sense(word, self.words.feature(&skill, name)?))));
                Place::Point([x?, y?])
            }
            _ => match LANDMARKS.iter().find(|landmark| name_key(landmark.0) == key) {
                Some((_, point)) => Place::Landmark(*point),
                None => Place::Shirt { is_ours: true, number: Measure::Number(self.words.role(word).ok()?.into()) },
            },
        };
        Some(Value::Place(place.into()))
    }

    pub(super) fn me(&mut self, word: &Span) -> Arc<Place> {
        Place::Shirt { is_ours: true, number: self.own_number(word) }.into()
    }

    pub(super) fn member(&mut self, word: &Span) -> Arc<Place> {
        self.needs.member.get_or_insert_with(|| word.clone());
        Place::Member.into()
    }

    /// Whom the words are about when they name nobody.
    pub(super) fn subject(&mut self, word: &Span) -> Arc<Place> {
        if self.is_in_group { self.member(word) } else { self.me(word) }
    }

    /// Reads what follows `our` or `their`.
    pub(super) fn shirt(&mut self, is_ours: bool, cursor: &mut Cursor) -> Result<Arc<Place>, Problem> {
        match cursor.peek(0) {
            Some(word) if word.looks_numeric() => numbered(is_ours, cursor.name("a shirt number")?),
            _ if cursor.accept(&["goalie"]) => Ok(goalie(is_ours).into()),
            _ => Ok(Place::Shirt { is_ours, number: self.factor(cursor)?.measure }.into()),
        }
    }

    /// Two numbers side by side are a point.
    pub(super) fn point_or_operand(&mut self, cursor: &mut Cursor) -> Result<Value, Problem> {
        if [0, 1].iter().all(|ahead| cursor.peek(*ahead).is_some_and(Span::looks_numeric)) {
            return Ok(Value::Place(Place::Point([self.metres(cursor)?, self.metres(cursor)?]).into()));
        }
        self.operand(cursor)
    }

    /// A length or a coordinate, which the tuner may move if it is written out.
    fn metres(&mut self, cursor: &mut Cursor) -> Result<Measure, Problem> {
        if let Some(number) = cursor.peek(0).and_then(|word| word.number().ok()) {
            self.words.note_in_range("metres".into(), None, &number);
        }
        Ok(self.factor(cursor)?.measure)
    }

    /// Reads a place or a group. A number by itself is one of our shirts.
    pub(super) fn whereabouts(&mut self, cursor: &mut Cursor) -> Result<Value, Problem> {
        cursor.accept(&["the"]);
        let (position, word) = (cursor.position(), cursor.peek(0).ok_or_else(|| cursor.unexpected("a place"))?);
        let value = match word.looks_numeric() && !cursor.peek(1).is_some_and(Span::looks_numeric) {
            true => Value::Place(numbered(true, cursor.name("a place")?)?),
            false if zone(word).is_some() && !cursor.is_at(1, &["("]) => {
                return Err(word.problem(format!("`{}` is a zone and not a place; write a point such as `40 -10`, or a group such as `Team_Mates in {0}`", word.text())));
            }
            false => self.point_or_operand(cursor)?,
        };
        match value {
            Value::Group(group) => cursor.nested(|cursor| self.filtered(group, cursor)).map(Value::Group),
            other => {
                let cause = || {
                    format!(
                        "expected a place, but `{}` is a number; `point(X, Y)` is a place",
                        cursor.text_since(position)
                    )
                };
                let place = other.into_place().ok_or_else(|| word.problem(cause()))?;
                self.offset(place, cursor).map(Value::Place)
            }
        }
    }

    pub(super) fn place(&mut self, cursor: &mut Cursor) -> Result<Arc<Place>, Problem> {
        let position = cursor.position();
        self.whereabouts(cursor)?.into_place().ok_or_else(|| {
            let group = cursor.text_since(position);
            cursor.problem_at(position, format!("expected a place, but `{group}` is a group; `nearest({group} to Me)` and `middle({group})` are places"))
        })
    }

    /// A place that is somebody's.
    pub(super) fn player(&mut self, cursor: &mut Cursor) -> Result<Arc<Place>, Problem> {
        let (position, place) = (cursor.position(), self.place(cursor)?);
        let cause = || format!("expected a player, found the place `{}`", cursor.text_since(position));
        if place.is_a_player() { Ok(place) } else { Err(cursor.problem_at(position, cause())) }
    }

    /// Reads `+ 8 4` or `- 8 4`, if that follows. The sign belongs to the first number.
    pub(super) fn offset(&mut self, place: Arc<Place>, cursor: &mut Cursor) -> Result<Arc<Place>, Problem> {
        let Some(sign) = cursor.peek(0).filter(|word| word.is("+") || is_minus_sign(word) || is_signed_number(word))
        else {
            return Ok(place);
        };
        if !is_signed_number(sign) {
            cursor.expect(&[sign.text()])?;
        }
        let mut along = constant(0.0);
        along.measure = self.metres(cursor)?;
        if super::conditions::is_at_ending(cursor, 0) {
            return Err(cursor
                .unexpected("a second number, as in `Ball + 8 4`: metres forward, and metres toward the ball's wing"));
        }
        let along = if is_minus_sign(sign) { negative(along) } else { along };
        Ok(Place::Offset(place, [along.measure, self.metres(cursor)?]).into())
    }

    pub(super) fn group(&mut self, cursor: &mut Cursor) -> Result<Group, Problem> {
        let position = cursor.position();
        let Value::Group(group) = self.value(cursor)? else {
            let cause = format!("expected a group such as `Opponents`, found `{}`", cursor.text_since(position));
            return Err(cursor.problem_at(position, cause));
        };
        Ok(group)
    }

    pub(super) fn filtered(&mut self, mut group: Group, cursor: &mut Cursor) -> Result<Group, Problem> {
        while is_at_filter(cursor, 0) || (cursor.is_at(0, &["not"]) && is_at_filter(cursor, 1)) {
            let has_not = cursor.accept(&["not"]);
            let filter = self.for_each_member(|parser| parser.filter(cursor))?;
            group.filters.push(if has_not { Filter::Not(filter.into()) } else { filter });
        }
        Ok(group)
    }

    fn for_each_member<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Problem>) -> Result<T, Problem> {
        let (part, mut needs) = self.apart(read)?;
        needs.steps = needs.steps.max(1).saturating_mul(MEMBERS);
        self.needs.add(&needs);
        Ok(part)
    }

    /// Reads words in which `Player`, and any input about a player, stands for a group's member.
    fn about_member<T>(
        &mut self,
        cursor: &mut Cursor,
        read: impl FnOnce(&mut Self, &mut Cursor) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let (position, was_in_group) = (cursor.position(), std::mem::replace(&mut self.is_in_group, true));
        let read = self.apart(|parser| cursor.nested(|cursor| read(parser, cursor)));
        self.is_in_group = was_in_group;
        let (part, mut needs) = read?;
        if needs.member.take().is_none() {
            let cause = format!(
                "`{}` is the same for every member, or cannot be known of another player; speak of `Player`",
                cursor.text_since(position)
            );
            return Err(cursor.problem_at(position, cause));
        }
        self.needs.add(&needs);
        Ok(part)
    }

    fn filter(&mut self, cursor: &mut Cursor) -> Result<Filter, Problem> {
        if let Some((_, direction)) = DIRECTIONS.iter().find(|(phrase, _)| cursor.accept_phrase(phrase)) {
            return Ok(Filter::Toward(*direction, self.place(cursor)?));
        }
        let word = cursor.name("a filter")?;
        if word.is("where") {
            return Ok(Filter::Where(self.about_member(cursor, |parser, cursor| parser.condition(cursor))?.into()));
        } else if word.is("in") {
            return self.kind(None, cursor);
        } else if word.is("except") {
            return Ok(Filter::Not(self.kind(None, cursor)?.into()));
        }
        let metres = self.metres(cursor)?;
        cursor.accept(&["m", "metres"]);
        cursor.expect(&["of", "from"])?;
        let within = Filter::Within(metres.into(), self.place(cursor)?);
        Ok(if word.is("within") { within } else { Filter::Not(within.into()) })
    }

    /// Reads what follows `PLACE is`.
    pub(super) fn description(&mut self, place: &Place, cursor: &mut Cursor) -> Result<Filter, Problem> {
        let position = cursor.position();
        let filter = if is_at_filter(cursor, 0) { self.filter(cursor)? } else { self.kind(place.is_ours(), cursor)? };
        if matches!(filter, Filter::Is(_) | Filter::Among(_)) && !place.is_a_player() {
            let text = cursor.text_since(position);
            return Err(cursor.problem_at(
                position,
                format!("only a player can be `{text}`; for a place write `is within 3 of ...`"),
            ));
        }
        Ok(filter)
    }

    /// A zone, a group or a player. A bare number is a shirt of the team that `is_ours` says.
    fn kind(&mut self, is_ours: Option<bool>, cursor: &mut Cursor) -> Result<Filter, Problem> {
        let (position, word) =
            (cursor.position(), cursor.peek(0).ok_or_else(|| cursor.unexpected("a zone, a group or a player"))?);
        if let Some(zone) = zone(word).filter(|_| !cursor.is_at(1, &["("])) {
            cursor.name("a zone")?;
            return Ok(Filter::In(zone));
        } else if word.looks_numeric() {
            return Ok(Filter::Is(numbered(is_ours.unwrap_or(true), cursor.name("a shirt number")?)?));
        }
        match self.whereabouts(cursor) {
            Ok(Value::Group(group)) => Ok(Filter::Among(group.into())),
            Ok(value) => value.into_place().filter(|place| place.is_a_player()).map(Filter::Is).ok_or_else(|| {
                word.problem(format!("`{}` is one place; write `within 3 of {0}`", cursor.text_since(position)))
            }),
            Err(_) if cursor.position() == position + 1 && self.words.definitions.find(word).is_none() => {
                let known = Zone::all().map(|zone| zone.name).chain(GROUPS.map(|group| group.0));
                Err(word.problem(format!(
                    "there is no zone, group or player called `{}`{}",
                    word.text(),
                    suggestion(word.text(), known)
                )))
            }
            Err(problem) => Err(problem),
        }
    }

    /// Reads `x`, `y`, `distance to PLACE`, or a measure of each member.
    pub(super) fn key(&mut self, cursor: &mut Cursor) -> Result<Key, Problem> {
        let plain = [("x", Key::X), ("y", Key::Y)]
            .into_iter()
            .find(|(name, _)| !cursor.is_at(1, &["("]) && cursor.accept(&[name]));
        if let Some((_, key)) = plain {
            Ok(key)
        } else if cursor.accept_phrase("distance to") || cursor.accept_phrase("distance from") {
            Ok(Key::Distance(self.place(cursor)?))
        } else {
            let quantity =
                self.for_each_member(|parser| parser.about_member(cursor, |parser, cursor| parser.quantity(cursor)))?;
            Ok(Key::Measure(quantity.measure.into()))
        }
    }

    /// Reads what is in the brackets of a function that gives a place.
    pub(super) fn place_function(&mut self, name: &Span, cursor: &mut Cursor) -> Result<Place, Problem> {
        if name.is("point") {
            let x = self.quantity(cursor)?.measure;
            cursor.expect(&[","])?;
            return Ok(Place::Point([x, self.quantity(cursor)?.measure]));
        } else if name.is("between") {
            let start = self.place(cursor)?;
            cursor.expect(&["and", ","])?;
            let ends = [start, self.place(cursor)?];
            return Ok(Place::Between(
                ends,
                if cursor.accept(&[","]) { self.quantity(cursor)?.measure } else { Measure::Number(0.5) },
            ));
        }
        let group = self.group(cursor)?;
        let key = match name.key().as_str() {
            "middle" => return Ok(Place::Middle(group)),
            "first" | "last" => cursor.expect(&["by"]).and_then(|()| self.key(cursor))?,
            _ if cursor.accept(&["to", "from"]) => Key::Distance(self.place(cursor)?),
            _ => Key::Distance(self.subject(name)),
        };
        Ok(if name.is("first") || name.is("nearest") { Place::First(group, key) } else { Place::Last(group, key) })
    }
}
