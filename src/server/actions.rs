//! A player's commands. Kicks, tackles, catches and moves act at once; the rest wait for the step.

use super::footballer::slots_of;
use super::noise::Draw;
use super::stadium::Stadium;
use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::ball::{kick_noise, kick_rate, tackle_acceleration, tackle_chance};
use crate::soccer::physics::body::{Leg, turn_degrees};
use crate::soccer::physics::vision::{FURTHEST_FOCUS_METRES, ViewWidth};
use crate::soccer::protocol::{Attention, BodyCommand, Commands, PlayMode, Side};

const MAX_NECK_MOMENT: f64 = 180.0;
/// A `move` goes no farther, so that sums and squares of positions cannot overflow.
const MAX_COORDINATE: f64 = 1e6;

/// Why the server would not do as asked, in its own words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Complaint {
    Warning(&'static str),
    Error(&'static str),
}

/// Unlike `f64::clamp`, this cannot panic on limits that a user has set.
fn bound(least: f64, value: f64, greatest: f64) -> f64 {
    value.max(least).min(greatest)
}

/// Whether every number in the command is one that text could have carried.
fn is_finite(command: BodyCommand) -> bool {
    let leg_sum = |leg: Leg| leg.power + leg.direction.degrees();
    let sum = match command {
        BodyCommand::Dash(leg) => leg_sum(leg),
        BodyCommand::TwoLegDash([left, right]) => leg_sum(left) + leg_sum(right),
        BodyCommand::Turn { moment } => moment,
        BodyCommand::Kick { power, direction } => power + direction.degrees(),
        BodyCommand::Tackle { direction, .. } | BodyCommand::Catch { direction } => direction.degrees(),
        BodyCommand::Move(target) => target.x + target.y,
    };
    sum.is_finite()
}

impl Stadium {
    /// Carries out all that one of our own players sends in a cycle.
    pub(super) fn obey(&mut self, player: usize, commands: &Commands) -> Result<(), Complaint> {
        let mut numbers = [commands.turn_neck_degrees, commands.refocus_metres].into_iter().flatten();
        if !commands.body.is_none_or(is_finite) || !numbers.all(f64::is_finite) {
            return Err(Complaint::Error("illegal_command_form"));
        }
        let outcome = commands.body.map_or(Ok(()), |command| self.act(player, command));
        if let Some(degrees) = commands.turn_neck_degrees {
            self.turn_neck(player, degrees);
        }
        if let Some(view) = commands.view {
            self.change_view(player, view);
        }
        if let Some(metres) = commands.refocus_metres {
            self.change_focus(player, metres, 0.0);
        }
        match commands.attention {
            Some(Attention::Off) => self.attend(player, None),
            Some(Attention::TeamMate(number)) => self.attend(player, Some((self.players[player].side, number))),
            None => {}
        }
        commands.say.as_ref().map_or(Ok(()), |text| self.say(player, text)).and(outcome)
    }

    pub(super) fn act(&mut self, slot: usize, command: BodyCommand) -> Result<(), Complaint> {
        if !self.players[slot].is_playing {
            return Ok(());
        }
        match command {
            BodyCommand::TwoLegDash(legs) => self.dash(slot, legs.map(Some)),
            BodyCommand::Turn { moment } if self.players[slot].intent.has_acted => {
                self.players[slot].intent.blocked_turn = self.bounded_moment(moment);
            }
            _ if self.players[slot].intent.has_acted => {}
            BodyCommand::Dash(leg) => self.dash(slot, [Some(leg); 2]),
            BodyCommand::Turn { moment } => self.turn(slot, moment),
            BodyCommand::Kick { power, direction } => self.kick(slot, power, direction),
            BodyCommand::Tackle { direction, foul } => self.tackle(slot, direction, foul),
            BodyCommand::Catch { direction } => self.catch(slot, direction),
            BodyCommand::Move(target) => return self.relocate(slot, target),
        }
        Ok(())
    }

    /// `[left, right]`. As in rcssserver, naming the legs gets round an earlier kick and a freeze.
    pub(super) fn dash(&mut self, slot: usize, legs: [Option<Leg>; 2]) {
        let intent = &mut self.players[slot].intent;
        if !intent.are_legs_busy {
            intent.legs = [intent.legs[0].or(legs[0]), intent.legs[1].or(legs[1])];
            intent.has_acted = true;
        }
    }

    pub(super) fn bounded_moment(&self, degrees: f64) -> f64 {
        bound(self.settings.rules.minmoment, degrees, self.settings.server.maxmoment)
    }

    fn turn(&mut self, slot: usize, moment: f64) {
        let moment = self.bounded_moment(moment);
        let player = &mut self.players[slot];
        let intended = turn_degrees(&player.kind, moment, player.motion.velocity.length());
        let degrees = self.noise.wobble(slot, intended, self.settings.server.player_rand);
        player.intent.heading = Some(player.heading() + Angle::from_degrees(degrees));
        player.intent.has_acted = true;
        player.intent.are_legs_busy = true;
        player.counts.turn += 1;
    }

    fn kick(&mut self, slot: usize, power: f64, direction: Angle) {
        let direction = Angle::from_degrees(self.bounded_moment(direction.degrees()));
        let is_stopped = self.is_clock_stopped();
        let (server, player) = (&self.settings.server, &mut self.players[slot]);
        player.intent.has_acted = true;
        player.intent.has_kicked = true;
        player.intent.deeds |= Flags::KICK;
        if is_stopped || !player.can_kick(server, self.ball.position) {
            player.intent.deeds |= Flags::KICK_FAULT;
            if !is_stopped {
                self.judge_attempt(slot);
            }
            return;
        }
        let (power, ball) =
            (bound(server.minpower, power, server.maxpower), player.motion.pose.to_body(self.ball.position));
        let push = Vector::polar(power * kick_rate(server, &player.kind, ball), player.heading() + direction);
        let noise = self.noise.scatter(kick_noise(server, &player.kind, ball, self.ball.velocity.length(), power));
        player.counts.kick += 1;
        self.strike(slot, push + noise, None);
    }

    fn tackle(&mut self, slot: usize, direction: Angle, wants_foul: bool) {
        let direction = Angle::from_degrees(self.bounded_moment(direction.degrees()));
        let (server, side) = (&self.settings.server, self.players[slot].side);
        let is_foul =
            wants_foul && self.team(side.other()).any(|(_, rival)| rival.can_kick(server, self.ball.position));
        let is_ball_dead = self.is_clock_stopped();
        let player = &mut self.players[slot];
        player.intent.has_acted = true;
        player.intent.are_legs_busy = true;
        player.tackle_cycles = server.tackle_cycles as u32;
        player.counts.tackle += 1;
        let ball = player.motion.pose.to_body(self.ball.position);
        let chance = tackle_chance(server, ball, if is_foul { server.foul_exponent } else { server.tackle_exponent });
        if chance > 0.0 {
            player.intent.deeds |= Flags::TACKLE;
        }
        if chance <= 0.0 || !self.noise.happens(Draw::Tackle(slot), chance) {
            player.intent.deeds |= Flags::TACKLE_FAULT;
            // A lunge at a ball behind the back is no attempt to play it.
            if ball.x > 0.0 || server.tackle_back_dist > 0.0 {
                self.judge_attempt(slot);
            }
            return;
        }
        if is_ball_dead {
            return;
        }
        if is_foul {
            player.tackle_cycles = 0;
        }
        let (push, power_share) = if player.protocol >= 12 {
            (Vector::polar(tackle_acceleration(server, ball, direction), player.heading() + direction), 1.0)
        } else {
            // Before protocol 12 the number is a power, and the ball goes the way that the body faces.
            let power = bound(-server.max_back_tackle_power, direction.degrees(), server.max_tackle_power);
            let most = if power < 0.0 { -server.max_back_tackle_power } else { server.max_tackle_power };
            let share = if power == 0.0 { 0.0 } else { power / most };
            let rate = server.tackle_power_rate * (1.0 - ball.direction().abs_degrees() / 360.0);
            (Vector::polar(power * rate, player.heading()), share)
        };
        let speed_share = self.ball.velocity.length() / (server.ball_speed_max * server.ball_decay);
        let limit = player.kind.kick_rand * server.tackle_rand_factor * (1.0 + (chance + speed_share) / 2.0);
        let noise = self.noise.scatter(limit * power_share);
        self.strike(slot, push + noise, Some(is_foul));
    }

    /// `tackle` says, for a tackle, whether it was a deliberate foul.
    fn strike(&mut self, slot: usize, acceleration: Vector, tackle: Option<bool>) {
        self.catcher = None;
        self.ball.acceleration += acceleration;
        self.judge_strike(slot, acceleration.length(), tackle);
    }

    fn catch(&mut self, slot: usize, direction: Angle) {
        let (server, player) = (&self.settings.server, &mut self.players[slot]);
        player.intent.has_acted = true;
        player.intent.deeds |= Flags::CATCH | Flags::CATCH_FAULT;
        let is_live = self.mode == PlayMode::PlayOn || self.mode.shoot_out_taker().is_some();
        if !player.is_goalie || player.catch_ban_cycles > 0 || !is_live {
            return;
        }
        player.catch_ban_cycles = server.catch_ban_cycle as u32;
        let degrees = bound(self.settings.rules.min_catch_angle, direction.degrees(), server.max_catch_angle);
        let hands = Pose { position: player.position(), heading: player.heading() + Angle::from_degrees(degrees) };
        let ball = hands.to_body(self.ball.position);
        let stretch = server.catchable_area_l * (player.kind.catchable_area_l_stretch - 1.0);
        let (sure, longest) = (server.catchable_area_l - stretch, server.catchable_area_l + stretch);
        if ball.x < 0.0 || ball.x > longest || ball.y.abs() > server.catchable_area_w / 2.0 {
            return;
        }
        player.counts.catch += 1;
        player.moves_since_catch = 0;
        let reliability = if ball.x <= sure { 1.0 } else { (longest - ball.x) / (longest - sure) };
        if self.noise.happens(Draw::Catch(slot), server.catch_probability * reliability) {
            let toward = self.ball.position - player.position();
            let lunge = toward.with_length(toward.length() - server.ball_size - player.kind.player_size);
            player.stand_at(player.position() + lunge);
            player.intent.heading = Some(lunge.direction());
            player.intent.deeds.0 &= !Flags::CATCH_FAULT.0;
            self.judge_catch(slot);
        } else {
            let facing = Vector::polar(1.0, hands.heading);
            self.ball.acceleration += facing * (-2.0 * self.ball.velocity.dot(facing));
            self.judge_punch(slot);
        }
    }

    fn relocate(&mut self, slot: usize, target: Vector) -> Result<(), Complaint> {
        let [x, y] = [target.x, target.y].map(|coordinate| coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE));
        let (target, player) = (Vector::new(x, y), &mut self.players[slot]);
        let mut outcome = Ok(());
        match self.mode {
            PlayMode::BeforeKickOff | PlayMode::AfterGoal(_) => {
                let must_stay = self.mode == PlayMode::BeforeKickOff && self.settings.rules.forbid_kick_off_offside;
                if must_stay && target.x >= -player.kind.player_size {
                    outcome = Err(Complaint::Warning("moving_to_opponent_field"));
                }
                player.shift_to(target * player.side.sign());
                self.resolve_collisions();
            }
            PlayMode::FreeKick(_) if self.catcher == Some(slot) => {
                let allowed = self.settings.server.goalie_max_moves;
                if allowed < 0 || player.moves_since_catch < allowed {
                    player.shift_to(target * player.side.sign());
                    player.moves_since_catch += 1;
                } else {
                    outcome = Err(Complaint::Error("too_many_moves"));
                }
            }
            _ => return Ok(()),
        }
        let player = &mut self.players[slot];
        player.intent.has_acted = true;
        player.intent.are_legs_busy = true;
        player.counts.moves += 1;
        outcome
    }

    pub(super) fn turn_neck(&mut self, slot: usize, degrees: f64) {
        let player = &mut self.players[slot];
        if player.intent.neck_radians.is_none() {
            let wanted = player.neck_radians + bound(-MAX_NECK_MOMENT, degrees, MAX_NECK_MOMENT).to_radians();
            let (least, greatest) = (self.settings.rules.minneckang, self.settings.server.maxneckang);
            player.intent.neck_radians = Some(bound(least.to_radians(), wanted, greatest.to_radians()));
            player.counts.turn_neck += 1;
        }
    }

    pub(super) fn change_view(&mut self, slot: usize, view: ViewWidth) {
        self.players[slot].view = view;
        self.players[slot].counts.change_view += 1;
        self.shift_focus(slot, 0.0, 0.0);
    }

    pub(super) fn change_focus(&mut self, slot: usize, distance: f64, degrees: f64) {
        self.players[slot].focus_count += 1;
        self.shift_focus(slot, distance, degrees);
    }

    fn shift_focus(&mut self, slot: usize, distance: f64, degrees: f64) {
        let player = &mut self.players[slot];
        let edge = player.view_degrees(&self.settings.server) / 2.0;
        player.focus_distance = bound(0.0, player.focus_distance + distance, FURTHEST_FOCUS_METRES);
        player.focus_degrees = bound(-edge, Angle::from_degrees(player.focus_degrees + degrees).degrees(), edge);
    }

    /// Points at a distance and degrees from the head, or lowers the arm.
    pub(super) fn point(&mut self, slot: usize, target: Option<(f64, f64)>) {
        let (rules, player) = (&self.settings.rules, &mut self.players[slot]);
        if player.arm.locked_cycles == 0 {
            player.arm.target = target.map(|(distance, degrees)| {
                let offset = Vector::polar(distance, player.gaze() + Angle::from_degrees(degrees));
                (player.position() + offset, rules.point_to_duration as u32)
            });
            player.arm.locked_cycles = if target.is_some() { rules.point_to_ban as u32 } else { 0 };
            player.arm.count += 1;
        }
    }

    /// Naming oneself, or a player who never joined, does nothing.
    pub(super) fn attend(&mut self, listener: usize, speaker: Option<(Side, u8)>) {
        let has_joined = |side: Side, slot: usize| slot < slots_of(side).start + self.squads[side.index()].size;
        let target = speaker.and_then(|(side, number)| {
            Frame::index(side, number).filter(|slot| *slot != listener && has_joined(side, *slot))
        });
        if target.is_some() == speaker.is_some() {
            self.players[listener].attention = target;
            self.players[listener].attention_count += 1;
        }
    }
}
