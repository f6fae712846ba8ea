//! What a player tells the server. Directions are in degrees from the body's heading.

use compact_str::CompactString;

use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{Fitness, Leg, Motion, Stride, stride, turn_degrees};
use crate::soccer::physics::vision::ViewWidth;
use crate::soccer::physics::{PlayerType, ServerParameters};

/// The one action of the body that a cycle allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BodyCommand {
    /// Both legs alike.
    Dash(Leg),
    /// `[left, right]`; needs server 19.
    TwoLegDash([Leg; 2]),
    Turn {
        moment: f64,
    },
    Kick {
        power: f64,
        direction: Angle,
    },
    Tackle {
        direction: Angle,
        foul: bool,
    },
    Catch {
        direction: Angle,
    },
    /// In the team's own frame, whichever side it plays on.
    Move(Vector),
}

impl BodyCommand {
    /// What it does to a player in `motion`, without the server's noise.
    pub(crate) fn stride(
        self,
        server: &ServerParameters,
        kind: &PlayerType,
        fitness: &Fitness,
        motion: Motion,
    ) -> Stride {
        let dash = |legs| stride(server, kind, fitness, motion.pose.heading, legs);
        match self {
            Self::Dash(leg) => dash([leg; 2]),
            Self::TwoLegDash(legs) => dash(legs),
            Self::Turn { moment } => {
                Stride { rotation_degrees: turn_degrees(kind, moment, motion.velocity.length()), ..Stride::default() }
            }
            _ => Stride::default(),
        }
    }
}

/// Whom a player chooses to hear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attention {
    Off,
    TeamMate(u8),
}

/// All that one of our players sends in a cycle.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Commands {
    pub(crate) body: Option<BodyCommand>,
    pub(crate) turn_neck_degrees: Option<f64>,
    pub(crate) view: Option<ViewWidth>,
    /// How much further along the gaze the point of focus is to be.
    pub(crate) refocus_metres: Option<f64>,
    pub(crate) say: Option<CompactString>,
    pub(crate) attention: Option<Attention>,
}
