//! Set_Piece_Kick: offers the passes and shots that a routine's next step allows.

use super::hold::held;
use super::kick_goal::shots;
use super::pass::Pass;
use super::situation::PASS_SPEED;
use super::{Candidate, Declaration, Offers, Situation, Skill};
use crate::soccer::physics::pitch;
use crate::team::files::routine::Kick;
use crate::team::prediction::Play;
use crate::team::prediction::aiming::aimed_pass;
use crate::team::prediction::passing::passes;
use crate::team::vocabulary::parameters;

parameters! {
    [Restarts]
    SET_PIECE_AIM_METRES: Metres 1.0..=15.0, "How near a pass must end to the place that a routine's step or an order names";
}

/// No other use of the ball is worth a whole goal more.
const COMPULSORY_GOALS: f64 = 1.0;

/// It keeps a pass's memory, for a kick that takes a touch to set up.
#[derive(Clone, Default)]
pub(super) struct SetPieceKick(Pass);

impl Skill for SetPieceKick {
    fn declaration() -> Declaration {
        Declaration::new("Set_Piece_Kick", "Plays a pass or a shot that a routine's next step allows")
            .parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let mut plays = planned_kicks(situation, self.0.planned(situation));
        let is_compulsory = situation.brief.next_step(situation.number()).is_some_and(|step| step.is_compulsory);
        if is_compulsory && plays.is_empty() {
            plays.extend(held(situation));
        }
        let bonus = if is_compulsory { COMPULSORY_GOALS } else { 0.0 };
        plays.into_iter().for_each(|play| offers.push(situation.play(Play { worth: play.worth + bonus, ..play })));
    }

    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        Some(Box::new(self.clone()))
    }

    fn remember(&mut self, situation: &Situation, candidate: &Candidate) {
        self.0.remember(situation, candidate);
    }
}

/// `planned` is the receiver of a pass that the last touch set up.
pub(super) fn planned_kicks(situation: &Situation, planned: Option<u8>) -> Vec<Play> {
    let step = if situation.world.has_ball() { situation.brief.next_step(situation.number()) } else { None };
    let (Some(step), Some((piece, routine))) = (step, situation.brief.under_way()) else { return Vec::new() };
    if piece.is_kicked && piece.elapsed(situation.world) < step.earliest_cycles {
        return Vec::new();
    }
    let [least_pass_chance, least_shot_chance] = if step.is_compulsory { [0.0; 2] } else { routine.least_chances };
    let is_allowed = |pass: &Play, kick: &Kick| match *kick {
        Kick::Pass(part, place) => {
            let is_on_target =
                |place| piece.point(place).distance(pass.point) < situation.tactics[&SET_PIECE_AIM_METRES];
            pass.receiver == Some(piece.call.holders[part]) && place.is_none_or(is_on_target)
        }
        Kick::Shot => false,
    };
    let mut kicks = passes(&situation.prediction, planned, true);
    kicks.retain(|pass| pass.chance >= least_pass_chance && step.kicks.iter().any(|kick| is_allowed(pass, kick)));
    if step.kicks.contains(&Kick::Shot) {
        kicks.extend(shots(situation, false).filter(|shot| shot.chance >= least_shot_chance));
    }
    // The searches find only likely kicks, and only passes that a team-mate is sure to meet.
    let aimed = |kick: &Kick| match *kick {
        Kick::Pass(part, place) if place.is_some() || least_pass_chance == 0.0 => {
            let (receiver, elapsed) = (piece.call.holders[part], piece.elapsed(situation.world));
            let run = routine.parts[part].runs.iter().rfind(|run| run.start_cycles <= elapsed);
            let place = place.or(run.map(|run| run.to)).map(|place| piece.point(place));
            let target = place.unwrap_or_else(|| situation.place_of(receiver));
            aimed_pass(&situation.prediction, receiver, target, planned).filter(|pass| pass.chance >= least_pass_chance)
        }
        Kick::Shot if step.is_compulsory => situation.kick(pitch::THEIR_GOAL, PASS_SPEED)?.play,
        _ => None,
    };
    if kicks.is_empty() {
        kicks.extend(step.kicks.iter().filter_map(aimed));
    }
    kicks
}
