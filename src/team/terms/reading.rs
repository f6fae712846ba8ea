//! Works out what terms come to, for one player in one cycle.

use arrayvec::ArrayVec;

use super::{Direction, Filter, Group, Key, Measure, Memory, Operator, Place, Summary};
use crate::engines::fuzzy::Condition;
use crate::soccer::geometry::Vector;
use crate::team::files::{DECISIVE_STRENGTH, Playbook, Source};
use crate::team::skills::Viewpoint;
use crate::team::skills::settings::LINE;
use crate::team::skills::shape::Brief;
use crate::team::world::{Shirt, World};

/// Gives an input, a feature or an act's attribute. One that it leaves open leaves open every term that reads it.
type Senses<'a> = &'a mut dyn FnMut(Source) -> Option<f64>;

/// A place, and the player that it is the place of, if any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) point: Vector,
    pub(crate) shirt: Option<Shirt>,
}

impl From<Vector> for Spot {
    fn from(point: Vector) -> Self {
        Self { point, shirt: None }
    }
}

type Members = ArrayVec<Spot, 22>;

/// What terms are read against.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) playbook: &'a Playbook,
    pub(crate) world: &'a World,
    pub(crate) brief: &'a Brief,
    /// Nothing for the playbook of a team-mate that has other rules.
    pub(crate) memory: Option<&'a Memory>,
    /// Whether the terms are about the world's own player, and not about a team-mate.
    pub(crate) is_own: bool,
}

impl View<'_> {
    pub(crate) fn strength(&self, condition: &Condition, senses: &mut impl FnMut(Source) -> Option<f64>) -> f64 {
        condition.strength(&mut |source| self.value(source, senses))
    }

    #[inline]
    pub(crate) fn value(&self, source: usize, senses: &mut impl FnMut(Source) -> Option<f64>) -> Option<f64> {
        match self.playbook.sources[source].0 {
            Source::Measure(_) => {
                let mut reader = self.reader(senses);
                let value = reader.source(source);
                (!reader.is_open).then_some(value)
            }
            other => senses(other),
        }
    }

    pub(crate) fn place(&self, place: &Place, senses: Senses) -> Option<Spot> {
        self.reader(senses).place(place)
    }

    pub(crate) fn members(&self, group: &Group, senses: Senses) -> Members {
        self.reader(senses).members(group)
    }

    /// Begins a cycle: brings the first `count` watches up to date. Each reads only earlier ones.
    pub(crate) fn watch(&self, count: usize, senses: Senses) {
        let Some(memory) = self.memory else { return };
        memory.forget_values();
        let mut reader = self.reader(senses);
        for (index, watch) in self.playbook.watches[..count].iter().enumerate() {
            if reader.strength(&watch.condition) >= DECISIVE_STRENGTH {
                let noted = watch.noted.as_ref().map_or(f64::NAN, |noted| reader.measure(noted));
                memory.note(index, self.world.cycle, noted);
            }
        }
    }

    fn reader<'a>(&'a self, senses: Senses<'a>) -> Reader<'a> {
        Reader { view: *self, senses, member: None, is_open: false }
    }
}

struct Reader<'a> {
    view: View<'a>,
    senses: Senses<'a>,
    /// What `Player` stands for.
    member: Option<Spot>,
    is_open: bool,
}

fn shirt_number(value: f64) -> Option<u8> {
    (value.fract() == 0.0 && (1.0..=11.0).contains(&value)).then_some(value as u8)
}

impl Operator {
    fn applied(self, one: f64, other: f64) -> f64 {
        let value = match self {
            _ if one.is_nan() || other.is_nan() => f64::NAN,
            Self::Add => one + other,
            Self::Subtract => one - other,
            Self::Multiply => one * other,
            Self::Divide => one / other,
            Self::Lesser => one.min(other),
            Self::Greater => one.max(other),
        };
        if value.is_finite() { value } else { f64::NAN }
    }
}

impl Reader<'_> {
    fn source(&mut self, source: usize) -> f64 {
        let View { playbook, memory, is_own, .. } = self.view;
        let Source::Measure(index) = playbook.sources[source].0 else {
            let value = (self.senses)(playbook.sources[source].0);
            self.is_open |= value.is_none();
            return value.unwrap_or(f64::NAN);
        };
        let defined = &playbook.measures[index];
        let is_kept = defined.is_steady && (is_own || !defined.is_personal);
        let kept = memory.filter(|_| is_kept).map(|memory| &memory.values[index]);
        let value = kept.and_then(|kept| kept.get()).unwrap_or_else(|| self.measure(&defined.measure));
        kept.inspect(|kept| kept.set(Some(value)));
        value
    }

    fn strength(&mut self, condition: &Condition) -> f64 {
        condition.strength(&mut |source| Some(self.source(source)))
    }

    fn measure(&mut self, measure: &Measure) -> f64 {
        self.known_measure(measure).unwrap_or(f64::NAN)
    }

    fn known_measure(&mut self, measure: &Measure) -> Option<f64> {
        let View { playbook, world, brief, memory, is_own } = self.view;
        Some(match measure {
            Measure::Number(number) => *number,
            Measure::Source(source) => self.source(*source),
            Measure::Chain(first, rest) => {
                let first = self.measure(first);
                rest.iter().fold(first, |value, (operator, next)| operator.applied(value, self.measure(next)))
            }
            Measure::Absolute(inner) => self.measure(inner).abs(),
            Measure::X(place) => self.place(place)?.point.x,
            Measure::Y(place) => self.place(place)?.point.y,
            Measure::Distance([one, other]) => self.place(one)?.point.distance(self.place(other)?.point),
            Measure::Of(read, place) => {
                let Spot { point, shirt } = self.place(place)?;
                read(&Viewpoint { world, brief, shirt, position: point })
            }
            Measure::Shirt(place) => self.place(place)?.shirt?.number.into(),
            Measure::Count(group) => self.members(group).len() as f64,
            Measure::Rank(place, group, key) => {
                let shirt = self.place(place)?.shirt;
                (self.ranked(group, key).iter().position(|(_, member)| member.shirt == shirt)? + 1) as f64
            }
            Measure::Across(summary, group, key) => {
                let ranked = self.ranked(group, key);
                match summary {
                    Summary::Mean => ranked.iter().map(|(value, _)| value).sum::<f64>() / ranked.len() as f64,
                    Summary::Least => ranked.first()?.0,
                    Summary::Most => ranked.last()?.0,
                }
            }
            Measure::Fit(place, filter) => {
                let spot = self.place(place)?;
                self.fit(spot, filter)?
            }
            Measure::Strength(both) => {
                Some(self.strength(&both[0])).filter(|strength| *strength > 0.0 || self.strength(&both[1]) > 0.0)?
            }
            Measure::Happening(event) => world.deeds.is_happening(*event).into(),
            Measure::Doer(event) => shirt_number(world.deeds.doer(*event).into())?.into(),
            Measure::Recall(watch, _) if playbook.watches[*watch].is_personal && !is_own => return None,
            Measure::Recall(watch, recollection) => memory?.recall(*watch, *recollection, world.cycle),
            Measure::Phase(phase, number) => memory?.is_in_phase(shirt_number(self.measure(number))?, *phase).into(),
        })
    }

    fn point(&mut self, coordinates: &[Measure; 2]) -> Option<Vector> {
        let [x, y] = coordinates.each_ref().map(|coordinate| self.measure(coordinate));
        (x + y).is_finite().then_some(Vector::new(x, y))
    }

    fn place(&mut self, place: &Place) -> Option<Spot> {
        let View { world, brief, .. } = self.view;
        let mirrored = |point: Vector| Vector::new(point.x, point.y * world.wing());
        Some(match place {
            Place::Ball => world.ball.position.into(),
            Place::Home => self.view.is_own.then(|| brief.home_of(world.number))?.into(),
            Place::OffsideLine => Vector::new(world.offside_line, 0.0).into(),
            Place::Member => self.member?,
            Place::Shirt { is_ours, number } => {
                let number = shirt_number(self.measure(number))?;
                self.player(Shirt { is_ours: *is_ours, number })?
            }
            Place::Point(coordinates) => self.point(coordinates)?.into(),
            Place::Landmark(point) => mirrored(*point).into(),
            Place::Offset(base, offset) => (self.place(base)?.point + mirrored(self.point(offset)?)).into(),
            Place::Between([start, end], share) => {
                let (start, end, share) = (self.place(start)?.point, self.place(end)?.point, self.measure(share));
                share.is_finite().then(|| start + (end - start) * share)?.into()
            }
            Place::First(group, key) | Place::Last(group, key) => {
                let mut ranked = self.ranked(group, key);
                // Nobody is the nearest to itself.
                let origin = if let Key::Distance(origin) = key { self.place(origin)?.shirt } else { None };
                ranked.retain(|(_, member)| member.shirt != origin);
                if matches!(place, Place::First(..)) { ranked.first()?.1 } else { ranked.last()?.1 }
            }
            Place::Middle(group) => {
                let members = self.members(group);
                let sum = members.iter().map(|member| member.point).reduce(|sum, point| sum + point)?;
                (sum / members.len() as f64).into()
            }
        })
    }

    /// An opponent that has not been seen lately is unknown.
    fn player(&self, shirt: Shirt) -> Option<Spot> {
        let View { world, brief, .. } = self.view;
        let point = if shirt.is_ours {
            world.team_mates.get(shirt.number).filter(|track| !track.is_sent_off)?;
            brief.place_of(world, shirt.number)
        } else {
            world.opponents.get(shirt.number).filter(|track| track.is_known())?.position
        };
        Some(Spot { point, shirt: Some(shirt) })
    }

    fn is_member(&mut self, spot: Spot, group: &Group) -> bool {
        let (View { world, brief, .. }, Some(Shirt { is_ours, number })) = (self.view, spot.shirt) else {
            return false;
        };
        let goalie = if is_ours { world.team_mates.goalie } else { world.opponents.goalie };
        group.is_ours.is_none_or(|wanted| wanted == is_ours)
            && !(group.lacks_goalie && number == goalie)
            && group.line.is_none_or(|line| brief.tactics_of(number)[&LINE].round() == f64::from(line))
            && group.filters.iter().all(|filter| self.fit(spot, filter) >= Some(DECISIVE_STRENGTH))
    }

    fn members(&mut self, group: &Group) -> Members {
        let sides = [true, false].into_iter().filter(|is_ours| group.is_ours.is_none_or(|wanted| wanted == *is_ours));
        let shirts = sides.flat_map(|is_ours| (1..=11).map(move |number| Shirt { is_ours, number }));
        let mut members: Members = shirts.filter_map(|shirt| self.player(shirt)).collect();
        members.retain(|member| self.is_member(*member, group));
        members
    }

    /// The members whose key is known, the least first. Of two that are level, the lower number comes first.
    fn ranked(&mut self, group: &Group, key: &Key) -> ArrayVec<(f64, Spot), 22> {
        let origin = if let Key::Distance(place) = key { self.place(place) } else { None };
        let members = self.members(group);
        let mut value = |member: Spot| match key {
            Key::X => member.point.x,
            Key::Y => member.point.y,
            Key::Distance(_) => origin.map_or(f64::NAN, |origin| origin.point.distance(member.point)),
            Key::Measure(measure) => self.with_member(member, |reader| reader.measure(measure)),
        };
        let keyed = members.into_iter().map(|member| (value(member), member));
        let mut ranked: ArrayVec<_, 22> = keyed.filter(|(value, _)| !value.is_nan()).collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        ranked
    }

    fn with_member(&mut self, member: Spot, read: impl FnOnce(&mut Self) -> f64) -> f64 {
        let outer = self.member.replace(member);
        let value = read(self);
        self.member = outer;
        value
    }

    fn fit(&mut self, spot: Spot, filter: &Filter) -> Option<f64> {
        Some(match filter {
            Filter::Within(metres, place) => {
                let gap = self.place(place)?.point.distance(spot.point);
                gap.partial_cmp(&self.measure(metres))?.is_le().into()
            }
            Filter::Toward(direction, place) => {
                let origin = self.place(place)?.point;
                let Vector { x, y, .. } = spot.point - origin;
                let lead = match direction {
                    Direction::Ahead => x,
                    Direction::Behind => -x,
                    Direction::Left => -y,
                    Direction::Right => y,
                    Direction::Outside => y * origin.y.signum(),
                    Direction::Inside => -y * origin.y.signum(),
                };
                (lead > 0.0).into()
            }
            Filter::In(zone) => zone.fit(spot.point, self.view.world),
            Filter::Among(group) => self.is_member(spot, group).into(),
            Filter::Is(place) => (spot.shirt.is_some() && self.place(place)?.shirt == spot.shirt).into(),
            Filter::Where(condition) => self.with_member(spot, |reader| reader.strength(condition)),
            // With nobody to leave out, all are left in.
            Filter::Not(inner) if matches!(**inner, Filter::Is(_)) => 1.0 - self.fit(spot, inner).unwrap_or(0.0),
            Filter::Not(inner) => 1.0 - self.fit(spot, inner)?,
        })
    }
}
