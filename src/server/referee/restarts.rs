//! Dead balls: who may take them, for how long, and the drop ball that ends a deadlock.

use super::areas::{defender_at, goal_kick_spot, out_of_penalty_area};
use crate::server::stadium::Stadium;
use crate::soccer::gamelog::Flags;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{PlayMode, Side};

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The slot of the restart's taker and its dashes so far, until somebody else touches the ball.
    taker: Option<(usize, u32)>,
    /// The cycles that the restart has lasted.
    age: i32,
    stuck_at: Vector,
    stuck_cycles: i32,
}

impl Stadium {
    /// The team that has a restart. A trainer can call `penalty_kick`, but the referee does not know it as one.
    pub(super) fn awarded_side(&self) -> Option<Side> {
        if matches!(self.mode, PlayMode::PenaltyKick(_)) { None } else { self.mode.restart_taker() }
    }

    /// Called on every change of mode.
    pub(super) fn begin_restart(&mut self) {
        self.referee.restart.age = 0;
        if self.mode != PlayMode::PlayOn {
            self.referee.restart.taker = None;
        }
        let taker = self.awarded_side();
        if taker.is_some() || self.mode == PlayMode::DropBall {
            self.clear_from_ball(taker.map(Side::other));
        }
    }

    pub(super) fn watch_restart(&mut self) {
        match self.mode {
            PlayMode::FreeKickFault(offender) => self.wait_out_offence(offender),
            PlayMode::BackPass(_) | PlayMode::CatchFault(_) => {}
            PlayMode::GoalKick(taker) => {
                self.clear_penalty_area(taker);
                self.keep_players_near_pitch();
                if self.is_ball_in_penalty_area(defender_at(self.ball.position)) {
                    self.age_restart();
                } else {
                    self.change_mode(PlayMode::PlayOn);
                }
            }
            mode => {
                let is_dead = mode != PlayMode::PlayOn && !self.is_clock_stopped();
                if is_dead && self.ball.velocity != Vector::ZERO {
                    self.change_mode(PlayMode::PlayOn);
                }
                self.keep_players_near_pitch();
                if is_dead || matches!(mode, PlayMode::BeforeKickOff | PlayMode::AfterGoal(_)) {
                    self.clear_from_ball(self.referee.favoured.map(Side::other));
                }
                if self.awarded_side().is_some() {
                    self.age_restart();
                }
            }
        }
    }

    fn age_restart(&mut self) {
        self.referee.restart.age += 1;
        if self.referee.restart.age == self.settings.server.drop_ball_time {
            self.drop_ball(self.ball.position);
        }
    }

    pub(super) fn free_stuck_ball(&mut self) {
        let (radius, patience) = (self.settings.rules.ball_stuck_area, self.settings.server.drop_ball_time);
        let (ball, memory) = (self.ball.position, &mut self.referee.restart);
        let is_stuck = self.mode == PlayMode::PlayOn && radius > 0.0 && ball.distance(memory.stuck_at) <= radius;
        memory.stuck_cycles += 1;
        if !is_stuck || memory.stuck_cycles == patience {
            (memory.stuck_at, memory.stuck_cycles) = (ball, 0);
            if is_stuck {
                self.drop_ball(ball);
            }
        }
    }

    pub(in crate::server) fn drop_ball(&mut self, near: Vector) {
        let place = pitch::clamp(near, 0.0);
        self.award(PlayMode::DropBall, out_of_penalty_area(defender_at(place), place));
        self.keep_players_near_pitch();
        self.change_mode(PlayMode::PlayOn);
    }

    pub(super) fn restart_strike(&mut self, slot: usize) {
        let taker = Some((slot, self.players[slot].counts.dash));
        match self.mode {
            PlayMode::Offside(_) => {}
            PlayMode::PlayOn => self.check_second_touch(slot),
            PlayMode::GoalKick(side) if side != self.players[slot].side => self.retake_goal_kick(side),
            PlayMode::GoalKick(_) => {
                self.check_second_touch(slot);
                self.referee.restart.taker = taker;
            }
            _ => {
                self.referee.restart.taker = taker;
                self.change_mode(PlayMode::PlayOn);
            }
        }
    }

    pub(super) fn restart_touch(&mut self, slot: usize) {
        match self.mode {
            PlayMode::GoalKick(side) if side != self.players[slot].side => self.retake_goal_kick(side),
            _ => self.check_second_touch(slot),
        }
    }

    fn retake_goal_kick(&mut self, side: Side) {
        self.award(PlayMode::GoalKick(side), goal_kick_spot(side, self.ball.position));
    }

    /// A taker may kick again from where it stands, but may not run after the ball.
    fn check_second_touch(&mut self, slot: usize) {
        let player = &mut self.players[slot];
        match self.referee.restart.taker {
            Some((taker, dashes)) if taker == slot && self.settings.rules.free_kick_faults => {
                if player.counts.dash > dashes {
                    player.intent.deeds |= Flags::FREE_KICK_FAULT;
                    let side = player.side;
                    let place = out_of_penalty_area(side, pitch::clamp(self.ball.position, 0.0));
                    self.award(PlayMode::FreeKickFault(side), place);
                }
            }
            _ => self.referee.restart.taker = None,
        }
    }
}
