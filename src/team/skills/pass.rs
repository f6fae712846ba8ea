//! Pass: plays the ball to a team-mate, to feet or into space.

use super::inputs::{BEST_RISK, MARGIN, Reading, SHIRTS, edge, risk, shirt};
use super::labels;
use super::settings::LINE;
use super::{Candidate, Declaration, Offers, Situation, Skill};
use crate::soccer::physics::pitch;
use crate::team::prediction::passing::passes;
use crate::team::vocabulary::{Label, Term, Unit, exactly, parameters};

parameters! {
    [Speech]
    CALL_BONUS: Goals 0.0..=0.1, "What a pass gains when its receiver has asked for it";
}

const KINDS: &[Label] = &[
    exactly("To_Feet", 0.0),
    exactly("Into_Space", 1.0),
    exactly("Through", 2.0),
    exactly("Cross", 3.0),
    exactly("Switch", 4.0),
];
/// A pass that its receiver meets this near is to its feet.
const FEET_METRES: f64 = 3.0;
/// A cross goes from beyond this far from the middle to within it, and a switch crosses twice as much.
const WING_METRES: f64 = 12.0;

#[derive(Clone, Default)]
pub(super) struct Pass {
    /// The cycle of the last touch that set up a pass, and that pass's receiver.
    set_up: Option<(u32, u8)>,
}

impl Pass {
    /// The receiver of the pass that the last cycle's touch set up.
    pub(super) fn planned(&self, situation: &Situation) -> Option<u8> {
        self.set_up.filter(|(cycle, _)| cycle + 1 == situation.world.cycle).map(|(_, receiver)| receiver)
    }
}

impl Skill for Pass {
    fn declaration() -> Declaration {
        Declaration::new("Pass", "Plays the ball to a team-mate, to feet or into space")
            .parameters(PARAMETERS)
            .reads(Term::new("Receiver", Unit::OurShirt, SHIRTS, "Who is to get it"), |_, pass| shirt(pass.player))
            .reads(
                Term::new("Receiver_Line", Unit::Count, (0.0, 3.0), "The kind of player who is to get it")
                    .labelled(labels::LINES),
                |situation, pass| pass.player.map_or(f64::NAN, |number| situation.brief.tactics_of(number)[&LINE]),
            )
            .reads(Term::new("Kind", Unit::Name, (0.0, 4.0), "What a coach would call it").labelled(KINDS), kind)
            .finds(risk("Pass_Risk", "The chance that the best pass is lost"), BEST_RISK)
            .finds(
                Term::new("Pass_Gain", Unit::Metres, MARGIN, "How far the best pass takes the ball forward")
                    .labelled(labels::GAIN),
                Reading::Offers(|offers| offers.best().map_or(0.0, |best| best.target.x - best.start.x)),
            )
            .finds(
                edge("Pass_Edge", "Hundredths of a goal by which passing beats every other use of the ball"),
                Reading::Edge,
            )
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        // A team-mate that asks for the ball has seen that it is free, which the passer may not have.
        let caller = offers.request.map(|request| request.sender);
        for mut play in passes(&situation.prediction, self.planned(situation), offers.wants_spread) {
            if play.receiver == caller {
                play.worth += situation.tactics[&CALL_BONUS];
            }
            offers.push(situation.play(play));
        }
    }

    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        Some(Box::new(self.clone()))
    }

    fn remember(&mut self, situation: &Situation, candidate: &Candidate) {
        let is_set_up = candidate.play.is_some_and(|play| play.is_set_up) && situation.world.me.frozen_cycles == 0;
        self.set_up = if is_set_up { candidate.player.map(|receiver| (situation.world.cycle, receiver)) } else { None };
    }
}

fn kind(situation: &Situation, pass: &Candidate) -> f64 {
    let (start, end) = (pass.start, pass.target);
    let is_from_wing = start.y.abs() > WING_METRES;
    let receiver = pass.player.map_or(end, |number| situation.place_of(number));
    if is_from_wing
        && start.x > pitch::PENALTY_AREA_X - WING_METRES
        && pitch::in_far_penalty_area(end, 0.0)
        && end.y.abs() < WING_METRES
    {
        3.0
    } else if end.x > situation.world.offside_line && end.x > start.x + FEET_METRES {
        2.0
    } else if start.y * end.y < 0.0 && (end.y - start.y).abs() > 2.0 * WING_METRES {
        4.0
    } else {
        f64::from(receiver.distance(end) > FEET_METRES)
    }
}
