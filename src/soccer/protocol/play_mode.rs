//! The referee's words.

use std::fmt;

/// The half of the monitor that a team defends for the whole match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    #[default]
    Left,
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn other(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }

    /// 0 for left and 1 for right.
    pub(crate) fn index(self) -> usize {
        self as usize
    }

    /// The factor that takes a vector between this team's frame and the server's.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Left { 1.0 } else { -1.0 }
    }

    pub(crate) fn parse(letter: &str) -> Option<Self> {
        match letter {
            "l" => Some(Self::Left),
            "r" => Some(Self::Right),
            _ => None,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Left { "l" } else { "r" })
    }
}

/// Splits `kick_in_l` into `kick_in` and the left side.
fn split_side(word: &str) -> Option<(&str, Side)> {
    let (stem, letter) = word.rsplit_once('_')?;
    Some((stem, Side::parse(letter)?))
}

macro_rules! play_modes {
    (plain { $($(#[$mark:meta])* $plain:ident = $word:literal,)* } sided { $($sided:ident = $stem:literal,)* }) => {
        /// The state of play. An offence names the offender, a restart the taker, and a goal the scorer.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub(crate) enum PlayMode {
            $($(#[$mark])* $plain,)*
            $($sided(Side),)*
        }

        impl PlayMode {
            pub(crate) fn parse(word: &str) -> Option<Self> {
                match (word, split_side(word)) {
                    $(($word, _) => Some(Self::$plain),)*
                    $((_, Some(($stem, side))) => Some(Self::$sided(side)),)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for PlayMode {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$plain => out.write_str($word),)*
                    $(Self::$sided(side) => write!(out, "{}_{side}", $stem),)*
                }
            }
        }
    };
}

play_modes! {
    plain {
        #[default]
        BeforeKickOff = "before_kick_off",
        PlayOn = "play_on",
        DropBall = "drop_ball",
        TimeOver = "time_over",
        FirstHalfOver = "first_half_over",
        Pause = "pause",
        HumanJudge = "human_judge",
    }
    sided {
        KickOff = "kick_off",
        KickIn = "kick_in",
        FreeKick = "free_kick",
        IndirectFreeKick = "indirect_free_kick",
        CornerKick = "corner_kick",
        GoalKick = "goal_kick",
        PenaltyKick = "penalty_kick",
        AfterGoal = "goal",
        Offside = "offside",
        FoulCharge = "foul_charge",
        FoulPush = "foul_push",
        FoulMultipleAttack = "foul_multiple_attack",
        FoulBallOut = "foul_ballout",
        BackPass = "back_pass",
        FreeKickFault = "free_kick_fault",
        CatchFault = "catch_fault",
        IllegalDefense = "illegal_defense",
        PenaltySetup = "penalty_setup",
        PenaltyReady = "penalty_ready",
        PenaltyTaken = "penalty_taken",
        PenaltyMiss = "penalty_miss",
        PenaltyScore = "penalty_score",
    }
}

impl PlayMode {
    /// The team that may now kick a dead ball.
    pub(crate) fn restart_taker(self) -> Option<Side> {
        use PlayMode::*;
        match self {
            KickOff(side)
            | KickIn(side)
            | FreeKick(side)
            | IndirectFreeKick(side)
            | CornerKick(side)
            | GoalKick(side)
            | PenaltyKick(side) => Some(side),
            _ => None,
        }
    }

    /// The team whose offence has stopped the clock.
    pub(crate) fn offender(self) -> Option<Side> {
        use PlayMode::*;
        match self {
            Offside(side)
            | FoulCharge(side)
            | FoulPush(side)
            | FoulMultipleAttack(side)
            | FoulBallOut(side)
            | BackPass(side)
            | FreeKickFault(side)
            | CatchFault(side)
            | IllegalDefense(side) => Some(side),
            _ => None,
        }
    }

    /// The team whose turn it is in a shoot-out.
    pub(crate) fn shoot_out_taker(self) -> Option<Side> {
        use PlayMode::*;
        match self {
            PenaltySetup(side) | PenaltyReady(side) | PenaltyTaken(side) | PenaltyMiss(side) | PenaltyScore(side) => {
                Some(side)
            }
            _ => None,
        }
    }
}

/// Anything that the referee announces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Mode(PlayMode),
    /// The only announcement of `PlayMode::AfterGoal`; `total` is the scorer's.
    Goal {
        side: Side,
        total: u32,
    },
    GoalieCatch(Side),
    YellowCard {
        side: Side,
        number: u8,
    },
    RedCard {
        side: Side,
        number: u8,
    },
    /// The side whose goal both teams attack in the shoot-out.
    ShootOutGoal(Side),
    /// A word that changes nothing by itself, such as `half_time` or `penalty_winner_l`.
    Other(String),
}

impl Call {
    pub(crate) fn parse(word: &str) -> Self {
        let numbered = || {
            let (rest, digits) = word.rsplit_once('_')?;
            match split_side(rest)? {
                ("goal", side) => Some(Self::Goal { side, total: digits.parse().ok()? }),
                ("yellow_card", side) => Some(Self::YellowCard { side, number: digits.parse().ok()? }),
                ("red_card", side) => Some(Self::RedCard { side, number: digits.parse().ok()? }),
                _ => None,
            }
        };
        let sided = || match split_side(word)? {
            ("goalie_catch_ball", side) => Some(Self::GoalieCatch(side)),
            ("penalty_onfield", side) => Some(Self::ShootOutGoal(side)),
            _ => None,
        };
        let known = PlayMode::parse(word).map(Self::Mode).or_else(numbered).or_else(sided);
        known.unwrap_or_else(|| Self::Other(word.to_owned()))
    }
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mode(mode) => mode.fmt(out),
            Self::Goal { side, total } => write!(out, "goal_{side}_{total}"),
            Self::GoalieCatch(side) => write!(out, "goalie_catch_ball_{side}"),
            Self::YellowCard { side, number } => write!(out, "yellow_card_{side}_{number}"),
            Self::RedCard { side, number } => write!(out, "red_card_{side}_{number}"),
            Self::ShootOutGoal(side) => write!(out, "penalty_onfield_{side}"),
            Self::Other(word) => out.write_str(word),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_read_and_write_alike() {
        for (word, call) in [
            ("goal_kick_l", Call::Mode(PlayMode::GoalKick(Side::Left))),
            ("goal_r_12", Call::Goal { side: Side::Right, total: 12 }),
            ("yellow_card_l_4", Call::YellowCard { side: Side::Left, number: 4 }),
            ("penalty_onfield_r", Call::ShootOutGoal(Side::Right)),
            ("half_time", Call::Other("half_time".into())),
        ] {
            assert_eq!(Call::parse(word), call);
            assert_eq!(call.to_string(), word);
        }
    }
}
