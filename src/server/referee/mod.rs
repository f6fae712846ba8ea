//! The referee. Its parts are consulted in rcssserver's order, since each sees the calls of those before it.

mod areas;
mod catches;
mod clock;
mod fouls;
mod offside;
mod placement;
mod restarts;
mod shoot_out;
mod touch;

use super::stadium::{Ball, Stadium};
use crate::soccer::geometry::Vector;
use crate::soccer::protocol::{Call, PlayMode, Side};

/// The cycles for which an offence stops play.
const OFFENCE_WAIT: u32 = 30;
/// For this many of them, at the end, the offenders are kept away from the ball.
const CLEARING_CYCLES: u32 = 5;

/// All that the referee remembers.
#[derive(Clone, Debug, Default)]
pub(super) struct Referee {
    pub(super) halves_played: u32,
    pub(super) play_on_since: u32,
    /// Where the ball lay after the previous step.
    pub(super) previous_ball: Vector,
    /// The team that need not keep its distance from a dead ball; `None` if both must.
    favoured: Option<Side>,
    /// Steps since the goal or offence that stopped the clock.
    pub(super) waited: u32,
    /// Of a shoot-out whose kicks ran out.
    pub(super) toss_winner: Option<Side>,
    offside: offside::Memory,
    restart: restarts::Memory,
    touch: touch::Memory,
    catches: catches::Memory,
    defence: fouls::DefenceMemory,
    shoot_out: Option<shoot_out::ShootOut>,
}

impl Referee {
    pub(super) fn new() -> Self {
        Self { favoured: Some(Side::Left), ..Self::default() }
    }
}

impl Stadium {
    /// Called once a step, after everything has moved.
    pub(super) fn judge(&mut self) {
        if !self.has_referee {
            return;
        }
        self.keep_time();
        self.free_stuck_ball();
        if !self.is_shoot_out() {
            self.watch_offside();
            self.watch_restart();
            self.watch_lines();
            self.watch_goalie();
            if let PlayMode::FoulCharge(offender) | PlayMode::FoulPush(offender) = self.mode {
                self.wait_out_offence(offender);
            }
            self.watch_defence();
        }
        self.run_shoot_out();
        self.referee.catches.forget_cycle();
        self.referee.previous_ball = self.ball.position;
    }

    /// A kick or tackle has hit the ball. `tackle` says, for a tackle, whether it was a deliberate foul.
    pub(super) fn judge_strike(&mut self, slot: usize, strength: f64, tackle: Option<bool>) {
        if !self.has_referee {
            return;
        } else if self.is_shoot_out() {
            return self.shoot_out_strike(slot, tackle);
        }
        self.mark_offside(slot, strength);
        self.restart_strike(slot);
        self.note_touch(slot, strength);
        self.note_pass(slot);
        if let Some(is_deliberate) = tackle {
            self.punish_tackle(slot, is_deliberate);
        }
        self.note_attacker(slot);
    }

    /// The ball has met a player's body or a goalie's hands.
    pub(super) fn judge_touch(&mut self, slot: usize) {
        if self.has_referee && !self.is_shoot_out() {
            self.mark_offside(slot, 0.0);
            self.restart_touch(slot);
            self.note_touch(slot, 0.0);
            self.referee.catches.note_contact(self.players[slot].side);
        }
    }

    fn is_shoot_out(&self) -> bool {
        self.mode.shoot_out_taker().is_some()
    }

    pub(super) fn change_mode(&mut self, mode: PlayMode) {
        self.mode = mode;
        if mode == PlayMode::PlayOn {
            self.referee.play_on_since = self.clock.time;
        } else {
            self.referee.offside.forget_marks();
            self.referee.catches.forget_passes();
        }
        if self.is_interrupted() {
            self.referee.waited = 0;
        }
        if self.has_referee {
            self.begin_restart();
        }
        self.referee.touch.begin(mode);
        if mode == PlayMode::DropBall || self.awarded_side().is_some() {
            self.referee.favoured = self.awarded_side();
        } else if let PlayMode::IllegalDefense(offender) = mode {
            self.referee.favoured = Some(offender.other());
        }
        if !matches!(mode, PlayMode::AfterGoal(_)) {
            self.call(Call::Mode(mode));
        }
    }

    pub(super) fn place_ball(&mut self, position: Vector) {
        self.ball = Ball { position, ..Ball::default() };
    }

    /// Stops play with the ball at `position`, out of any goalie's hands.
    pub(super) fn award(&mut self, mode: PlayMode, position: Vector) {
        self.catcher = None;
        self.place_ball(position);
        self.change_mode(mode);
    }

    fn wait_out_offence(&mut self, offender: Side) {
        self.referee.waited += 1;
        if self.referee.waited > OFFENCE_WAIT - CLEARING_CYCLES {
            self.clear_from_ball(Some(offender));
        }
        if matches!(self.mode, PlayMode::Offside(_)) {
            self.return_from_offside(offender);
        }
        if self.referee.waited > OFFENCE_WAIT {
            let is_indirect = match self.mode {
                PlayMode::BackPass(_) => true,
                PlayMode::FoulCharge(_) => self.is_ball_in_penalty_area(offender),
                _ => false,
            };
            let restart = if is_indirect { PlayMode::IndirectFreeKick } else { PlayMode::FreeKick };
            self.change_mode(restart(offender.other()));
        }
    }
}
