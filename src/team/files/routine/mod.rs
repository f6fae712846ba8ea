//! Set pieces as data: when a routine applies, who stands and runs where, and the order of the kicks.

mod edit;
mod parse;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::Tunable;
use crate::engines::fuzzy::Token;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH, HALF_WIDTH};
use crate::text::{FileSet, Problems, Source, Span, file_name, name_key};
pub(crate) use parse::read;

pub(super) const FOLDER: &str = "set-pieces";
const EXTENSION: &str = ".routine";
/// What a call over the radio has room for.
pub(crate) const MOST_ROUTINES: usize = 60;
pub(crate) const MOST_PARTS: usize = 10;
/// Among an attacking routine's parts, the first.
pub(crate) const TAKER: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Restart {
    KickOff,
    KickIn,
    Corner,
    GoalKick,
    FreeKick,
    /// No restart at all: whoever has the ball calls the routine.
    OpenPlay,
}

/// What a place is measured from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Pitch,
    Ball,
    /// Its x is from the offside line, and its y from the middle.
    Line,
}

/// Written for a ball on our right, at +y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) origin: Origin,
    pub(crate) offset: Vector,
    /// Where its x is among the routine's tunables. Its y is the next.
    written: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    pub(crate) to: Place,
    /// Cycles after the first kick; negative for before it.
    pub(crate) start_cycles: f64,
}

/// One role in a routine.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) name: Span,
    /// The taker has none.
    pub(crate) place: Option<Place>,
    /// In the order in which they start.
    pub(crate) runs: Vec<Run>,
    /// The kinds of player that may take it, by `Line`.
    pub(crate) lines: [bool; 4],
    /// In defence, how far from its place it marks an opponent.
    pub(crate) marking_metres: f64,
}

/// One way to take a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kick {
    /// To a part, and if it says so near a place.
    Pass(usize, Option<Place>),
    Shot,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) kicker: usize,
    pub(crate) kicks: Vec<Kick>,
    /// The kicker plays it whatever its chance, and keeps the ball until it can.
    pub(crate) is_compulsory: bool,
    /// It is not played sooner than this after the first kick, or after a call in open play.
    pub(crate) earliest_cycles: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Routine {
    /// Its file's, without the ending.
    pub(crate) name: String,
    pub(super) source: Arc<Source>,
    pub(crate) is_ours: bool,
    pub(crate) restarts: Vec<Restart>,
    /// The least and the greatest x and y of the ball.
    pub(crate) zone: [Vector; 2],
    /// The words after `if`, if it has a condition.
    pub(super) condition: Vec<Token>,
    /// In goals. Of the routines that apply, the one worth most is played, unless rules say otherwise.
    pub(crate) worth: f64,
    pub(crate) parts: Vec<Part>,
    pub(crate) steps: Vec<Step>,
    /// It ends this long after the first kick.
    pub(crate) cycles: f64,
    /// The taker waits this long past the agreed moment for a planned kick to open up.
    pub(crate) patience_cycles: f64,
    /// A planned pass, or shot, that is less likely than this is not played.
    pub(crate) least_chances: [f64; 2],
    pub(super) tunables: Vec<Tunable>,
}

impl Routine {
    /// Whether it is for this restart, with the ball at `ball` on the wing that it is written for.
    pub(crate) fn applies(&self, restart: Restart, is_ours: bool, ball: Vector) -> bool {
        let [least, most] = self.zone;
        let is_in_zone = (least.x..=most.x).contains(&ball.x) && (least.y..=most.y).contains(&ball.y);
        self.is_ours == is_ours && self.restarts.contains(&restart) && is_in_zone
    }

    pub(crate) fn is_for_open_play(&self) -> bool {
        self.restarts == [Restart::OpenPlay]
    }

    /// Where the ball can lie when the routine applies.
    pub(crate) fn ball_zone(&self) -> [Vector; 2] {
        let Routine { is_ours, restarts, zone, .. } = self;
        let end = if *is_ours { 1.0 } else { -1.0 };
        let point = |x: f64, y: f64| [Vector::new(x, y); 2];
        match restarts[..] {
            [Restart::KickOff] => point(0.0, 0.0),
            [Restart::Corner] => point(end * (HALF_LENGTH - 1.0), HALF_WIDTH - 1.0),
            [Restart::KickIn] => zone.map(|corner| pitch::clamp(Vector::new(corner.x, HALF_WIDTH), 0.0)),
            _ => zone.map(|corner| pitch::clamp(corner, 0.0)),
        }
    }

    /// Whether `word` is its name or its file's.
    pub(super) fn is_called(&self, word: &Span) -> bool {
        is_name_of(word, &self.name)
    }
}

/// Whether `word` is the name `routine`, or its file.
pub(super) fn is_name_of(word: &Span, routine: &str) -> bool {
    let text = word.text().to_lowercase();
    let name = file_name(&text);
    name_key(name.strip_suffix(EXTENSION).unwrap_or(name)) == name_key(routine)
}

/// Adds the routines in the file set's `set-pieces/` to those that a team inherits.
pub(super) fn read_folder(routines: &mut Vec<Routine>, file_set: &mut FileSet, problems: &mut Problems) {
    for path in file_set.list(FOLDER).into_iter().filter(|path| is_routine(path)) {
        let Some(source) = problems.keep(file_set.open(&path)) else { continue };
        let Some(routine) = read(&source, file_set, problems) else { continue };
        let key = name_key(&routine.name);
        if let Some(other) = routines.iter().find(|other| name_key(&other.name) == key) {
            let (name, file) = (&routine.name, &other.source.shown);
            problems.error(source.problem(format!(
                "{file} has this name too; to replace it, put `{name}` under `* Remove` in team.tactics"
            )));
        } else if routines.len() == MOST_ROUTINES {
            return problems.error(source.problem(format!("more set pieces than the limit of {MOST_ROUTINES}")));
        } else {
            routines.push(routine);
        }
    }
}

pub(super) fn is_routine(path: &str) -> bool {
    path.to_lowercase().ends_with(EXTENSION)
}
