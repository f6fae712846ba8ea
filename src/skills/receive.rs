//! Receive: runs onto the pass that a team-mate has announced.

use super::Mind;
use crate::geometry::Vector;

impl Mind {
    pub(crate) fn expect_pass(&mut self, point: Vector) {
        self.promised_pass = Some(point);
    }
}

pub(super) fn ready(mind: &Mind) -> bool {
    mind.promised_pass.is_some() && mind.world.may_play_ball() && !mind.world.has_ball() && !mind.is_marked_offside
}

pub(super) fn execute(mind: &mut Mind) {
    let race = &mind.world.race;
    // While the passer is still setting the ball up, only its word says where to go.
    let is_still_at_passer = race.team_mate.cycles < 0.5 && mind.world.ball.velocity.length() < 1.2;
    match mind.promised_pass {
        Some(point) if is_still_at_passer => {
            let onside = Vector::new(point.x.min(mind.world.offside_line - 0.3), point.y);
            mind.take_place(onside, mind.sprint_power(), 1.0, 0.0);
        }
        _ => mind.chase_ball(),
    }
}
