//! Call_Set_Piece: the taker of a restart picks a routine, gives out its roles, and fixes the moment of the kick.

use super::set_piece::{Call, SetPiece};
use super::take_restart::{LAST_MOMENT_CYCLES, LOOKING_CYCLES, walk_up};
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::protocol::PlayMode;
use crate::team::files::routine::{MOST_PARTS, MOST_ROUTINES, TAKER};
use crate::team::vocabulary::{Term, Unit, parameters};

parameters! {
    [Restarts]
    SET_PIECE_SPEED: MetresPerCycle 0.3..=1.1, "How fast the taker expects the others to get to their places";
}

/// By this cycle of a restart the contract for it has been awarded, so only one player calls.
const CALLING_CYCLE: u32 = 11;
/// Nobody moves at a kick-off, or bids for a goal kick.
const PROMPT_CALLING_CYCLE: u32 = 3;
/// With the ball this near the middle, a routine can be played to either side.
const MIDDLE_METRES: f64 = 1.0;
/// What it takes to hear a call, turn and stop.
const SETTLING_CYCLES: f64 = 5.0;
/// A routine is not called with less time than this left for it.
const FEWEST_CYCLES: f64 = 10.0;

#[derive(Default)]
pub(super) struct CallSetPiece;

impl Skill for CallSetPiece {
    fn declaration() -> Declaration {
        let routine =
            Term::new("Routine", Unit::Routine, (0.0, MOST_ROUTINES as f64), "The routine, by its file's name");
        let meaning = "Picks a routine for our restart, and tells the others; its target is the first role's place";
        Declaration::new("Call_Set_Piece", meaning)
            .also(&["Set_Piece"])
            .parameters(PARAMETERS)
            .reads(routine, |_, candidate| candidate.call.map_or(f64::NAN, |call| call.routine.into()))
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, brief) = (situation.world, situation.brief);
        let is_prompt = matches!(world.referee.mode, PlayMode::KickOff(_) | PlayMode::GoalKick(_));
        let is_time = world.referee.mode_age >= if is_prompt { PROMPT_CALLING_CYCLE } else { CALLING_CYCLE };
        if !world.is_our_restart()
            || !is_time
            || brief.set_piece.is_some()
            || !world.knows_ball()
            || !situation.is_restart_taker()
        {
            return;
        }
        let y = situation.ball().y;
        for (routine, worth) in brief.fitting_routines(world, true) {
            for is_mirrored in
                [false, true].into_iter().filter(|is_mirrored| y.abs() < MIDDLE_METRES || *is_mirrored == (y < 0.0))
            {
                let call = Call { routine, is_mirrored, holders: [0; MOST_PARTS], cycles_to_kick: 0 };
                plan(situation, call, worth).into_iter().for_each(|candidate| offers.push(candidate));
            }
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        Intent { call: candidate.call, ..walk_up(situation) }
    }
}

/// Fills in who plays which part, and when all will be in place.
fn plan(situation: &Situation, mut call: Call, worth: f64) -> Option<Candidate> {
    let (world, routine) = (situation.world, &situation.brief.routines[usize::from(call.routine)]);
    call.holders[TAKER] = world.number;
    let mut piece = SetPiece::new(call, world);
    // A distant team-mate may have been taken for another, so one whose shirt was not read is taken to be at home.
    let place_of = |number: u8| match world.team_mates.get(number) {
        Some(track) if number != world.number && !track.is_number_sure() => situation.brief.home_of(number),
        _ => situation.place_of(number),
    };
    situation.brief.cast(world, &mut piece, place_of);

    let cycles_for = |metres: f64| metres / situation.tactics[&SET_PIECE_SPEED] + SETTLING_CYCLES;
    let filled = routine.parts.iter().zip(piece.call.holders).filter(|(_, holder)| *holder > 0);
    let waits = filled.filter_map(|(part, holder)| {
        let run_up = part.runs.first().map_or(0.0, |run| (-run.start_cycles).max(0.0));
        Some(cycles_for(place_of(holder).distance(piece.point(part.place?))) + run_up)
    });
    let needed = waits.fold(cycles_for(world.ball_distance()) + f64::from(LOOKING_CYCLES), f64::max);
    let left = f64::from(world.server.drop_ball_time)
        - f64::from(world.referee.mode_age + LAST_MOMENT_CYCLES)
        - routine.patience_cycles;
    piece.call.cycles_to_kick = needed.min(left) as u8;
    let target = routine.parts.iter().find_map(|part| part.place).map_or(situation.ball(), |place| piece.point(place));
    (left >= FEWEST_CYCLES).then(|| Candidate {
        call: Some(piece.call),
        start: situation.ball(),
        ..situation.run(target, worth)
    })
}
