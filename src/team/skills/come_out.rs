//! Come_Out: leaves the goal for a ball nearby, and catches it if the laws allow.

use super::catch::catching;
use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::team::vocabulary::parameters;

parameters! {
    [KeepingGoal]
    COME_OUT_METRES: Metres 0.0..=60.0, "Come_Out is ready for a ball within this distance, or one that it would be first to there";
}

#[derive(Default)]
pub(super) struct ComeOut;

impl Skill for ComeOut {
    fn declaration() -> Declaration {
        Declaration::new("Come_Out", "Leaves the goal for the ball, and catches it if that is legal")
            .also(&["Get_Out", "GO"])
            .parameters(PARAMETERS)
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, metres) = (situation.world, situation.tactics[&COME_OUT_METRES]);
        let chase = situation.run(world.race.ball_after(world.race.own_cycles), 0.0);
        let is_coming =
            world.race.own_cycles < world.race.opponent.cycles && chase.target.distance(chase.start) < metres;
        let is_near = world.ball_distance() < metres || is_coming || world.is_goal_bound();
        if catching(world).is_some() || (is_near && situation.interception().is_some()) {
            offers.push(chase);
        }
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        catching(situation.world).map_or_else(|| situation.chase_ball(), Intent::from)
    }
}
