//! What an online coach sees and says. Positions are as the left team sees them.

use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Motion;

/// A `see_global` message.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GlobalSight {
    pub(crate) time: u32,
    pub(crate) ball_position: Vector,
    pub(crate) ball_velocity: Vector,
    pub(crate) players: Vec<GlobalPlayer>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct GlobalPlayer {
    pub(crate) is_team_mate: bool,
    pub(crate) number: u8,
    pub(crate) is_goalie: bool,
    pub(crate) motion: Motion,
    pub(crate) is_tackling: bool,
    pub(crate) has_kicked: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CoachCommand {
    /// `(eye on)`: asks for a `see_global` every cycle.
    Watch,
    ChangePlayerType {
        number: u8,
        type_id: u8,
    },
    Freeform(String),
}
