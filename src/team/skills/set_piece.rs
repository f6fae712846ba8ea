//! The routine that is under way, as one player understands it. Three skills play it, and the shape defends by it.

use super::matching::best_pairs;
use super::settings::LINE;
use super::shape::Brief;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{PlayMode, Side};
use crate::team::files::routine::{MOST_PARTS, Origin, Part, Place, Restart, Routine, Step};
use crate::team::world::World;

/// More than any run, so that every part is worth filling. Long runs cost extra, so that the last player is soon there.
const PART_WORTH: f64 = 1e5;
/// The earlier of two parts is filled first, if there are too few players.
const RANK_WORTH: f64 = 1e3;
const INSET_METRES: f64 = 0.3;

/// What the taker tells the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) routine: u8,
    /// The ball is on our left, so every y is turned round.
    pub(crate) is_mirrored: bool,
    /// By part, the shirt that plays it; 0 for nobody.
    pub(crate) holders: [u8; MOST_PARTS],
    /// Until the first kick is due. In open play, since the call was first made.
    pub(crate) cycles_to_kick: u8,
}

/// Why a routine is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoutineEnd {
    Finished,
    TimeUp,
    BallLost,
    Stopped,
    NoKick,
    BetterOption,
}

impl RoutineEnd {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Finished => "played to its last step",
            Self::TimeUp => "given up: its time ran out",
            Self::BallLost => "given up: they won the ball",
            Self::Stopped => "given up: the referee stopped play",
            Self::NoKick => "given up: no planned kick was likely enough",
            Self::BetterOption => "given up: something else weighed more than the planned kick",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SetPiece {
    pub(crate) call: Call,
    /// The player's own count of cycles at which the first kick is due, or at which it was taken.
    pub(crate) kick_cycle: u32,
    pub(crate) is_kicked: bool,
    /// Where the ball lay, and the offside line with it.
    pub(crate) ball: Vector,
    pub(crate) line_x: f64,
    /// The steps that this player has taken.
    pub(crate) own_steps: usize,
    /// Why it ended, and in which cycle.
    pub(crate) ending: Option<(RoutineEnd, u32)>,
}

impl SetPiece {
    pub(crate) fn new(call: Call, world: &World) -> Self {
        let kick_cycle = world.cycle + u32::from(call.cycles_to_kick);
        Self {
            call,
            kick_cycle,
            is_kicked: false,
            ball: world.ball.position,
            line_x: world.offside_line,
            own_steps: 0,
            ending: None,
        }
    }

    pub(crate) fn point(&self, place: Place) -> Vector {
        let offset = Vector::new(place.offset.x, if self.call.is_mirrored { -place.offset.y } else { place.offset.y });
        let origin = match place.origin {
            Origin::Pitch => Vector::ZERO,
            Origin::Ball => self.ball,
            Origin::Line => Vector::new(self.line_x, 0.0),
        };
        pitch::clamp(origin + offset, INSET_METRES)
    }

    pub(crate) fn part_of(&self, number: u8) -> Option<usize> {
        self.call.holders.iter().position(|holder| *holder == number)
    }

    /// Cycles since the first kick. Until that is taken they stay below 0, however late it is.
    pub(crate) fn elapsed(&self, world: &World) -> f64 {
        let cycles = f64::from(world.cycle) - f64::from(self.kick_cycle);
        if self.is_kicked { cycles } else { cycles.min(-f64::EPSILON) }
    }
}

/// The restart that is due or under way, and whose it is.
pub(crate) fn restart(world: &World) -> Option<(Restart, Side)> {
    let kind = match world.referee.mode {
        PlayMode::KickOff(_) => Restart::KickOff,
        PlayMode::KickIn(_) => Restart::KickIn,
        PlayMode::CornerKick(_) => Restart::Corner,
        PlayMode::GoalKick(_) => Restart::GoalKick,
        // A goalie that holds the ball may still carry it anywhere.
        _ if world.referee.catcher.is_some() => return None,
        _ => Restart::FreeKick,
    };
    Some((kind, world.referee.restart_side()?))
}

impl Brief {
    /// The routine that is being played or defended by, unless it is over.
    pub(crate) fn under_way(&self) -> Option<(&SetPiece, &Routine)> {
        let piece = self.set_piece.as_ref().filter(|piece| piece.ending.is_none())?;
        Some((piece, self.routines.get(usize::from(piece.call.routine))?))
    }

    /// The routines for this restart, or for open play, each with its place in the list and its worth.
    pub(crate) fn fitting_routines(&self, world: &World, is_ours: bool) -> impl Iterator<Item = (u8, f64)> {
        let in_play = (world.referee.mode == PlayMode::PlayOn).then_some((Restart::OpenPlay, world.side));
        let kind =
            in_play.or(restart(world)).filter(|(_, side)| (*side == world.side) == is_ours).map(|(kind, _)| kind);
        let ball = Vector::new(world.ball.position.x, world.ball.position.y.abs());
        let all = (0..).zip(self.routines.iter().zip(&self.routine_conditions));
        all.filter(move |(_, (routine, holds))| {
            **holds && kind.is_some_and(|kind| routine.applies(kind, is_ours, ball))
        })
        .map(|(index, (routine, _))| (index, routine.worth))
    }

    /// Gives each part that has a place to the outfield player that is best placed for it, by `position`.
    pub(crate) fn cast(&self, world: &World, piece: &mut SetPiece, position: impl Fn(u8) -> Vector) {
        let parts = &self.routines[usize::from(piece.call.routine)].parts;
        let is_free = |number: u8| {
            let is_on_pitch = world.team_mates.get(number).is_some_and(|track| !track.is_sent_off);
            is_on_pitch && number != world.team_mates.goalie && piece.part_of(number).is_none()
        };
        let gain = |rank: usize, part: &Part, number: u8| {
            let line = self.tactics_of(number)[&LINE].round() as usize;
            let place = part.place.filter(|_| is_free(number) && part.lines.get(line) == Some(&true))?;
            Some(PART_WORTH - RANK_WORTH * rank as f64 - position(number).distance_squared(piece.point(place)))
        };
        let gains = std::array::from_fn(|rank| {
            std::array::from_fn(|seat| parts.get(rank).and_then(|part| gain(rank, part, seat as u8 + 1)).unwrap_or(0.0))
        });
        for (holder, seat) in piece.call.holders.iter_mut().zip(best_pairs(&gains)) {
            *holder = seat.map_or(*holder, |seat| seat as u8 + 1);
        }
    }

    /// The step that this player is to take when it next has the ball.
    pub(crate) fn next_step(&self, number: u8) -> Option<&Step> {
        let (piece, routine) = self.under_way()?;
        let part = piece.part_of(number)?;
        routine.steps.iter().filter(|step| step.kicker == part).nth(piece.own_steps)
    }
}
