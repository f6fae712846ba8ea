//! Mark: stands goal-side of the opponent that the team's plan gives to this player.

use super::Mind;

pub(super) fn ready(mind: &Mind) -> bool {
    mind.duties.mark.is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    let Some(mark) = mind.duties.mark else { return };
    let point = mind.legal(mark.point);
    let is_near_play = mind.world.ball_distance() < 25.0;
    let power = mind.positioning_pace(point).max(if is_near_play { mind.pace(mind.tactics.mark_reserve) } else { 0.0 });
    let tolerance = 0.3 + 0.5 * mind.tactics.place_slack * mind.world.ball_distance();
    mind.take_place(point, power, tolerance, 1.5);
    mind.watched_opponent = Some(mark.opponent);
}
