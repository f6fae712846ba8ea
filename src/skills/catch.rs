//! Catch: the goalie takes the ball in its hands, unless that would be a back pass.

use super::Mind;
use crate::geometry::Angle;
use crate::physics::pitch;
use crate::protocol::BodyCommand;

impl Mind {
    /// Whether this player could legally catch the ball, were it in reach inside the area.
    pub(crate) fn may_catch(&self) -> bool {
        let world = &self.world;
        let is_banned = world
            .last_catch_cycle
            .is_some_and(|cycle| i64::from(world.cycle - cycle) <= i64::from(world.server.catch_ban_cycle));
        // A free kick against us is better than a goal.
        let is_last_resort = self.is_goal_bound() && world.ball.velocity.length() > 1.5;
        let is_defending = world.referee.mode.shoot_out_taker().map(|taker| taker != world.side);
        world.is_goalie
            && world.referee.is_open_play()
            && !is_banned
            && is_defending.unwrap_or(!world.we_kicked_last || is_last_resort)
    }

    /// Whether the ball, left alone, rolls into our goal or just wide of it.
    pub(crate) fn is_goal_bound(&self) -> bool {
        let ball = &self.world.ball;
        let share = (-pitch::HALF_LENGTH - ball.position.x) / ball.velocity.x.min(-1e-6);
        let crossing = ball.position.y + share * ball.velocity.y;
        share * (1.0 - self.world.server.ball_decay) < 1.0 && crossing.abs() < self.world.server.goal_width / 2.0 + 1.0
    }
}

/// The direction that puts the ball deepest inside the catching rectangle, if any does.
fn direction(mind: &Mind) -> Option<Angle> {
    let world = &mind.world;
    let (server, kind) = (&world.server, &world.athlete().kind);
    let is_near = world.ball.age == 0 && world.ball_distance() < kind.longest_catch_reach(server) + 0.05;
    if !is_near || !mind.may_catch() || !pitch::in_far_penalty_area(-world.ball.position, 0.15) {
        return None;
    }
    let ball = world.me.motion.pose.to_body(world.ball.position);
    // The doubtful end of the reach is used only when there will be no better chance.
    let is_last_chance = mind.is_goal_bound() || world.race.opponent.cycles < 2.0;
    let stretch = if is_last_chance { kind.catchable_area_l_stretch } else { 2.0 - kind.catchable_area_l_stretch };
    let depth = |direction: &Angle| {
        let turned = ball.rotated(-*direction);
        (server.catchable_area_l * stretch - turned.x).min(turned.x).min(server.catchable_area_w / 2.0 - turned.y.abs())
    };
    let directions = (-45..=45).map(|step| Angle::from_degrees(f64::from(step) / 45.0 * server.max_catch_angle));
    directions
        .max_by(|a, b| depth(a).total_cmp(&depth(b)))
        .filter(|best| depth(best) > if is_last_chance { -0.01 } else { 0.05 })
}

pub(super) fn ready(mind: &Mind) -> bool {
    direction(mind).is_some()
}

pub(super) fn execute(mind: &mut Mind) {
    mind.command = direction(mind).map(|direction| BodyCommand::Catch { direction });
}
