//! What the chosen skill wants of the body, the eyes and the radio.

use super::learned_fields::Post;
use super::set_piece::Call;
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::BodyCommand;
use crate::team::prediction::Play;

/// What a player means to do in this cycle. [`Situation`](super::Situation) makes them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Intent {
    pub(crate) movement: Movement,
    pub(crate) target: Option<Vector>,
    pub(crate) play: Option<Play>,
    pub(crate) watched_opponent: Option<u8>,
    /// The player is free, and asks for a pass.
    pub(crate) wants_ball: bool,
    /// The player calls a set piece.
    pub(crate) call: Option<Call>,
    /// If the learned fields have moved the place that it makes for.
    pub(crate) post: Option<Post>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Movement {
    Command(BodyCommand),
    /// The maps find the way. Within `tolerance` metres counts as there.
    Run {
        point: Vector,
        max_power: f64,
        tolerance: f64,
    },
}

impl Intent {
    pub(super) fn run(point: Vector, max_power: f64, tolerance: f64) -> Self {
        Self::from(Movement::Run { point, max_power, tolerance }).toward(point)
    }

    pub(super) fn toward(self, target: Vector) -> Self {
        Self { target: Some(target), ..self }
    }
}

impl From<Movement> for Intent {
    fn from(movement: Movement) -> Self {
        Self { movement, target: None, play: None, watched_opponent: None, wants_ball: false, call: None, post: None }
    }
}

impl From<BodyCommand> for Intent {
    fn from(command: BodyCommand) -> Self {
        Movement::Command(command).into()
    }
}

impl From<Play> for Intent {
    fn from(play: Play) -> Self {
        Self { play: Some(play), ..Self::from(play.command).toward(play.point) }
    }
}
