//! Set_Piece_Run: takes the place that a routine gives this player, and makes its runs on time.

use super::running::ATTACK_RESERVE;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::PlayMode;

/// A call stays on the agenda for longer than any routine lasts.
const CALL_CYCLES: u64 = 320;
const TOLERANCE_METRES: f64 = 0.6;
const SHUFFLE_METRES: f64 = 1.5;
/// A runner that would be offside within this many cycles checks its run.
const BRAKING_CYCLES: f64 = 2.5;
/// A player that is this much slower than it must be to get there in time sprints.
const JOG_SPEED: f64 = 0.45;

#[derive(Default)]
pub(super) struct SetPieceRun;

impl Skill for SetPieceRun {
    fn declaration() -> Declaration {
        let meaning =
            "Takes the place that a routine gives the player, and makes its runs; the taker's call requests it";
        Declaration { request_cycles: CALL_CYCLES, ..Declaration::new("Set_Piece_Run", meaning) }
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if let Some((point, _)) = goal(situation)
            && !situation.world.has_ball()
        {
            offers.push(situation.run(point, 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (world, cycles_in_hand) = (situation.world, goal(situation).map_or(0.0, |(_, cycles)| cycles));
        let is_exempt = matches!(world.referee.mode, PlayMode::GoalKick(_));
        // A run at the line stays at full speed for as long as it can, so that the kick finds it running.
        let soon = situation.position() + (candidate.target - situation.position()).capped(BRAKING_CYCLES);
        let is_clear = cycles_in_hand <= 0.0 && soon.x <= situation.brief.onside_limit;
        let point: Vector =
            situation.legal(if is_exempt || is_clear { candidate.target } else { situation.onside(candidate.target) });
        let is_early = situation.position().distance(point) < JOG_SPEED * cycles_in_hand;
        let power = if is_early { situation.pace(situation.tactics[&ATTACK_RESERVE]) } else { world.sprint_power() };
        situation.take_place(point, power, TOLERANCE_METRES, SHUFFLE_METRES)
    }
}

/// Where the player is to be making for, and the cycles that it has in hand: none once it is on a run.
fn goal(situation: &Situation) -> Option<(Vector, f64)> {
    let (piece, routine) = situation.brief.under_way().filter(|(_, routine)| routine.is_ours)?;
    let (part, elapsed) = (routine.parts.get(piece.part_of(situation.number())?)?, piece.elapsed(situation.world));
    if part.place.is_none() && !piece.is_kicked {
        return None;
    }
    match part.runs.iter().rfind(|run| run.start_cycles <= elapsed) {
        Some(run) => Some((piece.point(run.to), 0.0)),
        // Once the ball is played, a player with no run to make is free to find room.
        None if piece.is_kicked && part.runs.is_empty() && !routine.is_for_open_play() => None,
        None => {
            Some((piece.point(part.place?), part.runs.first().map_or(0.0, |run| run.start_cycles.min(0.0)) - elapsed))
        }
    }
}
