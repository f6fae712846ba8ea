//! Win_Match: the goal that is not ready until the final whistle, and so keeps its needs on the agenda.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct WinMatch;

impl Skill for WinMatch {
    fn declaration() -> Declaration {
        Declaration::new("Win_Match", "Keeps its needs on the agenda until the final whistle")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if situation.is_match_over() {
            offers.push(situation.run(situation.position(), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        situation.face_play()
    }
}
