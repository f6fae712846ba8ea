//! What a learned rule may read: each clue's byte in a journal, the tests that can be made of it, and their words.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::engines::fuzzy::Trapezoid;
use crate::team::skills::{catalogue, vocabulary};
use crate::team::vocabulary::{END, Scope, Term, Unit};

const UNKNOWN: i8 = i8::MIN;
const GREATEST_CODE: f64 = i8::MAX as f64;
/// A wide range is coded more finely near 0, where a metre or a cycle matters most: evenly up to this part of it.
const FINE_PART: f64 = 50.0;
const WIDEST_EVEN_RANGE: f64 = 3.0;
/// A label may be drawn at the values that these shares of the moments are below.
const DRAWN_AT: [f64; 13] = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];
/// A drawn label's edge reaches this share of its value to each side, or that of the whole range if that is more.
const SOFTNESS: [f64; 2] = [0.08, 0.004];

#[derive(Deserialize)]
#[serde(untagged)]
enum Phrase {
    Measured(String),
    Named(Vec<String>),
}

pub(super) struct Clue {
    /// Among the vocabulary's inputs, or its features.
    pub(super) index: usize,
    pub(super) term: Term,
    /// The one skill that measures it.
    pub(super) owner: Option<usize>,
    phrase: Phrase,
}

pub(super) struct Clues {
    pub(super) inputs: Vec<Clue>,
    pub(super) features: Vec<Clue>,
}

pub(super) static CLUES: LazyLock<Clues> = LazyLock::new(|| {
    let mut tables: BTreeMap<String, BTreeMap<String, Phrase>> =
        toml::from_str(include_str!("clues.toml")).expect("a test reads clues.toml");
    let mut find = |table: &str, terms: Vec<(Option<usize>, Term)>| {
        let mut phrases = tables.remove(table).unwrap_or_default();
        let clue = |(index, (owner, term)): (usize, (_, Term))| {
            Some(Clue { index, term, owner, phrase: phrases.remove(term.name)? })
        };
        let clues = terms.into_iter().enumerate().filter_map(clue).collect();
        assert!(phrases.is_empty(), "clues.toml has an unknown name among {:?}", phrases.keys());
        clues
    };
    let inputs = find("inputs", catalogue().inputs.iter().map(|(owner, input)| (*owner, input.term)).collect());
    Clues { inputs, features: find("features", vocabulary().features.clone()) }
});

/// One part of a condition, such as `Ball_X is Deep`.
#[derive(Clone)]
pub(super) struct Test {
    pub(super) clue: &'static Clue,
    pub(super) label: String,
    shape: Trapezoid,
    is_negated: bool,
    /// Whether the layer must draw the label, since it is not ready-made.
    pub(super) is_drawn: bool,
}

/// To so many figures, without the dust of binary fractions.
fn rounded(value: f64, figures: usize) -> f64 {
    format!("{value:.*e}", figures - 1).parse::<f64>().map_or(value, |value| value + 0.0)
}

impl Clue {
    /// Whether all eleven see it alike, so that it can decide what the whole team does.
    pub(super) fn is_shared(&self) -> bool {
        self.term.scope == Scope::Team
    }

    fn reach(&self) -> f64 {
        self.term.range.0.abs().max(self.term.range.1.abs())
    }

    pub(super) fn code(&self, value: f64) -> u8 {
        let (reach, share) = (self.reach(), value / self.reach());
        let code = if self.term.unit.is_whole() {
            value
        } else if reach <= WIDEST_EVEN_RANGE {
            GREATEST_CODE * share
        } else {
            GREATEST_CODE * (FINE_PART * share).asinh() / FINE_PART.asinh()
        };
        (if value.is_nan() { UNKNOWN } else { code.round().clamp(-GREATEST_CODE, GREATEST_CODE) as i8 }) as u8
    }

    fn value(&self, code: u8) -> f64 {
        let (reach, share) = (self.reach(), f64::from(code as i8) / GREATEST_CODE);
        if code as i8 == UNKNOWN {
            f64::NAN
        } else if self.term.unit.is_whole() {
            (code as i8).into()
        } else if reach <= WIDEST_EVEN_RANGE {
            reach * share
        } else {
            reach * (share * FINE_PART.asinh()).sinh() / FINE_PART
        }
    }

    /// Its ready-made labels, and labels drawn where they divide these `codes`. There are at most 64.
    pub(super) fn tests(&'static self, codes: &[u8]) -> Vec<Test> {
        let test = |label: &str, corners, is_negated, is_drawn| Test {
            clue: self,
            label: label.into(),
            shape: Trapezoid(corners),
            is_negated,
            is_drawn,
        };
        let labels = self.term.input_labels();
        let mut tests: Vec<Test> = labels.iter().map(|(name, corners)| test(name, *corners, false, false)).collect();
        if let Phrase::Named(values) = &self.phrase {
            tests.extend(
                labels.iter().filter(|_| values.len() > 2).map(|(name, corners)| test(name, *corners, true, false)),
            );
            return tests;
        }
        let sample = codes.iter().step_by(codes.len() / 2000 + 1).map(|code| self.value(*code));
        let mut values: Vec<f64> = sample.filter(|value| !value.is_nan()).collect();
        values.sort_by(f64::total_cmp);
        let (least, most) = self.term.range;
        let grain = if self.term.unit.is_whole() {
            1.0
        } else if self.reach() > WIDEST_EVEN_RANGE {
            0.5
        } else {
            0.01
        };
        let edge = |share: &f64| {
            Some(rounded((values.get((share * values.len() as f64) as usize)? / grain).round() * grain, 2))
        };
        let mut edges: Vec<f64> =
            DRAWN_AT.iter().filter_map(edge).filter(|edge| least < *edge && *edge < most).collect();
        edges.dedup();
        for edge in edges {
            // A label's corners follow from its name, so that two layers which draw it agree.
            let soft = if self.term.unit.is_whole() {
                1.0
            } else {
                rounded((SOFTNESS[0] * edge.abs()).max(SOFTNESS[1] * (most - least)), 1)
            };
            let soft = if self.term.unit == Unit::Chance { soft.min((1.0 - edge) / 2.0) } else { soft };
            let [low, high] = [edge - soft, edge + soft].map(|corner| rounded(corner.clamp(least, most), 4));
            let name = edge.to_string().replace('-', "Minus_").replace('.', "_");
            tests.push(test(&format!("Above_{name}"), [low, high, END, END], false, true));
            tests.push(test(&format!("Below_{name}"), [-END, -END, low, high], false, true));
        }
        tests
    }
}

impl Test {
    /// Whether it holds at least half.
    pub(super) fn holds(&self, code: u8) -> bool {
        let value = self.clue.value(code);
        !value.is_nan() && (self.shape.membership(value) >= 0.5) != self.is_negated
    }

    /// `name` is the clue's, as the rule calls it.
    pub(super) fn text(&self, name: &str) -> String {
        format!("{name} is {}{}", if self.is_negated { "not " } else { "" }, self.label)
    }

    /// Its line under `* Inputs`, if it needs one.
    pub(super) fn drawing(&self, name: &str) -> Option<String> {
        let corners = self.shape.0.map(|corner| self.clue.term.held(corner).to_string());
        self.is_drawn.then(|| format!("{{ {name}  {} {} }}", self.label, corners.join(" ")))
    }

    pub(super) fn words(&self) -> String {
        let [start, top_start, top_end, end] = self.shape.0;
        match &self.clue.phrase {
            Phrase::Named(values) => {
                let held = values.iter().zip(0..).filter(|(_, code)| self.holds(*code));
                held.map(|(words, _)| words.as_str()).collect::<Vec<_>>().join(" or ")
            }
            Phrase::Measured(sentence) => {
                let [low, high] = [start + top_start, top_end + end].map(|sum| rounded(sum / 2.0, 3));
                let is_whole = self.clue.term.unit.is_whole();
                let range = match (low.is_finite(), high.is_finite()) {
                    (true, true) => format!("between {low} and {high}"),
                    (true, false) => format!("{} {low}", if is_whole { "at least" } else { "more than" }),
                    (false, _) => format!("{} {high}", if is_whole { "at most" } else { "less than" }),
                };
                sentence.replace("{}", &range).replace(" 1 cycles", " 1 cycle").replace(" 1 players", " 1 player")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(name: &str) -> &'static Clue {
        CLUES.inputs.iter().find(|clue| clue.term.name == name).unwrap()
    }

    #[test]
    fn a_byte_keeps_a_value_to_within_a_fiftieth_and_leaves_the_unknown_unknown() {
        for clue in CLUES.inputs.iter().chain(&CLUES.features) {
            let (least, most) = clue.term.range;
            for step in 0..=100 {
                let value = least + (most - least) * f64::from(step) / 100.0;
                let value = if clue.term.unit.is_whole() { value.round() } else { value };
                let error = (clue.value(clue.code(value)) - value).abs();
                assert!(error <= value.abs() / 50.0 + clue.reach() / 250.0, "{} at {value}", clue.term.name);
            }
            let tests = clue.tests(&Vec::from_iter(0..=255));
            assert!(tests.len() <= 64 && !tests.iter().any(|test| test.holds(clue.code(f64::NAN))));
        }
    }

    #[test]
    fn a_test_is_written_for_the_team_and_for_its_coach() {
        let lead = input("Block_Lead");
        let drawn = lead.tests(&[lead.code(-1.5)]).into_iter().find(|test| test.is_drawn).unwrap();
        assert_eq!(drawn.text("Block_Lead"), "Block_Lead is Above_Minus_1_5");
        assert_eq!(drawn.drawing("Block_Lead").unwrap(), "{ Block_Lead  Above_Minus_1_5 -1.9 -1.1 50 50 }");
        assert_eq!(drawn.words(), "the player is better placed to block than its team-mates by more than -1.5 cycles");
        let not_ours = input("Ball_Zone").tests(&[]).into_iter().find(|test| test.is_negated).unwrap();
        assert_eq!(not_ours.text("Ball_Zone"), "Ball_Zone is not Our_Box");
        assert_eq!(not_ours.words(), "the ball is in neither box or the ball is in their box");
    }
}
