//! Go_Position: returns to the place that the formation gives.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct GoPosition;

impl Skill for GoPosition {
    fn declaration() -> Declaration {
        Declaration::new("Go_Position", "Returns to the formation")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if !situation.is_home() {
            offers.push(situation.run(situation.legal(situation.home()), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        situation.defend_at_home().unwrap_or_else(|| situation.run_to(candidate.target))
    }
}
