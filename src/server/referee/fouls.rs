//! Foul tackles, cards, and the optional rule against packing the penalty area.

use super::areas::{at_depth, depth, out_of_goal_area, out_of_penalty_area};
use crate::server::footballer::slots_of;
use crate::server::noise::Draw;
use crate::server::stadium::Stadium;
use crate::soccer::gamelog::Flags;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{self, HALF_LENGTH};
use crate::soccer::protocol::{Call, Card, PlayMode, Side};

const PENALTY_SPOT_DEPTH: f64 = 41.5;

#[derive(Clone, Debug, Default)]
pub(super) struct DefenceMemory {
    /// The team that kicked last, and when; no team if both did at once.
    last_kick: Option<(Option<Side>, u32)>,
    /// For how long each team has had too many players back.
    packed_cycles: [i32; 2],
}

impl Stadium {
    /// Freezes the victims of a successful tackle. `Some` is a foul that the referee saw, with the card it earns.
    pub(super) fn assess_tackle(&mut self, slot: usize, is_deliberate: bool) -> Option<Card> {
        let tackler = self.players[slot].clone();
        let (server, to_ball) = (&self.settings.server, self.ball.position - tackler.position());
        let along = to_ball.with_length(1.0);
        let mut verdict = None;
        for victim in &mut self.players[slots_of(tackler.side.other())] {
            if !victim.can_kick(server, self.ball.position) {
                continue;
            }
            if is_deliberate {
                victim.fouled_cycles = server.foul_cycles as u32;
                victim.intent.has_acted = true;
                victim.intent.deeds |= Flags::FOUL_CHARGED;
            }
            let offset = victim.position() - tackler.position();
            let is_from_behind = (victim.intent.has_dashed() || victim.last.has_dashed())
                && offset.length_squared() <= to_ball.length_squared()
                && along.dot(offset) >= 0.0
                && along.cross(offset).abs() <= victim.kind.player_size + tackler.kind.player_size
                && along.dot(Vector::polar(1.0, victim.heading())) >= 0.0;
            if (is_deliberate || is_from_behind)
                && self.noise.happens(Draw::FoulSeen, tackler.kind.foul_detect_probability)
            {
                let is_harsh =
                    is_from_behind && self.noise.happens(Draw::HarsherCard, self.settings.rules.red_card_probability);
                let severity = usize::from(is_deliberate && is_from_behind) + usize::from(is_harsh);
                verdict = verdict.max(Some(severity));
            }
        }
        verdict.map(|severity| [Card::None, Card::Yellow, Card::Red][severity])
    }

    pub(super) fn punish_tackle(&mut self, slot: usize, is_deliberate: bool) {
        let Some(card) = self.assess_tackle(slot, is_deliberate) else { return };
        let (side, place) = (self.players[slot].side, pitch::clamp(self.players[slot].position(), 0.0));
        self.award(PlayMode::FoulCharge(side), out_of_penalty_area(side.other(), out_of_goal_area(place)));
        self.show_card(slot, card);
    }

    pub(in crate::server) fn show_card(&mut self, slot: usize, card: Card) {
        let player = &mut self.players[slot];
        let was_booked = player.card == Card::Yellow;
        if card == Card::Yellow {
            player.card = Card::Yellow;
            let call = Call::YellowCard { side: player.side, number: player.number };
            self.call(call);
        }
        if card == Card::Red || card == Card::Yellow && was_booked {
            self.send_off(slot);
        }
    }

    pub(super) fn note_attacker(&mut self, slot: usize) {
        let (side, time) = (Some(self.players[slot].side), self.clock.time);
        let last_kick = &mut self.referee.defence.last_kick;
        let is_contested = last_kick.is_some_and(|last| last.1 == time && last.0 != side);
        *last_kick = Some((if is_contested { None } else { side }, time));
    }

    pub(super) fn watch_defence(&mut self) {
        if let PlayMode::IllegalDefense(offender) = self.mode {
            return self.wait_out_offence(offender);
        }
        for side in Side::BOTH {
            let (rules, server) = (&self.settings.rules, &self.settings.server);
            if server.illegal_defense_number == 0 || self.mode != PlayMode::PlayOn {
                return;
            }
            let is_attacked = depth(side, self.ball.position) > 0.0
                && self.referee.defence.last_kick.is_some_and(|(kicker, _)| kicker == Some(side.other()));
            let is_back = |position: Vector| {
                depth(side, position) > HALF_LENGTH - server.illegal_defense_dist_x
                    && position.y.abs() < server.illegal_defense_width / 2.0
            };
            let back = self.team(side).filter(|(_, player)| is_back(player.position())).count();
            let is_packed = is_attacked && back >= server.illegal_defense_number as usize;
            if is_packed {
                for player in self.players[slots_of(side)].iter_mut().filter(|player| is_back(player.position())) {
                    player.intent.deeds |= Flags::ILLEGAL_DEFENSE;
                }
            }
            let cycles = &mut self.referee.defence.packed_cycles[side.index()];
            *cycles = if is_packed { *cycles + 1 } else { 0 };
            if *cycles >= rules.illegal_defense_duration {
                *cycles = 0;
                self.award(PlayMode::IllegalDefense(side), at_depth(side, PENALTY_SPOT_DEPTH, 0.0));
            }
        }
    }
}
