//! Go_Position: returns to the place that the formation gives.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

/// A run home goes on to this share of the tolerance, so that the next step of the ball does not start another.
const ARRIVAL_SHARE: f64 = 0.7;

#[derive(Default)]
pub(super) struct GoPosition;

impl Skill for GoPosition {
    fn declaration() -> Declaration {
        Declaration::new("Go_Position", "Returns to the formation")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if !is_home(situation) {
            offers.push(situation.run(situation.legal(situation.home()), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let home = candidate.target;
        Intent::run(home, situation.positioning_pace(home), ARRIVAL_SHARE * situation.place_tolerance())
    }
}

pub(super) fn is_home(situation: &Situation) -> bool {
    situation.position().distance(situation.legal(situation.home())) <= situation.place_tolerance()
}
