//! One cycle of a match, as a `show` line holds it. Everything is in the left team's frame.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};

use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{CommandCounts, PlayMode, Side};

/// A cycle. While the referee has stopped the clock, `time` stands and `stoppage` counts up from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub(crate) struct Moment {
    pub(crate) time: u32,
    pub(crate) stoppage: u32,
}

impl Moment {
    /// The cycle after `previous`, given that the clock then reads `time`.
    pub(crate) fn after(previous: Option<Self>, time: u32) -> Self {
        let stood = previous.filter(|previous| previous.time == time);
        Self { time, stoppage: stood.map_or(0, |previous| previous.stoppage.saturating_add(1)) }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stoppage {
            0 => write!(out, "{}", self.time),
            stoppage => write!(out, "{}+{stoppage}", self.time),
        }
    }
}

/// The server's state bits for a player. With none set, the player is not on the pitch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(pub(crate) u32);

impl Flags {
    pub(crate) const STAND: Self = Self(0x1);
    /// Set in the frame that follows a kick command; with `KICK_FAULT` if the ball was out of reach.
    pub(crate) const KICK: Self = Self(0x2);
    pub(crate) const KICK_FAULT: Self = Self(0x4);
    pub(crate) const GOALIE: Self = Self(0x8);
    pub(crate) const CATCH: Self = Self(0x10);
    pub(crate) const CATCH_FAULT: Self = Self(0x20);
    pub(crate) const BALL_TO_PLAYER: Self = Self(0x40);
    pub(crate) const BALL_COLLIDE: Self = Self(0x400);
    pub(crate) const PLAYER_COLLIDE: Self = Self(0x800);
    /// Set while a tackle that reached the ball freezes the player; `TACKLE_FAULT` marks one that failed.
    pub(crate) const TACKLE: Self = Self(0x1000);
    pub(crate) const TACKLE_FAULT: Self = Self(0x2000);
    pub(crate) const BACK_PASS: Self = Self(0x4000);
    pub(crate) const FREE_KICK_FAULT: Self = Self(0x8000);
    pub(crate) const POST_COLLIDE: Self = Self(0x1_0000);
    pub(crate) const FOUL_CHARGED: Self = Self(0x2_0000);
    pub(crate) const YELLOW_CARD: Self = Self(0x4_0000);
    pub(crate) const RED_CARD: Self = Self(0x8_0000);
    /// One of too many defenders in their own area.
    pub(crate) const ILLEGAL_DEFENSE: Self = Self(0x10_0000);

    /// Whether any bit of `other` is set.
    pub(crate) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Flags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// One player in one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PlayerFrame {
    pub(crate) type_id: i32,
    pub(crate) flags: Flags,
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    pub(crate) body_degrees: f64,
    /// From the body's heading.
    pub(crate) neck_degrees: f64,
    pub(crate) pointing_at: Option<Vector>,
    pub(crate) has_low_view_quality: bool,
    /// The whole width of the view cone.
    pub(crate) view_degrees: f64,
    pub(crate) focus_distance: f64,
    pub(crate) focus_degrees: f64,
    pub(crate) stamina: f64,
    pub(crate) effort: f64,
    pub(crate) recovery: f64,
    pub(crate) capacity: f64,
    /// Whom `attentionto` names.
    pub(crate) attention: Option<(Side, u8)>,
    pub(crate) counts: CommandCounts,
}

impl PlayerFrame {
    /// Connected, and not sent off.
    pub(crate) fn is_playing(&self) -> bool {
        self.flags.has(Flags::STAND) && !self.flags.has(Flags::RED_CARD)
    }
}

/// One team's score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Score {
    pub(crate) goals: u32,
    pub(crate) penalties_scored: u32,
    pub(crate) penalties_missed: u32,
}

/// The whole pitch in one cycle. Pairs are `[left, right]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Frame {
    pub(crate) moment: Moment,
    pub(crate) mode: PlayMode,
    /// Empty until a team has joined.
    pub(crate) names: [String; 2],
    pub(crate) scores: [Score; 2],
    pub(crate) ball: Vector,
    pub(crate) ball_velocity: Vector,
    /// Left 1 to 11, then right 1 to 11.
    pub(crate) players: [PlayerFrame; 22],
}

impl Frame {
    /// Whether a penalty of a shoot-out has been taken.
    pub(crate) fn has_shoot_out(&self) -> bool {
        self.scores.iter().any(|score| score.penalties_scored > 0 || score.penalties_missed > 0)
    }

    /// The waits before a half and after the end, and a shoot-out, are no part of the match.
    pub(crate) fn is_in_match(&self) -> bool {
        let is_waiting = matches!(self.mode, PlayMode::BeforeKickOff | PlayMode::TimeOver);
        !is_waiting && self.mode.shoot_out_taker().is_none() && !self.has_shoot_out()
    }

    /// Where a player is in `players`, if `number` is from 1 to 11.
    pub(crate) fn index(side: Side, number: u8) -> Option<usize> {
        (1..=11).contains(&number).then(|| side.index() * 11 + usize::from(number) - 1)
    }

    /// The side and number of `players[index]`.
    pub(crate) fn identity(index: usize) -> (Side, u8) {
        (if index < 11 { Side::Left } else { Side::Right }, (index % 11) as u8 + 1)
    }
}
