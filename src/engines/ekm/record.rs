//! A motor map as JSON.
//!
//! `version` is 1. `directions` are in radians, and `distances` in the map's own unit. `matrices` has one for each pair
//! of those, direction by direction. A matrix times `[direction, distance]` gives the two motors' signals. In a team's
//! `motor-map.json` those are a rotation, a push in metres a cycle squared, and the left and right leg's power.

use serde::Deserialize;

use super::MotorMap;
use super::chain::Chain;
use super::motor_map::{LONGEST_CHAIN, Matrix};

const VERSION: u64 = 1;

/// Why a text is not a motor map.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// Bad JSON, or a missing or mistyped key. The message names the line.
    #[error("{0}")]
    Syntax(String),
    /// Written in a format that this program does not know.
    #[error("the map has version {0}, but this program reads only version {VERSION}")]
    Version(u64),
    /// Well formed, but not a sheet of neurons.
    #[error("{0}")]
    Shape(String),
}

#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Deserialize)]
struct Record {
    directions: Vec<f64>,
    distances: Vec<f64>,
    matrices: Vec<Matrix>,
}

impl MotorMap {
    /// Reads what [`to_json`](Self::to_json) wrote. The map is not anchored.
    pub fn from_json(text: &str) -> Result<Self, ReadError> {
        let syntax = |error: serde_json::Error| ReadError::Syntax(error.to_string());
        let Header { version } = serde_json::from_str(text).map_err(syntax)?;
        if version != VERSION {
            return Err(ReadError::Version(version));
        }
        let Record { directions, distances, matrices } = serde_json::from_str(text).map_err(syntax)?;
        let neurons = directions.len() * distances.len();
        let columns = chain("directions", directions, -3.2, 3.2)?;
        let rings = chain("distances", distances, -1e9, 1e9)?;
        if matrices.len() != neurons {
            return Err(ReadError::Shape(format!("there are {} matrices for {neurons} neurons", matrices.len())));
        }
        if matrices.iter().flatten().flatten().any(|number| number.abs() > 1e9) {
            return Err(ReadError::Shape("a matrix holds a number beyond ±1e9".into()));
        }
        let map = Self { columns, rings, matrices, gain: 1.0 };
        if map.reach() <= 0.0 {
            return Err(ReadError::Shape("the last of the distances must be above 0".into()));
        }
        Ok(map)
    }

    /// The weights and matrices to six significant digits, one neuron's matrix a line.
    pub fn to_json(&self) -> String {
        let list = |numbers: &[f64]| {
            let rounded = numbers.iter().map(|number| format!("{number:.5e}").parse().unwrap_or(*number).to_string());
            format!("[{}]", rounded.collect::<Vec<_>>().join(", "))
        };
        let row = |row: &[f64; 2]| list(&row.map(|number| number * self.gain));
        let matrices = self.matrices.iter().map(|[first, second]| format!("    [{}, {}]", row(first), row(second)));
        format!(
            "{{\n  \"version\": {VERSION},\n  \"directions\": {},\n  \"distances\": {},\n  \"matrices\": [\n{}\n  ]\n}}\n",
            list(self.columns.weights()),
            list(self.rings.weights()),
            matrices.collect::<Vec<_>>().join(",\n")
        )
    }
}

fn chain(name: &str, weights: Vec<f64>, low: f64, high: f64) -> Result<Chain, ReadError> {
    let is_in_range = weights.iter().all(|weight| (low..=high).contains(weight));
    if (2..=LONGEST_CHAIN).contains(&weights.len()) && weights.is_sorted() && is_in_range {
        return Ok(Chain::new(weights));
    }
    Err(ReadError::Shape(format!("the {name} must be 2 to {LONGEST_CHAIN} ascending numbers from {low} to {high}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_it_wrote_and_explains_what_it_refuses() {
        let text = MotorMap::untrained(2, 2, 4.0).to_json();
        assert_eq!(MotorMap::from_json(&text).unwrap().to_json(), text);
        for (from, to, complaint) in [
            ("\"version\": 1", "\"version\": 2", "version 2"),
            ("[1, 3]", "[3, 1]", "distances must be 2 to 64 ascending"),
            ("[1, 3]", "[1]", "distances must be 2 to 64 ascending"),
            ("[1, 3]", "[-1, 0]", "above 0"),
            ("[1, 3]", "[1, 2, 3]", "4 matrices for 6 neurons"),
            ("[1, 3]", "[1, x]", "line 4"),
            ("[0, 0]", "[0, 1e300]", "beyond"),
        ] {
            let error = MotorMap::from_json(&text.replace(from, to)).unwrap_err().to_string();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
