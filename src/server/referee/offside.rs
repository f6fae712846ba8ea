//! Offside: players are marked when a team-mate touches the ball, and whistled when they go for it.

use super::areas::{at_depth, defender_at, depth, goal_kick_spot, is_in_goal_area, on_circle};
use crate::server::footballer::slots_of;
use crate::server::stadium::Stadium;
use crate::soccer::gamelog::Moment;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH, HALF_WIDTH};
use crate::soccer::protocol::{PlayMode, Side};

/// How far from the place of the offence the offenders are kept at first.
const SPOT_CLEARANCE: f64 = 2.5;

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// Each marked player's slot, with the point on the offside line level with it.
    marks: Vec<(usize, Vector)>,
    last_touch: Option<Moment>,
    /// The team of the last kicker, and the strength of the hardest kick at that time.
    kicker: Option<Side>,
    strength: f64,
    spot: Vector,
}

impl Memory {
    pub(super) fn forget_marks(&mut self) {
        self.marks.clear();
    }

    fn mark_of(&self, slot: usize) -> Option<Vector> {
        self.marks.iter().find(|(marked, _)| *marked == slot).map(|(_, spot)| *spot)
    }
}

impl Stadium {
    pub(super) fn watch_offside(&mut self) {
        match self.mode {
            _ if !self.settings.server.use_offside => {}
            PlayMode::BeforeKickOff | PlayMode::KickOff(_) => {
                if self.settings.rules.forbid_kick_off_offside {
                    self.send_to_own_halves();
                }
            }
            PlayMode::Offside(offender) => self.wait_out_offence(offender),
            PlayMode::PlayOn => {}
            _ => self.referee.offside.forget_marks(),
        }
    }

    /// A kick or tackle has missed, which is still interference from close by.
    pub(in crate::server) fn judge_attempt(&mut self, slot: usize) {
        let distance = self.players[slot].position().distance(self.ball.position);
        if let Some(spot) = self.referee.offside.mark_of(slot)
            && distance < self.settings.rules.offside_active_area_size
        {
            self.call_offside(spot);
        }
    }

    pub(super) fn mark_offside(&mut self, toucher: usize, strength: f64) {
        if !self.settings.server.use_offside {
            return;
        }
        let (side, memory) = (self.players[toucher].side, &mut self.referee.offside);
        let before = memory.last_touch.replace(self.clock);
        if before == Some(self.clock) {
            memory.kicker = None;
            return memory.forget_marks();
        }
        if before.is_none_or(|before| before.time != self.clock.time) {
            memory.strength = 0.0;
        }
        if memory.strength < strength {
            (memory.kicker, memory.strength) = (Some(side), strength);
        }
        if let Some(spot) = memory.mark_of(toucher) {
            return self.call_offside(spot);
        }
        memory.forget_marks();
        if matches!(self.mode, PlayMode::GoalKick(_) | PlayMode::KickIn(_) | PlayMode::CornerKick(_)) {
            return;
        }
        let (defending, line) = (side.other(), self.offside_depth(side.other()));
        let beyond =
            self.team(side).filter(|(slot, mate)| *slot != toucher && depth(defending, mate.position()) > line);
        self.referee.offside.marks =
            beyond.map(|(slot, mate)| (slot, at_depth(defending, line, mate.position().y))).collect();
    }

    /// The deepest of the halfway line, the ball and the second-last defender.
    fn offside_depth(&self, defending: Side) -> f64 {
        let (mut last, mut second_last) = (0.0_f64, 0.0_f64);
        for (_, defender) in self.team(defending) {
            let depth = depth(defending, defender.position());
            second_last = second_last.max(depth.min(last));
            last = last.max(depth);
        }
        second_last.max(depth(defending, self.ball.position))
    }

    fn call_offside(&mut self, spot: Vector) {
        let Some(offender) = self.referee.offside.kicker else { return };
        self.referee.offside.spot = spot;
        let ball = if spot.x.abs() > HALF_LENGTH || is_in_goal_area(spot) {
            goal_kick_spot(defender_at(spot), spot)
        } else {
            pitch::clamp(spot, self.settings.rules.ckick_margin)
        };
        self.award(PlayMode::Offside(offender), ball);
        self.keep_players_near_pitch();
    }

    /// Brings back the offenders who are beyond the place of the offence, or off the pitch.
    pub(super) fn return_from_offside(&mut self, offender: Side) {
        let (spot, margin) = (self.referee.offside.spot, self.settings.rules.offside_kick_margin);
        let front = depth(offender, spot);
        for player in self.players[slots_of(offender)].iter_mut().filter(|player| player.is_playing) {
            if player.position().distance(spot) <= SPOT_CLEARANCE {
                player.shift_to(on_circle(spot, SPOT_CLEARANCE, player.position()));
            }
            let (own, y) = (depth(offender, player.position()), player.position().y);
            if own < front || own > HALF_LENGTH || y.abs() > HALF_WIDTH {
                let edge = if (own - front).abs() < (own - HALF_LENGTH).abs() { front } else { HALF_LENGTH };
                player.shift_to(at_depth(offender, edge + margin, y.clamp(-HALF_WIDTH, HALF_WIDTH)));
            }
        }
    }
}
