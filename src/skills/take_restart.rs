//! Take_Restart: walks up to a dead ball, stands behind it and looks round. The kick itself is a pass or a shot.

use super::Mind;
use crate::geometry::{Angle, Vector};
use crate::physics::pitch;
use crate::protocol::{BodyCommand, PlayMode};

/// However little is ready, the ball is played this many cycles before the referee would drop it.
const LAST_MOMENT_CYCLES: u32 = 15;

impl Mind {
    /// What it would cost the team for `number`, standing at `position`, to take the restart.
    pub(crate) fn restart_cost(&self, number: u8, position: Vector) -> f64 {
        let ball = self.world.ball.position;
        0.5 * position.distance(ball)
            + self.home_of(number).distance(ball)
            + self.line_up.tactics(number).restart_reluctance
    }

    /// Who takes our restart: the holder of the contract if there is one, and else the best placed.
    pub(crate) fn restart_taker(&self) -> Option<u8> {
        let world = &self.world;
        if world.referee.restart_side() != Some(world.side) {
            return None;
        }
        let has_goalie = world.team_mates.get(world.team_mates.goalie).is_some_and(|track| !track.is_sent_off);
        if has_goalie && (world.referee.catcher.is_some() || matches!(world.referee.mode, PlayMode::GoalKick(_))) {
            return Some(world.team_mates.goalie);
        }
        let others =
            world.team_mates.known().filter(|track| track.age < 15).map(|track| (track.number, track.position));
        let costs = others
            .chain([(world.number, world.me.position())])
            .map(|(number, at)| (self.restart_cost(number, at), number));
        self.restart_award.or(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, number)| number))
    }

    pub(crate) fn is_restart_taker(&self) -> bool {
        let world = &self.world;
        // If the chosen taker has not turned up, whoever is nearest steps in.
        let is_overdue = world.is_our_restart() && world.referee.mode_age > 55 && world.referee.catcher.is_none();
        let is_nearest = world.race.own_cycles <= world.race.team_mate.cycles;
        (is_overdue && is_nearest) || self.restart_taker() == Some(world.number)
    }
}

pub(super) fn ready(mind: &Mind) -> bool {
    let world = &mind.world;
    if !world.knows_ball() || !mind.is_restart_taker() {
        return false;
    }
    // A goal kick stays in force until the ball has left the area.
    if matches!(world.referee.mode, PlayMode::GoalKick(_)) && world.referee.barred_taker().is_some() {
        return false;
    }
    let age = world.referee.mode_age;
    let is_last_moment = i64::from(age + LAST_MOMENT_CYCLES) >= i64::from(world.server.drop_ball_time);
    let has_good_kick = mind.options.passes.first().is_some_and(|pass| pass.chance > 0.85);
    let waited = f64::from(age) / mind.tactics.restart_wait_cycles.max(1.0);
    let has_looked = f64::from(mind.cycles_on_ball) > 8.0 && waited > if has_good_kick { 1.0 } else { 2.5 };
    !(world.has_ball() && (is_last_moment || has_looked))
}

pub(super) fn execute(mind: &mut Mind) {
    let world = &mind.world;
    let ball = world.ball.position;
    let into_play = (Vector::new((ball.x + 15.0).min(40.0), 0.4 * ball.y) - ball).with_length(1.0);
    if world.referee.catcher == Some(world.side) {
        return carry(mind);
    }
    let stand = ball - into_play * 0.6;
    let position = world.me.position();
    let is_late = i64::from(world.referee.mode_age + 2 * LAST_MOMENT_CYCLES) >= i64::from(world.server.drop_ball_time);
    if position.distance(stand) < 0.3 || (is_late && world.has_ball()) {
        let sweep = if world.cycle % 8 < 4 && world.referee.mode_age < 12 { 50.0 } else { 0.0 };
        return mind.turn_to(into_play.direction() + Angle::from_degrees(sweep));
    }
    // The way to the spot behind the ball leads round it.
    let is_blocked = !is_late && ball.nearest_on_segment(position, stand).distance(ball) < 0.45;
    let side = into_play.perpendicular() * 0.9_f64.copysign(into_play.cross(position - ball));
    let point = if is_blocked { ball + side - into_play * 0.3 } else { stand };
    let is_pressed = position.distance(ball)
        > 0.4 * (f64::from(world.server.drop_ball_time) - f64::from(world.referee.mode_age) - 25.0);
    let power = if is_pressed { mind.sprint_power() } else { mind.pace(mind.tactics.attack_reserve) };
    mind.take_place(point, power, 0.1, 2.0);
}

/// The goalie waits with the ball in its hands, then steps to the freer side of its area.
fn carry(mind: &mut Mind) {
    let world = &mind.world;
    let step_cycle = (mind.tactics.restart_wait_cycles as u32).saturating_sub(8).max(3);
    if world.referee.mode_age == step_cycle && world.server.goalie_max_moves != 0 {
        let spots = [-13.0, 0.0, 13.0].map(|y| Vector::new(-pitch::PENALTY_AREA_X - 2.5, y));
        let room = |spot: &Vector| world.nearest_opponent_distance(*spot + Vector::new(6.0, 0.0));
        mind.command = spots.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).map(BodyCommand::Move);
    } else {
        mind.turn_to(Angle::ZERO);
    }
}
