//! What the server tells a player or a coach. Values are as the server gives them, with no change of frame.

use compact_str::CompactString;

use super::{Call, GlobalSight, PlayMode, Side};
use crate::soccer::physics::pitch::Line;
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::physics::{PlayerType, ServerParameters};

/// One message to a player or a coach.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Message {
    Init {
        side: Side,
        number: u8,
        mode: PlayMode,
    },
    CoachInit {
        side: Side,
    },
    Reconnect {
        side: Side,
        mode: PlayMode,
    },
    /// Names that we do not know are left out.
    ServerParameters(Box<ServerParameters>),
    /// The `player_param` message, which describes how types are drawn.
    PlayerParameters(Vec<(String, String)>),
    PlayerType(PlayerType),
    /// The type is given for a team-mate, and withheld for an opponent.
    ChangePlayerType {
        number: u8,
        type_id: Option<u8>,
    },
    Body(BodySense),
    See(Sight),
    GlobalSee(GlobalSight),
    Referee {
        time: u32,
        call: Call,
    },
    Speech {
        time: u32,
        speaker: Speaker,
        text: CompactString,
    },
    Think,
    Warning(String),
    Error(String),
    /// Well formed, but nothing that play depends on: `ok`, `score`, `fullstate`, or speech as a coach overhears it.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Speaker {
    Myself,
    TeamMate(u8),
    Opponent,
    /// The text is that of a freeform message, without its wrapping.
    Coach(Side),
    Trainer,
}

/// How many commands of each kind the server has carried out for this player.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CommandCounts {
    pub(crate) kick: u32,
    pub(crate) dash: u32,
    pub(crate) turn: u32,
    pub(crate) say: u32,
    pub(crate) turn_neck: u32,
    pub(crate) catch: u32,
    pub(crate) moves: u32,
    pub(crate) change_view: u32,
    pub(crate) tackle: u32,
    /// This and the next two are in game logs. A player has no use for them, and gets 0.
    pub(crate) point_to: u32,
    pub(crate) attention_to: u32,
    pub(crate) change_focus: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Collisions {
    pub(crate) ball: bool,
    pub(crate) player: bool,
    pub(crate) post: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Card {
    #[default]
    None,
    Yellow,
    Red,
}

/// A `sense_body` message.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BodySense {
    pub(crate) time: u32,
    pub(crate) view: ViewWidth,
    pub(crate) stamina: f64,
    pub(crate) effort: f64,
    pub(crate) capacity: f64,
    pub(crate) speed: f64,
    /// From the head's direction, truncated to whole degrees.
    pub(crate) speed_degrees: f64,
    /// From the body's heading, truncated to whole degrees.
    pub(crate) neck_degrees: f64,
    /// How far along the gaze the point of focus is. Servers before version 18 have none.
    pub(crate) focus_metres: Option<f64>,
    pub(crate) counts: CommandCounts,
    /// The team-mate that `attentionto` names.
    pub(crate) attention: Option<u8>,
    /// Cycles for which the player's own tackle still freezes it.
    pub(crate) tackle_cycles: u32,
    /// Cycles for which an opponent's foul still freezes it.
    pub(crate) fouled_cycles: u32,
    pub(crate) collisions: Collisions,
    pub(crate) card: Card,
}

/// Where something was seen, from the head.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sighting {
    pub(crate) distance: f64,
    pub(crate) degrees: f64,
    pub(crate) change: Option<Change>,
}

/// The relative velocity of something seen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Change {
    pub(crate) distance: f64,
    pub(crate) degrees: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SeenPlayer {
    /// Whether it wears the seer's team name; `None` when no name showed.
    pub(crate) is_team_mate: Option<bool>,
    pub(crate) number: Option<u8>,
    pub(crate) is_goalie: bool,
    pub(crate) sighting: Sighting,
    /// Its body's heading, from the seer's head.
    pub(crate) body_degrees: Option<f64>,
    pub(crate) is_tackling: bool,
    pub(crate) has_kicked: bool,
}

/// A `see` message. Nameless flags and goals are left out; a ball or player felt outside the cone is kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sight {
    pub(crate) time: u32,
    /// Each with its index in `pitch::LANDMARKS`.
    pub(crate) landmarks: Vec<(usize, Sighting)>,
    pub(crate) lines: Vec<(Line, Sighting)>,
    pub(crate) ball: Option<Sighting>,
    pub(crate) players: Vec<SeenPlayer>,
}
