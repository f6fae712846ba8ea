//! Keeps track of a set piece: takes in the call, notes the kicks, and sees when it is over.

use super::judge::Judge;
use super::thought::Decision;
use crate::soccer::protocol::PlayMode;
use crate::team::files::DECISIVE_STRENGTH;
use crate::team::files::routine::{MOST_PARTS, Routine, TAKER};
use crate::team::skills::SET_PIECE_KICK;
use crate::team::skills::set_piece::{Call, RoutineEnd, SetPiece, restart};
use crate::team::skills::shape::Brief;
use crate::team::world::World;

/// A routine that is over is remembered this long, so that a trace can say why.
const MEMORY_CYCLES: u32 = 10;
/// A kick faster than this, in metres a cycle, is no dribble.
const RELEASING_SPEED: f64 = 1.6;
/// The ball takes this long to leave the taker.
const LEAVING_CYCLES: f64 = 2.0;
/// A player further off than this share of a voice's range may not hear the taker.
const EARSHOT_SHARE: f64 = 0.9;
/// With this little time to the kick, news of the opponents is worth more than the call.
const LAST_RELAY_CYCLES: u8 = 20;
/// In open play, all who have heard a call pass it on for this long.
const OPEN_PLAY_RELAY_CYCLES: u32 = 5;

/// Call it once a cycle, when the formation's places have been set.
pub(super) fn follow(brief: &mut Brief, judge: &mut Judge) {
    let world = judge.world;
    let due = if world.referee.barred_taker().is_none() { restart(world) } else { None };
    if let Some(piece) = brief.set_piece.filter(|piece| piece.ending.is_none()) {
        brief.set_piece = Some(advanced(piece, brief, world, due.map(|(_, side)| side == world.side)));
    }
    brief.set_piece.take_if(|piece| {
        let is_forgotten = |(_, cycle): (RoutineEnd, u32)| {
            if due.is_some() { piece.is_kicked } else { world.cycle > cycle + MEMORY_CYCLES }
        };
        piece.ending.is_some_and(is_forgotten) && world.referee.mode_age > LEAVING_CYCLES as u32
    });
    let may_call = world.referee.mode == PlayMode::PlayOn
        && brief.set_piece.is_none()
        && world.has_ball()
        && brief.routines.iter().any(Routine::is_for_open_play);
    if due.is_some() || may_call {
        for (index, condition) in judge.playbook(world.number).routine_conditions.iter().enumerate() {
            brief.routine_conditions[index] = judge.early_strength(condition, world.number, brief) >= DECISIVE_STRENGTH;
        }
    }
    if may_call {
        brief.set_piece = call_in_open_play(brief, world);
    }
    if due.is_some_and(|(_, side)| side != world.side) {
        brief.set_piece = defence(brief, world);
    }
}

/// `due` says whether the restart that has yet to be taken is ours, if there is one.
fn advanced(mut piece: SetPiece, brief: &Brief, world: &World, due: Option<bool>) -> SetPiece {
    let routine = &brief.routines[usize::from(piece.call.routine)];
    let is_in_play = world.referee.mode == PlayMode::PlayOn || (due.is_none() && world.is_our_restart());
    // The referee's word that the ball is in play comes a cycle after the kick.
    if piece.is_kicked && due.is_some() && piece.elapsed(world) <= LEAVING_CYCLES {
        return piece;
    } else if !piece.is_kicked && due == Some(routine.is_ours) {
        (piece.ball, piece.line_x) = (world.ball.position, world.offside_line);
        return piece;
    } else if !piece.is_kicked && is_in_play {
        (piece.is_kicked, piece.kick_cycle) = (true, world.cycle.saturating_sub(1));
    }
    let has_step =
        |number| piece.part_of(number).is_some_and(|part| routine.steps.iter().any(|step| step.kicker == part));
    let has_arrived = piece.elapsed(world) > LEAVING_CYCLES && world.race.our_cycles() < 1.0;
    let is_out_of_steps = !(routine.is_for_open_play() && routine.steps.is_empty())
        && (!has_step(world.first_of_us()) || (world.has_ball() && brief.next_step(world.number).is_none()));
    let ending = if !is_in_play {
        Some(RoutineEnd::Stopped)
    } else if piece.elapsed(world) > routine.cycles {
        Some(if routine.is_ours { RoutineEnd::TimeUp } else { RoutineEnd::Finished })
    } else if routine.is_ours && !world.is_attacking && world.race.opponent.cycles < 1.0 {
        Some(RoutineEnd::BallLost)
    } else {
        (has_arrived && is_out_of_steps && (routine.is_ours || world.is_attacking)).then_some(RoutineEnd::Finished)
    };
    SetPiece { ending: ending.map(|ending| (ending, world.cycle)), ..piece }
}

/// The routine that is worth most here, with no part given out yet.
fn worthiest(brief: &Brief, world: &World, is_ours: bool) -> Option<Call> {
    let (routine, _) =
        brief.fitting_routines(world, is_ours).reduce(|best, next| if next.1 > best.1 { next } else { best })?;
    Some(Call { routine, is_mirrored: world.ball.position.y < 0.0, holders: [0; MOST_PARTS], cycles_to_kick: 0 })
}

/// Whoever has the ball is the taker, and the routine's clock starts at once.
fn call_in_open_play(brief: &Brief, world: &World) -> Option<SetPiece> {
    let mut piece = SetPiece { is_kicked: true, ..SetPiece::new(worthiest(brief, world, true)?, world) };
    piece.call.holders[TAKER] = world.number;
    brief.cast(world, &mut piece, |number| brief.place_of(world, number));
    Some(piece)
}

/// At their restart nobody calls. Each player gives out the parts from the formation's places, which all know alike.
fn defence(brief: &Brief, world: &World) -> Option<SetPiece> {
    if !world.knows_ball() {
        return None;
    }
    let mut piece = SetPiece::new(worthiest(brief, world, false)?, world);
    // In defence, the line is our own: the deepest outfield place.
    let outfield = (1..=11).filter(|number| *number != world.team_mates.goalie);
    piece.line_x = outfield.map(|number| brief.home_of(number).x).fold(0.0, f64::min);
    brief.cast(world, &mut piece, |number| brief.home_of(number));
    Some(piece)
}

/// Takes in a taker's call, which it repeats until the kick.
pub(super) fn hear(brief: &mut Brief, world: &World, call: Call) {
    let Some(routine) = brief.routines.get(usize::from(call.routine)).filter(|routine| routine.is_ours) else { return };
    if routine.is_for_open_play() {
        let is_news = brief.set_piece.is_none_or(|piece| piece.call.holders != call.holders);
        if is_news && world.referee.mode == PlayMode::PlayOn {
            let kick_cycle = world.cycle.saturating_sub(call.cycles_to_kick.into());
            brief.set_piece = Some(SetPiece { is_kicked: true, kick_cycle, ..SetPiece::new(call, world) });
        }
        return;
    }
    // Of two who both think that they are the taker, the lower number is followed.
    let outranks = brief.under_way().is_none_or(|(piece, _)| call.holders[TAKER] <= piece.call.holders[TAKER]);
    if outranks && world.is_our_restart() {
        brief.set_piece = Some(SetPiece::new(call, world));
    }
}

/// Notes what the player's own decision does to the routine. `had_plan` says whether a planned kick was on offer.
pub(super) fn note(brief: &mut Brief, world: &World, decision: &Decision, had_plan: bool) {
    if let Some(call) = decision.intent.call {
        brief.set_piece = Some(SetPiece::new(call, world));
    }
    let (has_step, is_planned) =
        (brief.next_step(world.number).is_some(), decision.choice.is_some_and(|(skill, _)| skill == SET_PIECE_KICK));
    // A touch that keeps the ball leaves the step still to be taken.
    let play = decision.intent.play.filter(|play| {
        !play.is_set_up
            && (play.receiver.is_some() || world.is_our_restart() || play.ball_step.length() > RELEASING_SPEED)
    });
    let (Some(piece), Some(play), true) = (&mut brief.set_piece, play, has_step) else { return };
    piece.own_steps += 1;
    if !std::mem::replace(&mut piece.is_kicked, true) {
        piece.kick_cycle = world.cycle;
    }
    piece.ending = match (is_planned, had_plan) {
        (true, _) => play.receiver.is_none().then_some(RoutineEnd::Finished),
        (false, true) => Some(RoutineEnd::BetterOption),
        (false, false) => Some(RoutineEnd::NoKick),
    }
    .map(|ending| (ending, world.cycle));
}

/// What the taker says while it waits. The others pass it on while somebody with a part is out of the taker's earshot.
pub(super) fn call_to_repeat(brief: &Brief, world: &World) -> Option<Call> {
    let (piece, routine) = brief.under_way()?;
    // It is heard a cycle after it is said.
    if routine.is_for_open_play() {
        let age = world.cycle + 1 - piece.kick_cycle;
        return (age <= OPEN_PLAY_RELAY_CYCLES).then_some(Call { cycles_to_kick: age as u8, ..piece.call });
    }
    let cycles_to_kick = piece.kick_cycle.saturating_sub(world.cycle + 1) as u8;
    let is_out_of_earshot = |number: &u8| {
        let place = brief.place_of(world, *number);
        place.distance(piece.ball) > EARSHOT_SHARE * world.server.audio_cut_dist
    };
    let mut holders = piece.call.holders.iter().filter(|number| **number > 0);
    let is_speaker = piece.call.holders[TAKER] == world.number
        || (cycles_to_kick > LAST_RELAY_CYCLES && holders.any(is_out_of_earshot));
    (routine.is_ours && !piece.is_kicked && is_speaker).then_some(Call { cycles_to_kick, ..piece.call })
}
