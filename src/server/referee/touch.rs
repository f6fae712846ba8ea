//! The ball leaving the pitch: goals, corners, goal kicks and kick-ins.

use super::areas::{at_depth, defender_at, goal_kick_spot, same_wing};
use crate::server::stadium::Stadium;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::{Call, PlayMode, Side};

const GOAL_WAIT: u32 = 50;

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The team that touched the ball last. Of touches at one time, the hardest counts.
    side: Option<Side>,
    time: u32,
    strength: f64,
    /// An indirect free kick cannot score until a second player has touched the ball.
    is_indirect: bool,
    indirect_taker: Option<usize>,
}

impl Memory {
    pub(super) fn begin(&mut self, mode: PlayMode) {
        if mode != PlayMode::PlayOn {
            self.side = None;
        }
        if !matches!(mode, PlayMode::PlayOn | PlayMode::DropBall) {
            self.is_indirect = matches!(mode, PlayMode::IndirectFreeKick(_));
            self.indirect_taker = None;
        }
    }
}

impl Stadium {
    pub(super) fn note_touch(&mut self, slot: usize, strength: f64) {
        if self.is_ball_past_goal_line() {
            return;
        }
        let (time, memory) = (self.clock.time, &mut self.referee.touch);
        if self.mode == PlayMode::PlayOn && memory.indirect_taker.is_some_and(|taker| taker != slot) {
            memory.is_indirect = false;
        }
        memory.indirect_taker = memory.is_indirect.then_some(slot);
        if memory.time < time || memory.strength <= strength {
            (memory.side, memory.time, memory.strength) = (Some(self.players[slot].side), time, strength);
        }
    }

    pub(super) fn watch_lines(&mut self) {
        let (ball, toucher) = (self.ball.position, self.referee.touch.side);
        if let PlayMode::AfterGoal(scorer) = self.mode {
            self.referee.waited += 1;
            if self.referee.waited > GOAL_WAIT {
                self.award(PlayMode::KickOff(scorer.other()), Vector::ZERO);
                self.send_to_own_halves();
            }
        } else if self.is_over() {
            // Where the ball rolls no longer matters.
        } else if self.is_ball_past_goal_line() {
            let defender = defender_at(ball);
            let is_carried_in = self.catcher.is_some_and(|goalie| self.players[goalie].side != defender);
            if !self.referee.touch.is_indirect && !is_carried_in && self.has_ball_entered_goal(defender) {
                self.score(defender.other());
            } else if toucher == Some(defender) {
                let margin = self.settings.rules.ckick_margin;
                let corner = at_depth(defender, HALF_LENGTH - margin, same_wing(HALF_WIDTH - margin, ball));
                self.award(PlayMode::CornerKick(defender.other()), corner);
            } else if self.catcher.is_none() {
                self.award(PlayMode::GoalKick(defender), goal_kick_spot(defender, ball));
            }
        } else if self.is_ball_past_touch_line() {
            match toucher {
                Some(side) => self.award(PlayMode::KickIn(side.other()), pitch::clamp(ball, 0.0)),
                None => self.drop_ball(ball),
            }
        }
    }

    fn score(&mut self, side: Side) {
        self.squads[side.index()].goals += 1;
        self.call(Call::Goal { side, total: self.squads[side.index()].goals });
        self.referee.favoured = Some(side.other());
        let is_decisive = self.settings.rules.golden_goal && self.clock.time >= self.settings.normal_time();
        self.award(if is_decisive { PlayMode::TimeOver } else { PlayMode::AfterGoal(side) }, self.ball.position);
    }
}
