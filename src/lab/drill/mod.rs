//! Drills: one situation, read from a file and played many times on the embedded server.
//!
//! "Us" is always the left team, so the file's coordinates are the server's.

#[cfg(test)]
mod choice_tests;
mod cut;
mod edit;
#[cfg(test)]
mod field_tests;
mod judge;
mod layout;
#[cfg(test)]
mod model_tests;
#[cfg(test)]
mod order_tests;
mod parse;
mod placing;
mod play;
mod report;
mod stepping;
mod still;
#[cfg(test)]
mod tactics_tests;
#[cfg(test)]
mod tests;
mod words;

use std::fmt;
use std::sync::Arc;

use rand::Rng;
use serde::{Deserialize, Serialize};

pub(crate) use cut::{CutPoint, Cutter, cut};
pub(crate) use edit::Rearrangement;
use parse::Texts;
pub(crate) use play::{Practice, Run};
pub(crate) use report::DrillReport;
pub(in crate::lab) use stepping::SteppedRun;

use crate::server::Settings;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::{PlayerType, Random};
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::{Playbook, Team};

const US: Side = Side::Left;
const THEM: Side = Side::Right;
const USUAL_RUNS: u32 = 100;
pub(crate) const MOST_RUNS: u32 = 1_000_000;

/// A file that has passed every check.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Texts", try_from = "Texts")]
pub(crate) struct Drill {
    texts: Texts,
    settings: Settings,
    start: Start,
    goals: [u32; 2],
    time: u32,
    wait_cycles: u32,
    is_mirrored_at_random: bool,
    lost_message_share: f64,
    ball: Placement,
    squads: [Placements; 2],
    /// By their numbers. With none, each run draws its own.
    types: Vec<PlayerType>,
    /// The longest that a run lasts.
    cycles: u32,
    /// Every way in which a run can end.
    endings: Vec<Ending>,
    /// The conditions among them, with the team in whose words they are written.
    questions: Option<(Team, Arc<Playbook>)>,
    /// The indices of the endings by which teams are compared.
    successes: Vec<usize>,
    expectations: Vec<Expectation>,
    /// The fewest runs by which the expectations can be judged.
    runs: u32,
}

/// The state of play at the start. The side is the one that has the ball.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Start {
    /// Open play, a restart or a shoot-out's penalty.
    Mode(PlayMode),
    GoalieCatch(Side),
}

type StartFor = fn(Side) -> Start;

impl Start {
    /// A file's words for the starts that name a side.
    const SIDED: [(&str, StartFor); 8] = [
        ("kick_off", |side| Self::Mode(PlayMode::KickOff(side))),
        ("kick_in", |side| Self::Mode(PlayMode::KickIn(side))),
        ("corner_kick", |side| Self::Mode(PlayMode::CornerKick(side))),
        ("goal_kick", |side| Self::Mode(PlayMode::GoalKick(side))),
        ("free_kick", |side| Self::Mode(PlayMode::FreeKick(side))),
        ("indirect_free_kick", |side| Self::Mode(PlayMode::IndirectFreeKick(side))),
        ("goalie_catch", Self::GoalieCatch),
        ("penalty", |side| Self::Mode(PlayMode::PenaltySetup(side))),
    ];

    fn mode(self) -> PlayMode {
        match self {
            Self::Mode(mode) => mode,
            Self::GoalieCatch(side) => PlayMode::FreeKick(side),
        }
    }

    fn taker(self) -> Option<Side> {
        self.mode().restart_taker().or(self.mode().shoot_out_taker())
    }

    /// A goal kick lasts until the ball has rolled out of the area.
    fn lets_ball_move(self) -> bool {
        matches!(self.mode(), PlayMode::PlayOn | PlayMode::GoalKick(_))
    }
}

/// A number drawn evenly from between two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Spread {
    least: f64,
    greatest: f64,
}

impl Spread {
    fn draw(self, random: &mut Random) -> f64 {
        self.least + (self.greatest - self.least) * random.random::<f64>()
    }

    fn contains(self, value: f64) -> bool {
        (self.least..=self.greatest).contains(&value)
    }
}

/// A rectangle, in x and y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Area([Spread; 2]);

impl Area {
    fn draw(self, random: &mut Random) -> Vector {
        Vector::new(self.0[0].draw(random), self.0[1].draw(random))
    }

    fn contains(self, point: Vector) -> bool {
        self.0[0].contains(point.x) && self.0[1].contains(point.y)
    }
}

/// How the ball or a player starts.
#[derive(Clone, Copy, Debug, Default)]
struct Placement {
    /// Nothing for the usual place: the restart's spot, or the player's place in the team's shape.
    place: Option<Area>,
    /// Whether `place` is measured from the ball.
    is_by_ball: bool,
    scatter_metres: f64,
    velocity: Area,
    /// Nothing for a player that faces the ball.
    facing_degrees: Option<Spread>,
    stamina_share: Option<Spread>,
    is_unaware: bool,
    /// Nothing for the type that its coach picks.
    type_id: Option<u8>,
}

/// One team's players, in number order. Nothing for one that takes no part.
type Placements = [Option<Placement>; 11];

/// One player of a team, or with no number any of them.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Who {
    side: Side,
    number: Option<u8>,
}

/// Something that happens in play and ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Incident {
    Goal,
    Conceded,
    BallOut,
    Caught,
    Offside,
    Foul,
    Fouled,
    DropBall,
    TimeUp,
    BallLost,
    BallWon,
    Shot,
    ShotAgainst,
}

impl Incident {
    /// These stop play, and so end a run of any drill.
    const STOPPAGES: [(&str, Self); 9] = [
        ("goal", Self::Goal),
        ("conceded", Self::Conceded),
        ("ball_out", Self::BallOut),
        ("caught", Self::Caught),
        ("offside", Self::Offside),
        ("foul", Self::Foul),
        ("fouled", Self::Fouled),
        ("drop_ball", Self::DropBall),
        ("time_up", Self::TimeUp),
    ];
    /// These end a run only where the file lists them.
    const OPTIONAL: [(&str, Self); 4] = [
        ("ball_lost", Self::BallLost),
        ("ball_won", Self::BallWon),
        ("shot", Self::Shot),
        ("shot_against", Self::ShotAgainst),
    ];
}

#[derive(Clone, Debug)]
struct Ending {
    name: String,
    trigger: Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Trigger {
    Incident(Incident),
    /// A player, or else the ball, is in the area.
    Reached(Option<Who>, Area),
    /// One of the drill's questions holds.
    Holds(usize),
}

/// A share of runs that the file holds a team to.
#[derive(Clone, Debug)]
struct Expectation {
    subject: Subject,
    is_minimum: bool,
    share: f64,
    /// The file and line, and what is written there.
    place: String,
    text: String,
}

#[derive(Clone, Debug)]
enum Subject {
    /// Any of the endings with these indices.
    Endings(Vec<usize>),
    Skill(Who, &'static str),
}

impl Drill {
    /// How many runs to play unless told otherwise.
    pub(crate) fn runs(&self) -> u32 {
        self.runs.max(USUAL_RUNS)
    }

    /// The names of all the ways in which a run can end.
    pub(crate) fn outcomes(&self) -> impl Iterator<Item = &str> {
        self.endings.iter().map(|ending| ending.name.as_str())
    }

    pub(crate) fn outcome(&self, run: &Run) -> &str {
        &self.endings[run.ending].name
    }

    /// Whether a run ended as the file wants it to.
    pub(crate) fn is_success(&self, run: &Run) -> bool {
        self.successes.contains(&run.ending)
    }
}

/// As a file's `mode` line has it.
impl fmt::Display for Start {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(side) = self.taker() else { return out.write_str("play_on") };
        let word = Self::SIDED.iter().find(|(_, start)| start(side) == *self).map_or("free_kick", |(word, _)| word);
        write!(out, "{word} {}", if side == US { "us" } else { "them" })
    }
}
