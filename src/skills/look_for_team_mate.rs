//! Look_for_Team_mate: turns toward the team-mate that has gone longest unseen.

use super::Mind;

pub(super) fn ready(_: &Mind) -> bool {
    true
}

pub(super) fn execute(mind: &mut Mind) {
    let others =
        mind.world.team_mates.tracks.iter().filter(|track| track.number != mind.world.number && !track.is_lost);
    let place = others
        .max_by_key(|track| track.age)
        .map(|track| if track.is_known() { track.position } else { mind.home_of(track.number) });
    mind.turn_toward(place.unwrap_or(mind.world.ball.position));
}
