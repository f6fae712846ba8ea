//! The goalie's hands: catches, back passes and handling outside the area.

use super::areas::{out_of_goal_area, out_of_penalty_area};
use crate::server::stadium::Stadium;
use crate::soccer::gamelog::Flags;
use crate::soccer::physics::pitch;
use crate::soccer::protocol::{Call, PlayMode, Side};

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// Whether each team has touched the ball in this cycle. When both have, nobody passed it.
    has_touched: [bool; 2],
    /// The slots of the last kicker and of the other player who kicked before it.
    kicker: Option<usize>,
    earlier_kicker: Option<usize>,
    kick_time: u32,
}

impl Memory {
    pub(super) fn forget_cycle(&mut self) {
        self.has_touched = [false; 2];
    }

    pub(super) fn forget_passes(&mut self) {
        (self.kicker, self.earlier_kicker) = (None, None);
    }

    /// Says whether the ball is uncontested.
    pub(super) fn note_contact(&mut self, side: Side) -> bool {
        self.has_touched[side.index()] = true;
        let is_contested = self.has_touched[side.other().index()];
        if is_contested {
            self.forget_passes();
        }
        !is_contested
    }
}

impl Stadium {
    pub(super) fn note_pass(&mut self, slot: usize) {
        let memory = &mut self.referee.catches;
        if memory.note_contact(self.players[slot].side) {
            if memory.kicker != Some(slot) {
                memory.earlier_kicker = memory.kicker.replace(slot);
            }
            memory.kick_time = self.clock.time;
        }
    }

    pub(in crate::server) fn judge_catch(&mut self, goalie: usize) {
        let side = self.players[goalie].side;
        if self.is_shoot_out() {
            return self.shoot_out_save(side);
        }
        self.call(Call::GoalieCatch(side));
        self.resolve_collisions();
        self.judge_touch(goalie);
        // A kick in the very cycle of the catch is forgiven, unless a team-mate had the ball before that too.
        let memory = &self.referee.catches;
        let was_ours = memory.earlier_kicker.is_some_and(|earlier| self.players[earlier].side == side);
        if self.has_referee && !self.punish_handling(goalie, memory.kick_time == self.clock.time && !was_ours) {
            self.award(PlayMode::FreeKick(side), pitch::clamp(self.ball.position, 0.0));
            self.catcher = Some(goalie);
        }
    }

    /// The goalie has reached the ball and failed to hold it.
    pub(in crate::server) fn judge_punch(&mut self, goalie: usize) {
        if self.is_shoot_out() {
            return self.shoot_out_save(self.players[goalie].side);
        }
        self.judge_touch(goalie);
        if self.has_referee && !self.punish_handling(goalie, self.referee.catches.kick_time == self.clock.time) {
            self.referee.catches.forget_passes();
        }
    }

    /// Says whether there was an offence.
    fn punish_handling(&mut self, goalie: usize, is_kick_forgiven: bool) -> bool {
        let (side, memory) = (self.players[goalie].side, &self.referee.catches);
        if !self.is_ball_in_penalty_area(side) {
            self.call_catch_fault(side);
            return true;
        }
        let is_rival = |slot: usize| self.players[slot].side != side;
        let is_own_parry = memory.kicker == Some(goalie) && memory.earlier_kicker.is_some_and(is_rival);
        let is_punishable = self.settings.rules.back_passes && !is_own_parry && !is_kick_forgiven;
        let Some(passer) = memory.kicker.filter(|kicker| is_punishable && !is_rival(*kicker)) else { return false };
        self.players[passer].intent.deeds |= Flags::BACK_PASS;
        self.award(PlayMode::BackPass(side), out_of_goal_area(pitch::clamp(self.ball.position, 0.0)));
        true
    }

    fn call_catch_fault(&mut self, side: Side) {
        self.award(PlayMode::CatchFault(side), out_of_penalty_area(side, pitch::clamp(self.ball.position, 0.0)));
    }

    pub(super) fn watch_goalie(&mut self) {
        if let PlayMode::BackPass(offender) | PlayMode::CatchFault(offender) = self.mode {
            self.wait_out_offence(offender);
        } else if let Some(side) = self.catcher.map(|goalie| self.players[goalie].side)
            && !self.is_over()
            && !self.is_ball_in_penalty_area(side)
        {
            self.call_catch_fault(side);
        }
    }
}
