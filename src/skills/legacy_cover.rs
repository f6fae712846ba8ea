//! Cover: a defender with nobody to mark moves toward the attackers that its team-mates leave free.
//! The maps find the place, as the multi-robot paper's robots track moving targets.

use super::mark::{MARK_FAR_GAP, MARK_STEP_UP};
use super::running::{movers, runner};
use super::{Declaration, Offers, Situation, Skill};
use crate::geometry::Vector;
use crate::physics::pitch;
use crate::prediction::value::place_value;
use arrayvec::ArrayVec;

use super::lane_fields::COVER_RADIUS;
const SENSING_METRES: f64 = 14.0;

#[derive(Default)]
pub(super) struct Cover;

impl Skill for Cover {
    fn declaration() -> Declaration {
        Declaration::new("Cover", "Moves toward the attackers that nobody marks")
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let (world, tactics, home) = (situation.world, situation.tactics, situation.home());
        let is_spare = !world.is_attacking && situation.duties.mark.is_none() && tactics[&COVER_RADIUS] > 0.0;
        if !is_spare || !world.knows_ball() || world.nearest_opponent_distance(home) >= SENSING_METRES {
            return;
        }
        let attackers = movers(&world.opponents, home, SENSING_METRES).into_iter().map(|attacker| attacker.position);
        let goal_side = |attacker: Vector| attacker + (pitch::OUR_GOAL - attacker).with_length(tactics[&MARK_FAR_GAP]);
        let targets: ArrayVec<_, 11> =
            attackers.map(|attacker| (goal_side(attacker), place_value(tactics, -attacker))).collect();
        let (place, fields) =
            situation.maps.cover(&runner(world), &targets, &movers(&world.team_mates, home, SENSING_METRES));
        let shift = (place.unwrap_or(home) - home).capped(tactics[&COVER_RADIUS]);
        offers.push(situation.run(home + Vector::new(shift.x.min(tactics[&MARK_STEP_UP]), shift.y), 0.0));
        let _ = fields;
    }
}
