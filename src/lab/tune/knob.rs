//! A knob is one thing to tune. It may move several written numbers together, so that they stay consistent.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::polish::NUDGE;
use super::search::{self, Level};
use crate::team::files::{Files, Written};

/// A nudge is this many smallest moves, within these shares of a parameter's value.
const NUDGE_STEPS: f64 = 2.0;
const NUDGE_SHARES: [f64; 2] = [0.1, 0.3];
/// A priority's is only this share of one, since the order of priorities is a design and not a setting.
const PRIORITY_NUDGE_STEPS: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Priority,
    Parameter,
    InputEdge,
    OutputLabel,
    Position,
    /// A lone number in a rule or a set piece.
    Amount,
}

/// One written number that a knob moves.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) number: Written,
    /// How far it goes for each unit of the knob; negative for a mirror image.
    pub(super) share: f64,
    pub(super) limits: (f64, f64),
}

#[derive(Clone, Debug)]
pub(super) struct Knob {
    pub(super) kind: Kind,
    /// The skills, parameters, variables and labels that it bears on, for `--only` and `--skip`.
    pub(super) names: Vec<String>,
    pub(super) title: String,
    pub(super) parts: Vec<Part>,
    /// The smallest move.
    pub(super) step: f64,
    /// The longest moves, downwards and upwards.
    pub(super) reach: [f64; 2],
}

impl Knob {
    /// The move that a candidate of a polish tries.
    fn nudge(&self) -> f64 {
        let (usual, size) = (NUDGE_STEPS * self.step, self.parts[0].number.value.abs());
        let room = self.reach[0].min(self.reach[1]);
        match self.kind {
            Kind::Priority | Kind::OutputLabel => PRIORITY_NUDGE_STEPS * self.step,
            // A weight on a skill is such an order too.
            Kind::Amount if self.parts[0].limits.0.is_infinite() => self.step / 2.0,
            Kind::Parameter | Kind::Amount if size > 0.0 => {
                usual.max(NUDGE_SHARES[0] * size.min(room)).min((NUDGE_SHARES[1] * size).max(self.step / 4.0))
            }
            Kind::Position => usual,
            _ => self.step,
        }
    }

    /// The offset at a level of a polish. Those are evenly spaced.
    pub(super) fn nudged(&self, level: Level) -> f64 {
        two_digits(self.nudge() * f64::from(level) / f64::from(NUDGE))
    }

    pub(super) fn nudge_levels(&self) -> RangeInclusive<Level> {
        let [down, up] = self.reach.map(|reach| (reach / self.nudge() * f64::from(NUDGE)) as Level);
        -down..=up
    }

    /// The offset at a level of the search. Each goes the same multiple further than the last, so that some level is
    /// near any distance.
    pub(super) fn leap(&self, level: Level) -> f64 {
        let last = *search::levels().end();
        let reach = self.reach[usize::from(level > 0)];
        let step = self.step.min(reach / search::steps(last));
        let progress = f64::from((level.abs() - 1).max(0)) / f64::from(last - 1);
        let distance = step.powf(1.0 - progress) * reach.powf(progress);
        two_digits(distance) * f64::from(level.signum())
    }

    pub(super) fn levels(&self) -> RangeInclusive<Level> {
        let [can_fall, can_rise] = self.reach.map(|reach| Level::from(reach > 1e-6));
        can_fall * search::levels().start()..=can_rise * search::levels().end()
    }

    /// Whether `pattern` is part of the path of one of its files or of one of its names, in any letter case.
    pub(super) fn matches(&self, pattern: &str) -> bool {
        let pattern = pattern.trim_start_matches("./").to_lowercase();
        let files = self.parts.iter().map(|part| &part.number.file);
        self.names.iter().chain(files).any(|text| text.to_lowercase().contains(&pattern))
    }

    /// `FILE:LINE` of its first number in each of its files.
    pub(super) fn places(&self) -> String {
        let mut firsts: Vec<&Written> = self.parts.iter().map(|part| &part.number).collect();
        firsts.dedup_by_key(|number| &number.file);
        firsts.iter().map(|number| format!("{}:{}", number.file, number.line)).collect::<Vec<_>>().join(", ")
    }
}

/// A team's files with the knobs that can be turned in them.
pub(super) struct Panel {
    pub(super) files: Files,
    pub(super) knobs: Vec<Knob>,
    pub(super) trapezoids: Vec<[Written; 4]>,
}

impl Panel {
    /// The files with each knob moved by its offset. Only the text of the numbers that move is touched.
    pub(super) fn turn(&self, offsets: &[f64]) -> Files {
        fn place(number: &Written) -> (&str, usize) {
            (&number.file, number.bytes.start)
        }
        let mut moved: BTreeMap<(&str, usize), (&Written, f64)> = BTreeMap::new();
        for (knob, &offset) in self.knobs.iter().zip(offsets).filter(|(_, offset)| **offset != 0.0) {
            for Part { number, share, limits: (low, high) } in &knob.parts {
                let (_, value) = moved.entry(place(number)).or_insert((number, number.value));
                *value = (*value + share * offset).clamp(low.min(number.value), high.max(number.value));
            }
        }
        // An edge that has passed the other one leaves the corners out of order.
        for corners in &self.trapezoids {
            let mut values =
                corners.each_ref().map(|corner| moved.get(&place(corner)).map_or(corner.value, |new| new.1));
            values.sort_by(f64::total_cmp);
            moved.extend(corners.iter().zip(values).map(|(corner, value)| (place(corner), (corner, value))));
        }
        let mut files = self.files.clone();
        // From the end, so that the places of the earlier numbers hold.
        for (number, value) in moved.into_values().rev().filter(|(number, value)| number.value != *value) {
            if let Some(text) = files.get_mut(&number.file) {
                let point = if text[number.bytes.clone()].contains(',') { "," } else { "." };
                text.replace_range(number.bytes.clone(), &plain_number(value).replace('.', point));
            }
        }
        files
    }
}

/// They are all that the games can tell, and keep the files readable.
fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

/// Without an exponent, and without the noise that sums of decimal fractions have.
pub(super) fn plain_number(value: f64) -> String {
    ((value * 1e9).round() / 1e9 + 0.0).to_string()
}
