//! Get_Free: makes for the place near home that the fields favour, and asks for the ball there.

use super::room_fields::{self, ROAM_RADIUS};
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::team::prediction::value::place_value;
use crate::team::steering::Activity;
use crate::team::vocabulary::parameters;

parameters! {
    [GettingFree]
    RETHINK_CYCLES: Cycles 1.0..=30.0, "How long Get_Free keeps a place before it looks for a better one";
    SUPPORT_METRES: Metres 0.0..=120.0, "Get_Free is ready when the ball is this near home";
}

/// The chance that the ball comes this player's way, which makes a better place worth goals.
const SERVED_CHANCE: f64 = 0.3;
/// A player this far beyond the limit hurries back, exactly and facing the ball.
const OFFSIDE_METRES: f64 = 0.3;
const TOLERANCE_METRES: f64 = 0.8;
const SHUFFLE_METRES: f64 = 2.0;
/// A player asks for the ball when it is this near a place whose lane is this open.
const CALLING_METRES: f64 = 2.0;
pub(super) const CALLING_CHANCE: f64 = 0.8;

#[derive(Clone, Default)]
pub(super) struct GetFree {
    /// The place that the player is making for, and the cycle in which it was found.
    chosen: Option<(u32, Candidate)>,
}

impl Skill for GetFree {
    fn declaration() -> Declaration {
        Declaration::new("Get_Free", "Finds room for a pass, and asks for it; its chance is that of the pass")
            .parameters(PARAMETERS)
            .parameters(room_fields::PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, tactics) = (situation.world, situation.tactics);
        let is_near_play = world.race.meeting_point().distance(situation.home()) < tactics[&SUPPORT_METRES];
        if !world.is_attacking || !world.knows_ball() || tactics[&ROAM_RADIUS] <= 0.0 || !is_near_play {
            return;
        }
        match self.recent(situation) {
            Some(kept) => offers.push(Candidate { start: situation.position(), ..kept }),
            None => search(situation, offers),
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let point = situation.legal(situation.onside(candidate.target));
        let is_offside = situation.position().x > situation.brief.onside_limit + OFFSIDE_METRES;
        let (tolerance, shuffle) = if is_offside { (OFFSIDE_METRES, SHUFFLE_METRES) } else { (TOLERANCE_METRES, 0.0) };
        let wants_ball = candidate.chance > CALLING_CHANCE && situation.position().distance(point) < CALLING_METRES;
        Intent { wants_ball, ..situation.take_place(point, situation.positioning_pace(point), tolerance, shuffle) }
    }

    fn duplicate(&self) -> Option<Box<dyn Skill>> {
        Some(Box::new(self.clone()))
    }

    fn remember(&mut self, situation: &Situation, candidate: &Candidate) {
        if self.recent(situation).is_none() {
            self.chosen = Some((situation.world.cycle, *candidate));
        }
    }
}

impl GetFree {
    fn recent(&self, situation: &Situation) -> Option<Candidate> {
        let (cycle, chosen) = self.chosen?;
        (f64::from(situation.world.cycle - cycle) < situation.tactics[&RETHINK_CYCLES]).then_some(chosen)
    }
}

/// The winner is worth 0, so that the skill's priority says how it compares with other skills. The rest are worth less.
fn search(situation: &Situation, offers: &mut Offers) {
    let survey = room_fields::survey(situation);
    let winner @ (_, top) = survey.choose();
    let goals_per_activity = SERVED_CHANCE * place_value(situation.tactics, situation.home());
    let runners_up = offers.wants_spread.then(|| survey.runners_up()).into_iter().flatten();
    for (point, activity) in [winner].into_iter().chain(runners_up) {
        let chance = situation.lane_chance(situation.world.race.meeting_point(), point);
        offers.push(Candidate { chance, ..situation.run(point, goals_per_activity * (activity - top)) });
    }
    offers.activity = Some(Activity::Survey(survey));
}
