//! Go_Ball: meets the ball as soon as the player can, or later if it is rolling somewhere better.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct GoBall;

impl Skill for GoBall {
    fn declaration() -> Declaration {
        Declaration::new("Go_Ball", "Intercepts the ball")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if let Some(run) = situation.interception() {
            offers.push(run);
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        situation.chase_ball()
    }
}
