//! What is counted in a match, and the names under which it is shown. docs/logs.md defines each figure.

use serde_json::{Map, Value, json};

use super::Moment;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::Side;

/// One team's figures for a match.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Figures {
    pub(crate) goals: u32,
    pub(crate) shots: u32,
    pub(crate) shots_on_target: u32,
    pub(crate) possession_percent: Option<f64>,
    pub(crate) territory_percent: Option<f64>,
    pub(crate) passes: u32,
    pub(crate) passes_completed: u32,
    pub(crate) balls_lost: u32,
    pub(crate) penalty_area_entries: u32,
    pub(crate) corners: u32,
    pub(crate) tackles: u32,
    pub(crate) tackles_won: u32,
    pub(crate) fouls: u32,
    pub(crate) offsides: u32,
    pub(crate) yellow_cards: u32,
    pub(crate) red_cards: u32,
    pub(crate) mean_stamina: Option<f64>,
    pub(crate) tired_cycles: u32,
    pub(crate) idle_cycles: u32,
}

/// One row of a table of statistics.
pub(crate) struct Measure {
    /// As in JSON.
    pub(crate) key: &'static str,
    pub(crate) label: &'static str,
    /// `None` for a share of nothing.
    pub(crate) value: fn(&Figures) -> Option<f64>,
}

macro_rules! measure {
    ($field:ident, $label:literal) => {
        Measure { key: stringify!($field), label: $label, value: |figures| Some(figures.$field.into()) }
    };
    ($field:ident?, $label:literal) => {
        Measure { key: stringify!($field), label: $label, value: |figures| figures.$field }
    };
}

/// Every figure, in the order in which tables show them.
pub(crate) const MEASURES: [Measure; 20] = [
    measure!(goals, "Goals"),
    measure!(shots, "Shots"),
    measure!(shots_on_target, "Shots on target"),
    measure!(possession_percent?, "Possession %"),
    measure!(territory_percent?, "Territory %"),
    measure!(passes, "Passes"),
    measure!(passes_completed, "Passes completed"),
    Measure {
        key: "pass_completion_percent",
        label: "Pass completion %",
        value: |figures| percent(figures.passes_completed, figures.passes),
    },
    measure!(balls_lost, "Balls lost"),
    measure!(penalty_area_entries, "Penalty-area entries"),
    measure!(corners, "Corners"),
    measure!(tackles, "Tackles"),
    measure!(tackles_won, "Tackles won"),
    measure!(fouls, "Fouls"),
    measure!(offsides, "Offsides"),
    measure!(yellow_cards, "Yellow cards"),
    measure!(red_cards, "Red cards"),
    measure!(mean_stamina?, "Mean stamina"),
    measure!(tired_cycles, "Tired cycles"),
    measure!(idle_cycles, "Idle cycles"),
];

pub(super) fn percent(part: u32, whole: u32) -> Option<f64> {
    (whole > 0).then(|| 100.0 * f64::from(part) / f64::from(whole))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EventKind {
    Goal,
    /// A goal also has its shot.
    Shot {
        is_on_target: bool,
        is_goal: bool,
    },
    /// `None` when it reached no team-mate.
    Pass {
        receiver: Option<u8>,
    },
    BallLost,
}

/// Something that a team did with the ball. Places are in the left team's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Event {
    pub(crate) kind: EventKind,
    /// The cycle in which the player chose its kick, or in which a goal was given.
    pub(crate) moment: Moment,
    pub(crate) side: Side,
    /// `None` for a goal that an opponent touched last.
    pub(crate) number: Option<u8>,
    pub(crate) from: Vector,
    pub(crate) to: Vector,
}

/// A match in figures. Pairs are `[left, right]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Statistics {
    pub(crate) names: [String; 2],
    pub(crate) figures: [Figures; 2],
    /// Penalties scored, if there was a shoot-out.
    pub(crate) shoot_out: Option<[u32; 2]>,
    /// If a coin decided the shoot-out.
    pub(crate) toss_winner: Option<Side>,
    /// The clock at the last frame.
    pub(crate) cycles: u32,
    /// Whether the referee ended the match.
    pub(crate) is_finished: bool,
    pub(crate) events: Vec<Event>,
}

impl Statistics {
    /// Every figure as `"key": [left, right]`.
    pub(crate) fn to_json(&self) -> Value {
        let mut object = Map::from_iter([("teams".to_owned(), json!(self.names))]);
        for measure in &MEASURES {
            let pair = self.figures.each_ref().map(|figures| match (measure.value)(figures) {
                Some(whole) if whole.fract() == 0.0 => json!(whole as i64),
                other => json!(other),
            });
            object.insert(measure.key.into(), json!(pair));
        }
        object.insert("shoot_out".into(), json!(self.shoot_out));
        object.insert("toss_winner".into(), json!(self.toss_winner.map(Side::index)));
        object.insert("cycles".into(), json!(self.cycles));
        object.insert("finished".into(), json!(self.is_finished));
        object.into()
    }
}
