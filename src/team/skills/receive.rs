//! Receive: runs onto the pass that a team-mate has announced.

use super::{Candidate, Declaration, Intent, Offers, Situation, Skill};
use crate::soccer::geometry::Vector;

/// A request lasts for about the flight of a pass.
const FLIGHT_CYCLES: u64 = 25;
/// A ball slower than this, in metres a cycle, that the passer reaches this soon, is still being set up.
const SET_UP_SPEED: f64 = 1.2;
const SET_UP_CYCLES: f64 = 0.5;
const ONSIDE_METRES: f64 = 0.3;
const TOLERANCE_METRES: f64 = 1.0;

#[derive(Default)]
pub(super) struct Receive;

impl Skill for Receive {
    fn declaration() -> Declaration {
        Declaration {
            request_cycles: FLIGHT_CYCLES,
            ..Declaration::new("Receive", "Runs onto a pass that has been announced")
        }
    }

    fn offer(&self, situation: &Situation, offers: &mut Offers) {
        let world = situation.world;
        if let Some(point) = offers.request.and_then(|request| request.point)
            && world.may_play_ball()
            && !world.has_ball()
            && !world.history.is_marked_offside
        {
            offers.push(situation.run(point, 0.0));
        }
    }

    fn intent(&self, situation: &Situation, candidate: &Candidate) -> Intent {
        let (world, point) = (situation.world, candidate.target);
        // While the passer is still setting the ball up, only its word says where to go.
        if world.race.team_mate.cycles < SET_UP_CYCLES && world.ball.velocity.length() < SET_UP_SPEED {
            let onside = Vector::new(point.x.min(world.offside_line - ONSIDE_METRES), point.y);
            situation.take_place(onside, world.sprint_power(), TOLERANCE_METRES, 0.0)
        } else {
            situation.chase_ball()
        }
    }
}
