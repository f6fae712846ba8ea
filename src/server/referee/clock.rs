//! Kick-offs, half time, extra time and the final whistle.

use crate::server::stadium::Stadium;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::Fitness;
use crate::soccer::protocol::{PlayMode, Side};

impl Stadium {
    /// Starts the next half, if one is waiting to start.
    pub(in crate::server) fn kick_off(&mut self) {
        if self.mode == PlayMode::BeforeKickOff {
            self.begin_half(self.referee.halves_played);
        }
    }

    /// The trainer's kick-off, which works in any mode, but only in the cycle with which a half starts.
    pub(in crate::server) fn kick_off_again(&mut self) {
        let settings = &self.settings;
        if let Some(halves) = (0..=settings.halves()).find(|halves| settings.end_of_half(*halves) == self.clock.time) {
            self.begin_half(halves);
        }
    }

    pub(in crate::server) fn refresh_players(&mut self) {
        for player in self.players.iter_mut().filter(|player| player.is_playing) {
            player.fitness = Fitness::fresh(&self.settings.server, &player.kind);
        }
    }

    /// Kicks off after `halves` have been played.
    fn begin_half(&mut self, halves: u32) {
        let normal_halves = self.settings.normal_halves();
        if halves < normal_halves {
            self.refresh_players();
        }
        if self.clock.time == 0 {
            self.assign_remaining_types();
        }
        // rcssserver counts afresh only from the second half of extra time.
        let turn = if halves > normal_halves { halves - normal_halves } else { halves };
        self.award(PlayMode::KickOff(Side::BOTH[turn as usize % 2]), Vector::ZERO);
    }

    /// What `auto_mode` does: kicks off once the teams have had their time to line up.
    pub(in crate::server) fn kick_off_when_due(&mut self, cycles_waited: &mut i32) {
        *cycles_waited = if self.mode == PlayMode::BeforeKickOff { *cycles_waited + 1 } else { 0 };
        if *cycles_waited >= self.settings.rules.kick_off_wait {
            self.kick_off();
        }
    }

    pub(super) fn is_level(&self) -> bool {
        self.squads[0].goals == self.squads[1].goals
    }

    pub(super) fn keep_time(&mut self) {
        if self.is_clock_stopped() {
            return;
        }
        let (settings, time) = (&self.settings, self.clock.time);
        let is_half_over = time >= settings.end_of_half(self.referee.halves_played + 1);
        if time >= settings.full_time() {
            if !(settings.server.penalty_shoot_outs && self.is_level()) {
                self.end_match("time_up");
            }
        } else if time < settings.normal_time() {
            if is_half_over {
                self.end_half("half_time");
            }
        } else if self.squads.iter().any(|squad| squad.name.is_none()) {
            self.end_match("time_up_without_a_team");
        } else if !self.is_level()
            && (settings.rules.golden_goal || self.referee.halves_played < settings.normal_halves())
        {
            self.end_match("time_up");
        } else if is_half_over {
            self.end_half("time_extended");
        }
    }

    fn end_match(&mut self, word: &str) {
        self.announce(word);
        self.change_mode(PlayMode::TimeOver);
    }

    fn end_half(&mut self, word: &str) {
        self.announce(word);
        self.referee.halves_played += 1;
        let halves = self.referee.halves_played;
        self.referee.favoured = Some(Side::BOTH[halves as usize % 2]);
        self.award(PlayMode::BeforeKickOff, Vector::ZERO);
        self.clock.time = self.settings.end_of_half(halves);
        if halves == self.settings.normal_halves() {
            for player in &mut self.players {
                player.fitness.capacity = self.settings.server.stamina_capacity;
            }
        }
        self.send_to_own_halves();
    }
}
