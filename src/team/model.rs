//! Small fitted models. Each takes a list of named numbers and gives a chance, or a correction to a kick's worth.
//!
//! A model adds up its weighted inputs, of which the first is the curve's own answer. Beside that it has up to 16
//! units, each such a sum that counts only where it is above zero. The total is the log odds, or the correction. The learned
//! fields use only the units.
//!
//! A file is JSON. `version` is 1. `bias` lists the constant of the direct sum and then of each unit. `inputs` has such
//! a list of weights for each input by name, and one that is left out counts for nothing. `outputs` has what each unit
//! adds. No weight is beyond ±1,000,000.

use arrayvec::ArrayVec;
use serde::Deserialize;

const VERSION: u64 = 1;
pub(crate) const FOLDER: &str = "models";
pub(crate) const MOST_INPUTS: usize = 48;
pub(crate) const UNITS: usize = 16;
const LARGEST_WEIGHT: f32 = 1e6;

pub(crate) type Inputs = ArrayVec<f32, MOST_INPUTS>;

pub(crate) fn listed(numbers: impl IntoIterator<Item = f64>) -> Inputs {
    numbers.into_iter().map(|number| number as f32).collect()
}

/// 1 at no distance, and a half at `half`.
pub(crate) fn nearness(metres: f64, half: f64) -> f64 {
    1.0 / (1.0 + (metres / half).powi(2))
}

/// What a model can be of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Topic {
    Pass,
    Dribble,
    Shot,
    Tackle,
    Value,
    Correction,
    Fields,
}

/// `prediction::inputs` works these out, in this order. The first of each list is the log odds of the hand-set curve.
const KICK_INPUTS: &str = "curve speed length cycles arrival_speed end_x end_width forward near_line push \
    rival_in_reach rival_tackle rival_near ball_doubt first_step_risk is_restart is_hold is_running_on unknown_opponents lane_unseen \
    receiver_slack receiver_later_slack receiver_unseen receiver_onside receiver_run \
    first_margin first_end_margin first_share first_cycles first_unseen first_blur first_facing_known first_facing first_is_goalie \
    second_margin second_end_margin second_share second_cycles second_unseen second_blur second_facing_known second_facing second_is_goalie";
const TACKLE_INPUTS: &str = "curve ahead aside ball_speed is_hard rival_in_reach rival_cycles rival_ahead rival_tackled_through \
    own_cycles team_mate_cycles x facing_forward opponents_ahead team_mates_ahead";
const VALUE_INPUTS: &str = "curve follow_up x width goal_distance near_goal near_line cycles arrival_speed is_pass is_hold \
    is_restart dwelling stamina room second_room nearest nearest_ahead nearest_pace free_run shot goalie_distance goalie_off_line \
    to_offside_line offside_line goal_side_opponents crowd support team_mates_ahead team_mates_in_box opponents_in_box \
    best_free_team_mate runner_on_line receiver_momentum receiver_slack gain_x";
/// A correction reads those of a kick, then those of a value with `place_` before their names, and then these.
const CORRECTION_INPUTS: &str = "is_shot is_set_up risk worth favour value_doubt chance_doubt loss start_x start_room \
    cycles_on_ball receiver_facing_run receiver_facing_goal receiver_pace receiver_speed ball_way chaser_facing chaser_down \
    team_mates_behind";
/// `skills::learned_fields` works these out.
const FIELD_INPUTS: &str = "x width ball_x ball_width at_ball near_ball ball_ahead near_goal kick_now kick_soon \
    carrier_pressed race_close at_rival near_rival rival_ahead rival_ball_side rival_run near_second_rival near_team_mate \
    in_lane on_back_line near_back_line ahead_of_back_line back_line_x ball_near_back_line at_place near_place own_run \
    stamina flight_x is_defender is_midfielder is_forward is_blocking is_marking is_covering is_waiting";

impl Topic {
    pub(crate) const ALL: [Self; 7] =
        [Self::Pass, Self::Dribble, Self::Shot, Self::Tackle, Self::Value, Self::Correction, Self::Fields];
    /// Those that give a chance. The others learn from what players try at random.
    pub(crate) const FORECASTS: [Self; 5] = [Self::Pass, Self::Dribble, Self::Shot, Self::Tackle, Self::Value];

    pub(crate) fn is_forecast(self) -> bool {
        Self::FORECASTS.contains(&self)
    }

    pub(crate) fn name(self) -> &'static str {
        ["pass", "dribble", "shot", "tackle", "value", "correction", "fields"][self as usize]
    }

    /// Its file's path in a team's folder.
    pub(crate) fn path(self) -> String {
        format!("{FOLDER}/{}.json", self.name())
    }

    pub(crate) fn inputs(self) -> Vec<String> {
        let parts: &[(&str, &str)] = match self {
            Self::Pass | Self::Dribble | Self::Shot => &[("", KICK_INPUTS)],
            Self::Tackle => &[("", TACKLE_INPUTS)],
            Self::Fields => &[("", FIELD_INPUTS)],
            Self::Value => &[("", VALUE_INPUTS)],
            Self::Correction => &[("", KICK_INPUTS), ("place_", VALUE_INPUTS), ("", CORRECTION_INPUTS)],
        };
        parts
            .iter()
            .flat_map(|(prefix, names)| names.split_whitespace().map(move |name| format!("{prefix}{name}")))
            .collect()
    }
}

/// A team's models. Where it has none, it goes by the hand-set curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Models(pub(crate) [Option<Model>; Topic::ALL.len()]);

impl Models {
    pub(crate) fn get(&self, topic: Topic) -> Option<&Model> {
        self.0[topic as usize].as_ref()
    }
}

/// The weights of one input: on the log odds directly, and on each unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub(crate) direct: f32,
    pub(crate) units: [f32; UNITS],
}

/// A logistic regression with one layer of rectified units beside it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    /// The weights of an input that is always 1.
    pub(crate) bias: Row,
    /// By input.
    pub(crate) rows: Vec<Row>,
    /// What each unit adds to the log odds.
    pub(crate) outputs: [f32; UNITS],
}

#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Deserialize)]
struct Record {
    bias: Vec<f32>,
    inputs: std::collections::BTreeMap<String, Vec<f32>>,
    outputs: Vec<f32>,
}

impl Model {
    /// The one whose total is always 0.
    pub(crate) fn blank(inputs: usize) -> Self {
        Self { bias: Row::default(), rows: vec![Row::default(); inputs], outputs: [0.0; UNITS] }
    }

    /// The direct sum, and what goes into each unit.
    #[inline]
    pub(crate) fn sums(&self, inputs: &[f32]) -> Row {
        let mut sums = self.bias;
        for (row, input) in self.rows.iter().zip(inputs) {
            sums.direct += row.direct * input;
            sums.units.iter_mut().zip(&row.units).for_each(|(sum, weight)| *sum += weight * input);
        }
        sums
    }

    #[inline]
    pub(crate) fn total(&self, sums: &Row) -> f32 {
        sums.direct + sums.units.iter().zip(&self.outputs).map(|(sum, weight)| sum.max(0.0) * weight).sum::<f32>()
    }

    pub(crate) fn chance(&self, inputs: &[f32]) -> f64 {
        f64::from(1.0 / (1.0 + (-self.total(&self.sums(inputs))).exp()))
    }

    /// Reads what [`Self::to_json`] wrote. An input that the text leaves out counts for nothing.
    pub(crate) fn from_json(text: &str, topic: Topic) -> Result<Self, String> {
        let Header { version } = serde_json::from_str(text).map_err(|error| error.to_string())?;
        if version != VERSION {
            return Err(format!("the model has version {version}, but this program reads only version {VERSION}"));
        }
        let Record { bias, inputs, outputs } = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let padded = |name: &str, numbers: &[f32], count: usize| {
            if numbers.len() != count {
                return Err(format!("`{name}` has {} numbers, and must have {count}", numbers.len()));
            }
            if numbers.iter().any(|number| number.abs() > LARGEST_WEIGHT) {
                return Err(format!("`{name}` holds a number beyond ±{LARGEST_WEIGHT}"));
            }
            Ok::<[f32; UNITS + 1], _>(std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0.0)))
        };
        let units = outputs.len();
        if units > UNITS {
            return Err(format!("`outputs` has {units} numbers, but a model has at most {UNITS} units"));
        }
        let row = |name, numbers| padded(name, numbers, units + 1).map(|[direct, units @ ..]| Row { direct, units });
        let names = topic.inputs();
        let mut rows = vec![Row::default(); names.len()];
        for (name, numbers) in &inputs {
            let Some(index) = names.iter().position(|known| known == name) else {
                let hint = crate::text::suggestion(name, names.iter().map(String::as_str));
                return Err(format!("a {} model has no input called `{}`{hint}", topic.name(), name.escape_debug()));
            };
            rows[index] = row(name, numbers)?;
        }
        let [outputs @ .., _] = padded("outputs", &outputs, units)?;
        Ok(Self { bias: row("bias", &bias)?, rows, outputs })
    }

    /// One input a line, to four decimals.
    pub(crate) fn to_json(&self, topic: Topic) -> String {
        let list = |first: Option<f32>, units: &[f32]| {
            let rounded = first.iter().chain(units).map(|number| (f64::from(*number) * 1e4).round() / 1e4 + 0.0);
            format!("[{}]", rounded.map(|number| number.to_string()).collect::<Vec<_>>().join(", "))
        };
        let row = |row: &Row| list(Some(row.direct), &row.units);
        let inputs =
            topic.inputs().into_iter().zip(&self.rows).map(|(name, it)| format!("    \"{name}\": {}", row(it)));
        format!(
            "{{\n  \"version\": {VERSION},\n  \"bias\": {},\n  \"inputs\": {{\n{}\n  }},\n  \"outputs\": {}\n}}\n",
            row(&self.bias),
            inputs.collect::<Vec<_>>().join(",\n"),
            list(None, &self.outputs)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SMALL: &str = r#"{"version": 1, "bias": [0.5, -1],
        "inputs": {"curve": [1, 0], "aside": [0, 2]}, "outputs": [-0.5]}"#;

    #[test]
    fn a_unit_counts_only_above_zero() {
        let model = Model::from_json(SMALL, Topic::Tackle).unwrap();
        assert_eq!(model.chance(&[-0.5, 9.0, 0.25]), 0.5);
        assert_eq!(model.chance(&[1.5, 9.0, 2.5]), 0.5);
        assert!((model.chance(&[0.5, 0.0, 0.0]) - 0.731).abs() < 1e-3);
        assert_eq!(Model::from_json(&model.to_json(Topic::Tackle), Topic::Tackle).unwrap(), model);
    }

    #[test]
    fn a_bad_model_is_explained() {
        let wide = format!("[{}0]}}", "0, ".repeat(UNITS));
        for (from, to, complaint) in [
            ("\"version\": 1", "\"version\": 2", "version 2"),
            ("aside", "asside", "`aside`"),
            ("[0, 2]", "[0]", "`aside` has 1 numbers, and must have 2"),
            ("[0, 2]", "[0, x]", "line 2"),
            ("[0, 2]", "[0, 1e30]", "beyond"),
            ("[-0.5]}", &wide, "at most 16 units"),
        ] {
            let error = Model::from_json(&SMALL.replace(from, to), Topic::Tackle).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }

    #[test]
    fn fuzz_models() {
        let whole = Model::from_json(SMALL, Topic::Tackle).unwrap().to_json(Topic::Tackle);
        crate::fuzzing::fuzz_text(&[SMALL, &whole], |text| {
            if let Ok(model) = Model::from_json(text, Topic::Tackle) {
                assert!((0.0..=1.0).contains(&model.chance(&[6.0; 8])));
            }
        });
    }
}
