//! The parts that a condition is made of: measures, places, groups of players, and memories.
//!
//! The same terms are read against a player's belief, and against the true state of a log.

mod memory;
mod reading;
mod witness;
mod zones;

use std::sync::Arc;

pub(crate) use memory::{LOOK_AHEAD_CYCLES, Memory};
pub(crate) use reading::{Spot, View};
pub(crate) use witness::Witness;
pub(crate) use zones::{LANDMARKS, Zone};

use crate::engines::fuzzy::Condition;
use crate::soccer::geometry::Vector;
use crate::team::skills::Viewpoint;
use crate::team::world::Event;

/// A number. One that is not known is NaN.
#[derive(Clone, Debug)]
pub(crate) enum Measure {
    Number(f64),
    /// One of the playbook's sources.
    Source(usize),
    /// Worked out from left to right.
    Chain(Arc<Measure>, Arc<[(Operator, Measure)]>),
    Absolute(Arc<Measure>),
    X(Arc<Place>),
    Y(Arc<Place>),
    Distance([Arc<Place>; 2]),
    /// An input about a player, read of whoever is at the place.
    Of(fn(&Viewpoint) -> f64, Arc<Place>),
    /// The number of whoever is at the place.
    Shirt(Arc<Place>),
    Count(Group),
    /// From 1, for the least key.
    Rank(Arc<Place>, Group, Key),
    Across(Summary, Group, Key),
    /// How far a place passes a filter.
    Fit(Arc<Place>, Filter),
    /// How far the first condition holds. The second is its opposite, and if neither holds it is unknown.
    Strength(Arc<[Condition; 2]>),
    Happening(Event),
    Doer(Event),
    /// Of one of the playbook's watches.
    Recall(usize, Recollection),
    /// Whether the player, whose shirt the measure gives, is in one of the playbook's phases.
    Phase(usize, Arc<Measure>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Lesser,
    Greater,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Summary {
    Mean,
    Least,
    Most,
}

/// What a group's members are compared by.
#[derive(Clone, Debug)]
pub(crate) enum Key {
    X,
    Y,
    Distance(Arc<Place>),
    /// Read with each member as `Player`.
    Measure(Arc<Measure>),
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    Ball,
    Home,
    OffsideLine,
    /// `Player`: the member of a group that is being looked at.
    Member,
    Shirt {
        is_ours: bool,
        number: Measure,
    },
    Point([Measure; 2]),
    /// Written for the ball on our right, as an offset is.
    Landmark(Vector),
    Offset(Arc<Place>, [Measure; 2]),
    /// That share of the way from the first to the second.
    Between([Arc<Place>; 2], Measure),
    First(Group, Key),
    Last(Group, Key),
    Middle(Group),
}

impl Place {
    pub(crate) fn is_a_player(&self) -> bool {
        matches!(self, Self::Member | Self::Shirt { .. } | Self::First(..) | Self::Last(..))
    }

    /// Whether it is one of us or an opponent, if it is sure to be either.
    pub(crate) fn is_ours(&self) -> Option<bool> {
        match self {
            Self::Shirt { is_ours, .. } => Some(*is_ours),
            Self::First(group, _) | Self::Last(group, _) => group.is_ours,
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    /// Nothing for both teams.
    pub(crate) is_ours: Option<bool>,
    pub(crate) lacks_goalie: bool,
    /// As the input `Line` gives it.
    pub(crate) line: Option<u8>,
    pub(crate) filters: Vec<Filter>,
}

#[derive(Clone, Debug)]
pub(crate) enum Filter {
    Within(Arc<Measure>, Arc<Place>),
    Toward(Direction, Arc<Place>),
    In(Zone),
    Among(Arc<Group>),
    /// The same player.
    Is(Arc<Place>),
    /// Read with the member as `Player`.
    Where(Arc<Condition>),
    Not(Arc<Filter>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Direction {
    Ahead,
    Behind,
    Left,
    Right,
    /// Toward the touch line that the other place is nearer to.
    Outside,
    Inside,
}

/// A condition that is watched in every cycle, and a measure to note whenever it holds.
#[derive(Debug)]
pub(crate) struct Watch {
    pub(crate) condition: Condition,
    pub(crate) noted: Option<Measure>,
    /// Team-mates cannot know it of each other.
    pub(crate) is_personal: bool,
    /// Whether some question asks when it will next hold.
    pub(crate) is_awaited: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Recollection {
    CyclesSince,
    CyclesWhile,
    CyclesUntil,
    /// How often it has begun to hold.
    Times,
    Mean,
    Latest,
}
