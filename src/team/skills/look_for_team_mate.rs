//! Look_for_Team_mate: turns toward the team-mate that has gone longest unseen.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};

#[derive(Default)]
pub(super) struct LookForTeamMate;

impl Skill for LookForTeamMate {
    fn declaration() -> Declaration {
        Declaration::new("Look_for_Team_mate", "Turns toward the team-mate longest unseen")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        offers.push(situation.run(situation.position(), 0.0));
    }

    fn intent(&self, situation: &Situation, _: &Candidate) -> Intent {
        let world = situation.world;
        let others = world.team_mates.tracks.iter().filter(|track| track.number != world.number && !track.is_lost);
        let place = others
            .max_by_key(|track| track.age)
            .map(|track| if track.is_known() { track.position } else { situation.brief.home_of(track.number) });
        situation.turn_toward(place.unwrap_or(world.ball.position))
    }
}
