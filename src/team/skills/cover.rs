//! Cover: a player with nobody to mark stands in the dangerous passing lanes that its team-mates leave open.
//! The maps find the place, as the multi-robot paper's robots share out moving targets.

use super::lane_fields::{self, COVER_RADIUS};
use super::learned_fields::PostKind;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::team::steering::Activity;

/// With no opponent this near home, there is nothing to cover.
const SENSING_METRES: f64 = 14.0;

#[derive(Default)]
pub(super) struct Cover;

impl Skill for Cover {
    fn declaration() -> Declaration {
        Declaration::new("Cover", "Stands in the passing lanes that no team-mate cuts")
            .parameters(lane_fields::PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, tactics) = (situation.world, situation.tactics);
        let is_spare = !world.is_attacking && situation.duties.mark.is_none() && tactics[&COVER_RADIUS] > 0.0;
        if is_spare && world.knows_ball() && world.nearest_opponent_distance(situation.home()) < SENSING_METRES {
            let survey = lane_fields::survey(situation);
            offers.push(situation.run(survey.choose().0, 0.0));
            offers.activity = Some(Activity::Survey(survey));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        situation.defend(PostKind::Cover, candidate.target, |point| situation.go_to(point))
    }
}
