//! What passes between the server and an online coach. Positions are as the left team sees them.

use compact_str::CompactString;

use super::{Call, Side};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::{PlayerType, ServerParameters};

/// One message to a coach.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CoachMessage {
    Init {
        side: Side,
    },
    ServerParameters(Box<ServerParameters>),
    PlayerParameters(Vec<(String, String)>),
    PlayerType(PlayerType),
    /// The type is given for the coach's own player, and withheld for an opponent.
    ChangePlayerType {
        number: u8,
        type_id: Option<u8>,
    },
    See(GlobalSight),
    Referee {
        time: u32,
        call: Call,
    },
    /// A player's `say`, which a coach hears from anywhere.
    Speech {
        time: u32,
        is_team_mate: bool,
        number: u8,
        text: CompactString,
    },
    Think,
    Warning(String),
    Error(String),
    Other,
}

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
