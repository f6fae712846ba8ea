//! Go_Ball: meets the ball as soon as the player can, or later if it is rolling somewhere better.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct GoBall;

impl Skill for GoBall {
    fn declaration() -> Declaration {
        Declaration::new("Go_Ball", "Intercepts the ball")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if may_chase(situation) {
            offers.push(chase(situation));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        situation.chase_ball()
    }
}

pub(super) fn may_chase(situation: &Situation) -> bool {
    let world = situation.world;
    let is_free = world.referee.is_open_play() || situation.is_restart_taker();
    is_free && world.may_play_ball() && !world.has_ball() && !world.history.is_marked_offside
}

/// The run to where the player would first reach the ball.
pub(super) fn chase(situation: &Situation) -> Candidate {
    let race = &situation.world.race;
    situation.run(race.ball_after(race.own_cycles), 0.0)
}
