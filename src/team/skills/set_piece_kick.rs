//! Set_Piece_Kick: offers the passes and shots that a routine's next step allows, as the ordinary searches find them.

use super::kick_goal::shots;
use super::pass::Pass;
use super::{Candidate, Declaration, Offers, Situation, Skill};
use crate::team::files::routine::Kick;
use crate::team::prediction::Play;
use crate::team::prediction::passing::passes;
use crate::team::vocabulary::parameters;

parameters! {
    [Restarts]
    SET_PIECE_AIM_METRES: Metres 1.0..=15.0, "How near a pass must end to the place that a routine's step names";
}

/// It keeps a pass's memory, for a kick that takes a touch to set up.
#[derive(Clone, Default)]
pub(super) struct SetPieceKick(Pass);

impl Skill for SetPieceKick {
    fn declaration() -> Declaration {
        Declaration::new("Set_Piece_Kick", "Plays a pass or a shot that a routine's next step allows")
            .parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        planned_kicks(situation, self.0.planned(situation))
            .into_iter()
            .for_each(|play| offers.push(situation.play(play)));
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
    let [least_pass_chance, least_shot_chance] = routine.least_chances;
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
    kicks
}
