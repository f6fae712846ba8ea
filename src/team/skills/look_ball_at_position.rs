//! Look_Ball_at_Position: stays in place and keeps the ball in view.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct LookBallAtPosition;

impl Skill for LookBallAtPosition {
    fn declaration() -> Declaration {
        Declaration::new("Look_Ball_at_Position", "Waits in place, facing the play").also(&["Keep_Looking_at_Ball"])
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if situation.knows_ball() && situation.is_home() {
            offers.push(situation.run(situation.position(), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        situation.defend_at_home().unwrap_or_else(|| situation.face_play())
    }
}
