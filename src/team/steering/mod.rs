//! How a player runs to a place: the maps of [`crate::engines::ekm`], laid on the pitch.

mod approach;
mod area;
mod athlete;
mod legs;
mod map;
mod plain;
mod run;
mod sheet;
mod survey;
#[cfg(test)]
mod tests;
mod traffic;
mod trials;

use approach::Approach;
pub(crate) use area::Area;
pub(crate) use run::{Mover, Run, Runner};
use sheet::Sheet;
use survey::Pattern;
pub(crate) use survey::{Ridge, Survey};
pub(crate) use trials::TestRun;

pub(crate) use crate::engines::ekm::MotorMap;
use crate::engines::ekm::{Integrator, Learning};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Motion;
use crate::soccer::protocol::BodyCommand;

/// The width, in neurons, of the patch that learns from one dash in play.
const NEIGHBOURHOOD: f64 = 1.0;
/// Type and fatigue change all dashes alike, so single neurons learn at only this share of the whole map's rate.
const LOCAL_SHARE: f64 = 0.1;

/// What a team's files say about steering. The defaults are the recommended values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    /// Off, a player turns and then dashes, blind to what is in its way.
    pub(crate) use_maps: bool,
    /// Degrees to either side of a target over which its field fades.
    pub(crate) target_field_degrees: f64,
    /// Metres to either side of an opponent that its field covers, from centre to centre. Bodies touch at 0.6.
    pub(crate) obstacle_field_metres: f64,
    /// The same for a team-mate.
    pub(crate) kin_field_metres: f64,
    /// Multiply the strengths of those two fields.
    pub(crate) opponent_field: f64,
    pub(crate) kin_field: f64,
    /// 0 keeps the map as it was shipped.
    pub(crate) learning_rate: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            use_maps: true,
            target_field_degrees: 70.0,
            obstacle_field_metres: 0.7,
            kin_field_metres: 0.85,
            opponent_field: 1.0,
            kin_field: 1.0,
            learning_rate: 0.02,
        }
    }
}

/// The fields that one choice raised, and where on the pitch they lie.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    integrator: Integrator,
    sheet: Sheet,
}

/// What the maps made of a skill's question.
#[derive(Clone, Debug)]
pub(crate) enum Activity {
    Traffic(Fields),
    Survey(Survey),
}

impl Activity {
    /// The neurons' places on the pitch and their activities, for traces.
    pub(crate) fn picture(&self, steering: &Steering) -> Vec<(Vector, f64)> {
        match self {
            Self::Traffic(fields) => steering.picture(fields),
            Self::Survey(survey) => survey.picture(),
        }
    }
}

/// One player's steering.
#[derive(Clone, Debug)]
pub(crate) struct Steering {
    pub(crate) settings: Settings,
    map: MotorMap,
    pattern: Pattern,
    /// Those of the last run.
    pub(crate) fields: Fields,
}

impl Steering {
    pub(crate) fn new(settings: Settings, mut map: MotorMap) -> Self {
        map.anchor();
        Self { settings, pattern: Pattern::of(&map), map, fields: Fields::default() }
    }

    /// This cycle's command. A player that has arrived gets a turn of 0.
    pub(crate) fn run(&mut self, runner: &Runner, run: &Run) -> BodyCommand {
        const REST: BodyCommand = BodyCommand::Turn { moment: 0.0 };
        let run = &lawful(runner, run);
        let Some(approach) = Approach::new(runner, run, run.target) else { return REST };
        if !self.settings.use_maps {
            return plain::turn_then_dash(runner, &approach);
        }
        let is_blocked = self.sense_run(runner, run);
        let sheet = self.fields.sheet;
        let approach = match is_blocked.then(|| self.fields.integrator.choose(&self.map)).flatten() {
            Some(detour) => Approach::new(runner, &Run { tolerance: 0.0, ..*run }, sheet.point(detour.aim)),
            None => Some(approach),
        };
        approach.map_or(REST, |approach| legs::command(&self.map, runner, &approach))
    }

    /// Learns from what last cycle's command did.
    pub(crate) fn learn(&mut self, before: &Runner, command: BodyCommand, after: Motion) {
        if self.settings.use_maps
            && let Some((displacement, powers)) = legs::lesson(before, command, after)
        {
            let rate = self.settings.learning_rate;
            self.map.learn(
                displacement,
                powers,
                &Learning::new(LOCAL_SHARE * rate, NEIGHBOURHOOD).with_shared_rate(rate),
            );
        }
    }

    /// The neurons' places on the pitch and their activities under `fields`, for traces.
    pub(crate) fn picture(&self, fields: &Fields) -> Vec<(Vector, f64)> {
        if fields.sheet.radius == 0.0 {
            return Vec::new();
        }
        self.map
            .neurons()
            .map(|neuron| fields.sheet.point(neuron))
            .zip(fields.integrator.activities(&self.map))
            .collect()
    }

    /// The maps, for choosing a place under `settings`.
    pub(crate) fn maps(&self, settings: Settings) -> Maps<'_> {
        Maps { settings, map: &self.map, pattern: &self.pattern }
    }
}

/// A player's maps, to be read but not changed.
#[derive(Clone, Copy)]
pub(crate) struct Maps<'a> {
    settings: Settings,
    map: &'a MotorMap,
    pattern: &'a Pattern,
}

impl Maps<'_> {
    /// A sheet of `radius` metres round `centre`, with no field raised yet. `allowed` moves a place to one that may
    /// be chosen. It chooses a place and not a way there, so it is the same under plain steering.
    pub(crate) fn survey(&self, centre: Vector, radius: f64, allowed: impl Fn(Vector) -> Vector) -> Survey {
        self.pattern.lay(centre, radius, allowed)
    }
}

/// The run with its target moved out of the forbidden areas. A player that is in one leaves it first.
fn lawful<'a>(runner: &Runner, run: &Run<'a>) -> Run<'a> {
    let position = runner.motion.pose.position;
    let expelled = |point: Vector| run.forbidden.iter().fold(point, |point, area| area.expel(point));
    let (exit, target) = (expelled(position), expelled(run.target));
    if exit == position {
        return Run { target, ..*run };
    }
    // One that has only brushed an area, on its way past, need not stop to step out.
    let step = position + (target - position).capped(1.0);
    Run { target: if expelled(step) == step { target } else { exit }, tolerance: 0.0, ..*run }
}
