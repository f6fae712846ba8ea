//! Look_for_Ball: turns round until the ball shows.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Angle;
use crate::team::world::NEVER;

/// The width of the narrow view.
const SWEEP_DEGREES: f64 = 60.0;

#[derive(Default)]
pub(super) struct LookForBall;

impl Skill for LookForBall {
    fn declaration() -> Declaration {
        Declaration::new("Look_for_Ball", "Turns until the ball shows")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        if !situation.world.knows_ball() {
            offers.push(situation.run(situation.position(), 0.0));
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        let world = situation.world;
        if world.ball.misses == 0 && world.ball.age < NEVER {
            situation.turn_toward(world.ball.position)
        } else {
            situation.turn_to(world.me.motion.pose.heading + Angle::from_degrees(SWEEP_DEGREES))
        }
    }
}
