//! How a player runs to a place.

mod plain;
mod run;

use crate::geometry::Vector;
use crate::physics::body::Motion;
use crate::protocol::BodyCommand;
pub(crate) use run::{Area, Mover, Run, Runner};

/// What a team's files say about steering. The defaults are the recommended values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    /// Off, a player turns and then dashes, blind to what is in its way.
    pub(crate) use_maps: bool,
    /// Degrees to either side of a target over which its field fades.
    pub(crate) target_field_degrees: f64,
    /// Metres to either side of an opponent over which its field fades.
    pub(crate) obstacle_field_metres: f64,
    /// The same for a team-mate.
    pub(crate) kin_field_metres: f64,
    /// 0 keeps the map as it was shipped.
    pub(crate) learning_rate: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            use_maps: true,
            target_field_degrees: 70.0,
            obstacle_field_metres: 0.8,
            kin_field_metres: 1.0,
            learning_rate: 0.02,
        }
    }
}

/// Why a motor map could not be read.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) struct MapError(#[from] serde_json::Error);

/// What a player has learnt about its legs. It holds no neurons yet.
#[derive(Clone, Debug)]
pub(crate) struct MotorMap;

impl MotorMap {
    pub(crate) fn builtin() -> Self {
        Self
    }

    pub(crate) fn parse(text: &str) -> Result<Self, MapError> {
        serde_json::from_str::<serde_json::Value>(text)?;
        Ok(Self)
    }
}

/// One player's steering. For now it always turns and then dashes.
#[derive(Clone, Debug)]
pub(crate) struct Steering;

impl Steering {
    pub(crate) fn new(_settings: Settings, _map: MotorMap) -> Self {
        Self
    }

    /// This cycle's command. A player that has arrived gets a turn of 0.
    pub(crate) fn run(&mut self, runner: &Runner, run: &Run) -> BodyCommand {
        plain::turn_then_dash(runner, run)
    }

    /// Learns from what last cycle's command did.
    pub(crate) fn learn(&mut self, _before: &Runner, _command: BodyCommand, _after: Motion) {}

    /// The nearby point to dribble toward, on the way to `goal`.
    pub(crate) fn way_past(&mut self, runner: &Runner, goal: Vector, _opponents: &[Mover]) -> Vector {
        let position = runner.motion.pose.position;
        position + (goal - position).capped(6.0)
    }

    /// Where to go to cover the weighted `targets` that `team_mates` do not, if there is any such place.
    pub(crate) fn cover(
        &mut self,
        _runner: &Runner,
        _targets: &[(Vector, f64)],
        _team_mates: &[Mover],
    ) -> Option<Vector> {
        None
    }

    /// The neurons' places on the pitch and their last activities, for traces.
    pub(crate) fn field(&self) -> Vec<(Vector, f64)> {
        Vec::new()
    }
}
