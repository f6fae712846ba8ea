//! What an online coach can do: watch, substitute and advise.

use std::collections::{BTreeMap, VecDeque};

use super::actions::Complaint;
use super::footballer::slots_of;
use super::stadium::{Event, Stadium};
use super::vision::whole_degrees;
use crate::soccer::gamelog::Frame;
use crate::soccer::geometry::Angle;
use crate::soccer::physics::body::Fitness;
use crate::soccer::protocol::{Card, GlobalPlayer, GlobalSight, PlayMode, Side};

/// The kinds of CLang message besides freeform, and the answer to a second one in the same window of open play.
const RATIONED: [(&str, &str); 6] = [
    ("meta", "said_too_many_meta_messages"),
    ("info", "said_too_many_info_messages"),
    ("advice", "said_too_many_advice_messages"),
    ("define", "said_too_many_define_messages"),
    ("delete", "said_too_many_del_messages"),
    ("rule", "said_too_many_rule_messages"),
];
/// A freeform message's quotes count toward its length.
const QUOTES: usize = 2;
/// Keeps a coach that floods the server from filling its memory.
const MAX_QUEUED: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(super) struct Bench {
    substitutions: i32,
    /// The types of the players who have been taken off, which stay used up.
    retired_types: Vec<i32>,
    freeform_count: u32,
    /// The window in which each rationed kind was last used.
    last_windows: BTreeMap<&'static str, u32>,
    /// Messages on their way to the players, each with the time at which it was said.
    queue: VecDeque<(u32, String)>,
}

impl Stadium {
    pub(super) fn substitute(&mut self, side: Side, number: u8, type_id: u8) -> Result<(), Complaint> {
        let (ranges, bench) = (&self.settings.types, &self.squads[side.index()].bench);
        if self.mode == PlayMode::PlayOn {
            return Err(Complaint::Warning("cannot_sub_while_playon"));
        } else if self.clock.time >= self.settings.full_time() {
            return Err(Complaint::Warning("cannot_sub_while_penalty_shootouts"));
        } else if bench.substitutions >= ranges.subs_max {
            return Err(Complaint::Warning("no_subs_left"));
        }
        let slot = self.find_substitution(side, number, type_id)?;
        let (player, has_started) = (&self.players[slot], self.clock.time > 0);
        let is_unchanged = player.has_chosen_type && player.kind.id == i32::from(type_id);
        if !self.is_type_free(side, type_id) && (has_started || !is_unchanged) {
            return Err(Complaint::Warning(if has_started {
                "no_left_of_that_type"
            } else {
                "max_of_that_type_on_field"
            }));
        }
        self.bring_on(slot, type_id);
        Ok(())
    }

    /// The slot of the player who is to go off, if both it and the type exist.
    pub(super) fn find_substitution(&self, side: Side, number: u8, type_id: u8) -> Result<usize, Complaint> {
        if usize::from(type_id) >= self.types.len() {
            return Err(Complaint::Error("out_of_range_player_type"));
        }
        let has_joined = usize::from(number) <= self.squads[side.index()].size;
        let slot = if has_joined { Frame::index(side, number) } else { None };
        slot.ok_or(Complaint::Warning("no_such_player"))
    }

    /// Makes a substitution whatever the limits, and counts it once the match has started.
    pub(super) fn bring_on(&mut self, slot: usize, type_id: u8) {
        let player = &self.players[slot];
        let bench = &mut self.squads[player.side.index()].bench;
        // The trainer can go on for ever, but no more than the limit need be remembered.
        if self.clock.time > 0 && bench.substitutions < self.settings.types.subs_max {
            bench.substitutions += 1;
            bench.retired_types.push(player.kind.id);
        }
        self.change_type(slot, type_id);
    }

    fn is_type_free(&self, side: Side, type_id: u8) -> bool {
        let chosen = self.players[slots_of(side)].iter().filter(|player| player.has_chosen_type);
        let retired = self.squads[side.index()].bench.retired_types.iter().copied();
        let used = chosen.map(|player| player.kind.id).chain(retired).filter(|id| *id == i32::from(type_id)).count();
        used < self.settings.types.pt_max as usize || type_id == 0 && self.settings.types.allow_mult_default_type
    }

    /// A fresh player of another type takes the slot, and a booking goes off with the old one.
    pub(super) fn change_type(&mut self, slot: usize, type_id: u8) {
        let player = &mut self.players[slot];
        player.kind = self.types[usize::from(type_id)].clone();
        player.fitness = Fitness::fresh(&self.settings.server, &player.kind);
        player.has_chosen_type = true;
        if player.card == Card::Yellow {
            player.card = Card::None;
        }
        self.events.push((self.clock, Event::Substitution { side: player.side, number: player.number, type_id }));
    }

    /// At the first kick-off, whoever has no type from its coach gets the lowest free one, the goalie first.
    pub(super) fn assign_remaining_types(&mut self) {
        if self.settings.types.allow_mult_default_type || self.settings.full_time() == 0 {
            return;
        }
        for side in Side::BOTH {
            let mut waiting: Vec<usize> = slots_of(side).take(self.squads[side.index()].size).collect();
            waiting.retain(|slot| !self.players[*slot].has_chosen_type);
            waiting.sort_by_key(|slot| !self.players[*slot].is_goalie);
            for slot in waiting {
                match (0..self.types.len() as u8).find(|type_id| self.is_type_free(side, *type_id)) {
                    Some(0) => self.players[slot].has_chosen_type = true,
                    Some(type_id) => self.change_type(slot, type_id),
                    None => {}
                }
            }
        }
    }

    /// Puts a player in goal for a team that has lost its goalie.
    pub(super) fn appoint_goalie(&mut self, side: Side, number: u8) -> Result<(), Complaint> {
        if self.mode == PlayMode::PlayOn {
            return Err(Complaint::Warning("cannot_change_goalie_while_playon"));
        } else if matches!(self.mode, PlayMode::PenaltyReady(_) | PlayMode::PenaltyTaken(_)) {
            return Err(Complaint::Warning("cannot_change_goalie_while_penalty_taken"));
        } else if self.team(side).any(|(_, player)| player.is_goalie) {
            return Err(Complaint::Error("goalie_already_exists"));
        }
        let found = self.team(side).find(|(_, player)| player.number == number);
        let (slot, _) = found.ok_or(Complaint::Warning("no_such_player"))?;
        self.players[slot].is_goalie = true;
        self.events.push((self.clock, Event::NewGoalie { side, number }));
        Ok(())
    }

    /// Queues a CLang message such as `(freeform "text")`. Only its kind is read; the rest is passed on as it is.
    pub(super) fn advise(&mut self, side: Side, message: &str) -> Result<(), Complaint> {
        const UNREADABLE: Complaint = Complaint::Error("could_not_parse_say");
        let inside = message.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).ok_or(UNREADABLE)?;
        let kind = inside.trim_start().split([' ', '(', '"']).next().unwrap_or_default();
        let (rules, time, is_open_play) = (&self.settings.rules, self.clock.time, self.mode == PlayMode::PlayOn);
        let bench = &mut self.squads[side.index()].bench;
        if kind == "freeform" {
            let text = freeform_text(message).filter(|text| text.len() + QUOTES <= rules.say_coach_msg_size as usize);
            text.ok_or(UNREADABLE)?;
            let (played, wait) = (time.saturating_sub(self.referee.play_on_since), rules.freeform_wait_period as u32);
            if is_open_play && (played <= wait || played % wait >= rules.freeform_send_period as u32) {
                return Err(Complaint::Error("cannot_say_freeform_while_playon"));
            }
            let allowances = if time < self.settings.normal_time() { 1 } else { 2 };
            if u32::try_from(rules.say_coach_cnt_max).is_ok_and(|most| bench.freeform_count >= most * allowances) {
                return Err(Complaint::Error("said_too_many_freeform_messages"));
            }
            bench.freeform_count += 1;
        } else {
            let (kind, refusal) = RATIONED.into_iter().find(|(name, _)| *name == kind).ok_or(UNREADABLE)?;
            let window = time / (rules.clang_win_size as u32).max(1);
            if is_open_play && bench.last_windows.insert(kind, window) == Some(window) {
                return Err(Complaint::Error(refusal));
            }
        }
        if bench.queue.len() >= MAX_QUEUED {
            return Err(Complaint::Error("said_too_many_messages"));
        }
        bench.queue.push_back((time, message.to_owned()));
        Ok(())
    }

    /// Advice is delayed in open play, and delivered at once when play stops.
    pub(super) fn pass_on_advice(&mut self) {
        let delay = if self.mode == PlayMode::PlayOn { self.settings.rules.clang_mess_delay as u32 } else { 0 };
        for side in Side::BOTH {
            let queue = &mut self.squads[side.index()].bench.queue;
            let due = queue.iter().take_while(|(said, _)| said + delay <= self.clock.time).count();
            self.events.extend(queue.drain(..due).map(|(_, message)| (self.clock, Event::Advice { side, message })));
        }
    }

    pub(super) fn global_sight(&self, side: Side) -> GlobalSight {
        let players = self.players.iter().filter(|player| player.is_playing).map(|player| {
            let mut motion = player.motion;
            motion.pose.heading = Angle::from_degrees(whole_degrees(motion.pose.heading));
            GlobalPlayer {
                is_team_mate: player.side == side,
                number: player.number,
                is_goalie: player.is_goalie,
                motion,
                is_tackling: player.tackle_cycles > 0,
                has_kicked: player.tackle_cycles == 0 && player.last.has_kicked,
            }
        });
        GlobalSight {
            time: self.clock.time,
            ball_position: self.ball.position,
            ball_velocity: self.ball.velocity,
            players: players.collect(),
        }
    }
}

/// The text inside `(freeform "text")`.
pub(super) fn freeform_text(message: &str) -> Option<&str> {
    let quoted = message.strip_prefix('(')?.trim_start().strip_prefix("freeform")?.strip_suffix(')')?.trim();
    quoted.strip_prefix('"')?.strip_suffix('"').filter(|text| !text.contains('"'))
}
