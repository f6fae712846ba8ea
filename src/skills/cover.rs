//! Cover: a defender with nobody to mark moves toward the attackers that its team-mates leave free.
//! The maps find the place, as the multi-robot paper's robots track moving targets.

use super::Mind;
use super::craft::running::{movers, runner};
use super::craft::value::place_value;
use crate::geometry::Vector;
use crate::physics::pitch;

const SENSING_METRES: f64 = 14.0;

pub(super) fn ready(mind: &Mind) -> bool {
    let world = &mind.world;
    let is_spare = !world.is_attacking && mind.duties.mark.is_none() && mind.tactics.cover_radius > 0.0;
    is_spare && world.knows_ball() && world.nearest_opponent_distance(mind.home()) < SENSING_METRES
}

pub(super) fn execute(mind: &mut Mind) {
    let (world, home) = (&mind.world, mind.home());
    let (attackers, attacker_count) = movers(&world.opponents, home, SENSING_METRES);
    let targets = attackers.map(|attacker| {
        let goal_side =
            attacker.position + (pitch::OUR_GOAL - attacker.position).with_length(mind.tactics.mark_far_gap);
        (goal_side, place_value(&mind.tactics, -attacker.position))
    });
    let (kin, kin_count) = movers(&world.team_mates, home, SENSING_METRES);
    let place =
        mind.steering.cover(&runner(world, mind.has_two_leg_dash), &targets[..attacker_count], &kin[..kin_count]);
    let shift = (place.unwrap_or(home) - home).capped(mind.tactics.cover_radius);
    let point = mind.legal(home + Vector::new(shift.x.min(mind.tactics.mark_step_up), shift.y));
    mind.take_place(point, mind.positioning_pace(point), mind.place_tolerance(), 0.0);
}
