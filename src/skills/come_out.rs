//! Come_Out: leaves the goal for a ball nearby, and catches it if the laws allow.

use super::{Mind, catch, go_ball};

pub(super) fn ready(mind: &Mind) -> bool {
    let world = &mind.world;
    let (race, metres) = (&world.race, mind.tactics.come_out_metres);
    let is_coming = race.own_cycles < race.opponent.cycles
        && race.ball_after(race.own_cycles).distance(world.me.position()) < metres;
    let is_near = world.ball_distance() < metres || is_coming || mind.is_goal_bound();
    catch::ready(mind) || (is_near && go_ball::ready(mind))
}

pub(super) fn execute(mind: &mut Mind) {
    if catch::ready(mind) { catch::execute(mind) } else { mind.chase_ball() }
}
