//! What the player's own body can do now, and what the laws let its hands do.

use super::World;
use crate::soccer::geometry::Angle;
use crate::soccer::physics::body::{Motion, moment_for};
use crate::soccer::physics::pitch;
use crate::soccer::protocol::BodyCommand;

/// This near a break, stamina is of no further use.
const LAST_SPURT_CYCLES: f64 = 60.0;
/// Stamina kept above the level at which recovery is harmed.
const STAMINA_MARGIN: f64 = 20.0;
const LEAST_POWER: f64 = 20.0;
/// A team-mate's ball that heads for goal faster than this, in metres a cycle, is caught even so.
const LAST_RESORT_SPEED: f64 = 1.5;
/// A goalie has time to use its feet if no opponent gets to the ball this soon.
const UNCHALLENGED_CYCLES: f64 = 1.0;
/// A ball that would miss by less than this may still go in.
const NEAR_MISS_METRES: f64 = 1.0;

impl World {
    /// The player's pose and velocity a cycle after `motion`, if it sends `command`.
    pub(crate) fn after(&self, motion: Motion, command: BodyCommand) -> Motion {
        let (server, kind) = (&self.server, &self.athlete().kind);
        motion.after(server, kind, command.stride(server, kind, &self.me.fitness, motion))
    }

    /// The command that turns it by `angle`, or as far as it can in `motion`.
    pub(crate) fn turn(&self, motion: Motion, angle: Angle) -> BodyCommand {
        BodyCommand::Turn { moment: moment_for(&self.server, &self.athlete().kind, angle, motion.velocity.length()) }
    }

    /// The most power that does no lasting harm to recovery.
    pub(crate) fn sprint_power(&self) -> f64 {
        let (server, fitness) = (&self.server, self.me.fitness);
        let is_nothing_to_save = fitness.capacity == 0.0 || self.cycles_to_refill() < LAST_SPURT_CYCLES;
        let floor = if is_nothing_to_save { 0.0 } else { server.recover_dec_thr * server.stamina_max + STAMINA_MARGIN };
        (fitness.stamina - floor).max(LEAST_POWER).min(server.max_dash_power)
    }

    /// Whether this player could legally catch the ball, were it in reach inside the area.
    pub(crate) fn may_catch(&self) -> bool {
        let is_banned = self
            .last_catch_cycle
            .is_some_and(|cycle| i64::from(self.cycle - cycle) <= i64::from(self.server.catch_ban_cycle));
        // A free kick against us is better than a goal.
        let is_last_resort = self.is_goal_bound() && self.ball.velocity.length() > LAST_RESORT_SPEED;
        // A ball that came out of a duel may be a team-mate's, so the feet are used if they can reach it.
        let feet_will_do = self.can_pass && self.has_ball() && self.race.opponent.cycles > UNCHALLENGED_CYCLES;
        let is_doubtful = self.last_touch.may_be_our_tackle && feet_will_do;
        let is_defending = self.referee.mode.shoot_out_taker().map(|taker| taker != self.side);
        self.is_goalie
            && self.referee.is_open_play()
            && !is_banned
            && is_defending.unwrap_or(!(self.last_touch.is_ours || is_doubtful) || is_last_resort)
    }

    /// Whether the ball, left alone, rolls into our goal or just wide of it.
    pub(crate) fn is_goal_bound(&self) -> bool {
        let ball = &self.ball;
        let share = (-pitch::HALF_LENGTH - ball.position.x) / ball.velocity.x.min(-1e-6);
        let crossing = ball.position.y + share * ball.velocity.y;
        share * (1.0 - self.server.ball_decay) < 1.0 && crossing.abs() < self.server.goal_width / 2.0 + NEAR_MISS_METRES
    }
}

#[cfg(test)]
mod tests {
    use super::super::Picture;
    use super::*;
    use crate::soccer::geometry::{Pose, Vector};
    use crate::soccer::protocol::{PlayMode, Side};

    #[test]
    fn a_ball_that_a_team_mate_may_have_tackled_is_caught_only_if_the_feet_will_not_do() {
        let goalie = |may_have_tackled_last: bool, metres: f64, ball_velocity: Vector| {
            let (mut world, position) = (World::new(Side::Left, 1, true, PlayMode::PlayOn), Vector::new(-48.0, 0.0));
            let me = Motion { pose: Pose { position, ..Pose::default() }, velocity: Vector::ZERO };
            let ball = position + Vector::new(metres, 0.0);
            world.take_for_granted(&Picture { me, stamina: 8000.0, ball, ball_velocity, squads: [[None; 11]; 2] });
            world.last_touch.may_be_our_tackle = may_have_tackled_last;
            world
        };
        let (across, at_goal) = (Vector::new(0.0, 1.5), Vector::new(-2.0, 0.0));
        assert!(goalie(false, 0.8, across).may_catch() && !goalie(true, 0.8, across).may_catch());
        assert!(goalie(true, 1.2, across).may_catch() && goalie(true, 0.8, at_goal).may_catch());
        assert!(World { can_pass: false, ..goalie(true, 0.8, across) }.may_catch());
    }
}
