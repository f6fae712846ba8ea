//! The penalty shoot-out. Both teams attack the same goal.

use super::areas::{at_depth, depth, on_circle, same_wing};
use crate::server::footballer::{Footballer, TEAM_SIZE, slots_of};
use crate::server::noise::Draw;
use crate::server::stadium::Stadium;
use crate::soccer::physics::pitch::{CLEARANCE, GOAL_HALF_WIDTH, HALF_LENGTH, PENALTY_AREA_HALF_WIDTH};
use crate::soccer::protocol::{Call, PlayMode, Side};

/// How near the taker must start to the ball, and the idle goalie stand to its waiting place.
const NEARBY: f64 = 2.0;
const WAITING_PLACE_Y: f64 = 25.0;
/// The leeway in a goalie's position.
const LEEWAY: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct ShootOut {
    /// The team whose goal is used.
    end: Side,
    cycles_left: i32,
    /// The slot of the last player to kick in this attempt.
    kicker: Option<usize>,
    /// The slots that have had a turn since their team last went through all eleven.
    have_shot: Vec<usize>,
    is_decided: bool,
}

fn is_in_centre_circle(player: &Footballer) -> bool {
    player.position().length() <= CLEARANCE - player.kind.player_size
}

impl Stadium {
    /// Lends out the shoot-out's state, with the team whose turn it is.
    fn during_shoot_out(&mut self, judge: impl FnOnce(&mut Self, &mut ShootOut, Side)) {
        if let Some(taker) = self.mode.shoot_out_taker()
            && let Some(mut shoot_out) = self.referee.shoot_out.take()
        {
            judge(self, &mut shoot_out, taker);
            self.referee.shoot_out = Some(shoot_out);
        }
    }

    fn toss_coin(&mut self) -> Side {
        if self.noise.happens(Draw::CoinToss, 0.5) { Side::Left } else { Side::Right }
    }

    pub(super) fn run_shoot_out(&mut self) {
        let is_due = self.settings.server.penalty_shoot_outs && self.clock.time >= self.settings.full_time();
        let is_idle = matches!(self.mode, PlayMode::BeforeKickOff | PlayMode::TimeOver);
        if is_due && !is_idle && self.is_level() && self.referee.shoot_out.is_none() {
            let (end, first) = (self.toss_coin(), self.toss_coin());
            self.begin_shoot_out(end, first);
        }
        self.during_shoot_out(Self::watch_attempt);
    }

    /// At the goal that `end` defends, with `first` to shoot.
    pub(in crate::server) fn begin_shoot_out(&mut self, end: Side, first: Side) {
        self.call(Call::ShootOutGoal(end));
        // The goalie from the far end is spared the walk.
        for goalie in self.players[slots_of(end.other())].iter_mut().filter(|one| one.is_playing && one.is_goalie) {
            goalie.shift_to(at_depth(end, HALF_LENGTH - 10.0, 10.0));
        }
        let mut shoot_out = ShootOut { end, cycles_left: 0, kicker: None, have_shot: Vec::new(), is_decided: false };
        self.set_up_attempt(&mut shoot_out, first);
        self.referee.shoot_out = Some(shoot_out);
    }

    fn set_up_attempt(&mut self, shoot_out: &mut ShootOut, taker: Side) {
        let server = &self.settings.server;
        (shoot_out.cycles_left, shoot_out.kicker) = (server.pen_setup_wait, None);
        self.award(PlayMode::PenaltySetup(taker), at_depth(shoot_out.end, HALF_LENGTH - server.pen_dist_x, 0.0));
    }

    fn watch_attempt(&mut self, shoot_out: &mut ShootOut, taker: Side) {
        if shoot_out.is_decided {
            return self.change_mode(PlayMode::TimeOver);
        }
        let is_time_up = shoot_out.cycles_left <= 0;
        shoot_out.cycles_left -= 1;
        match self.mode {
            PlayMode::PenaltyMiss(_) | PlayMode::PenaltyScore(_) if is_time_up => {
                self.set_up_attempt(shoot_out, taker.other());
            }
            PlayMode::PenaltyMiss(_) | PlayMode::PenaltyScore(_) => self.place_ball(self.ball.position),
            PlayMode::PenaltySetup(_) if is_time_up => {
                self.line_up(shoot_out, taker);
                shoot_out.cycles_left = self.settings.server.pen_ready_wait;
                self.change_mode(PlayMode::PenaltyReady(taker));
            }
            PlayMode::PenaltySetup(_) => {}
            _ => {
                self.line_up(shoot_out, taker);
                if is_time_up {
                    self.end_attempt(shoot_out, taker, false);
                } else if self.is_ball_past_goal_line() || self.is_ball_past_touch_line() {
                    self.end_attempt(shoot_out, taker, self.has_ball_entered_goal(shoot_out.end));
                    self.place_ball(self.ball.position);
                }
            }
        }
    }

    /// Puts everybody who is out of place where the rules want them.
    fn line_up(&mut self, shoot_out: &ShootOut, taker: Side) {
        let (ball, end, is_taken) = (self.ball.position, shoot_out.end, self.mode == PlayMode::PenaltyTaken(taker));
        let keeper_line = HALF_LENGTH - self.settings.server.pen_max_goalie_dist_x;
        let eligible = self.team(taker).filter(|(slot, _)| !shoot_out.have_shot.contains(slot));
        let rank = |player: &Footballer| if player.is_goalie { f64::MAX } else { player.position().distance(ball) };
        let nearest = eligible.min_by(|one, other| rank(one.1).total_cmp(&rank(other.1))).map(|(slot, _)| slot);
        let shooter = shoot_out.kicker.or(nearest);
        for (slot, player) in self.players.iter_mut().enumerate().filter(|(_, player)| player.is_playing) {
            let position = player.position();
            if Some(slot) == shooter {
                if !is_taken && position.distance(ball) > NEARBY {
                    player.shift_to(on_circle(ball, NEARBY, position));
                }
            } else if !player.is_goalie {
                if !is_in_centre_circle(player) {
                    player.shift_to(position.with_length(CLEARANCE - player.kind.player_size));
                }
            } else if player.side == taker {
                if position.x.abs() < HALF_LENGTH - LEEWAY || position.y.abs() < PENALTY_AREA_HALF_WIDTH - LEEWAY {
                    let waiting_place = at_depth(end, HALF_LENGTH + NEARBY, same_wing(WAITING_PLACE_Y, position));
                    player.shift_to(on_circle(waiting_place, NEARBY, position));
                }
            } else if !is_taken && depth(end, position) < keeper_line {
                let is_at_far_goal = position.x.abs() >= keeper_line && position.y.abs() <= GOAL_HALF_WIDTH;
                if !is_at_far_goal {
                    player.shift_to(at_depth(end, keeper_line + LEEWAY, 0.0));
                }
            }
        }
    }

    pub(super) fn shoot_out_strike(&mut self, slot: usize, tackle: Option<bool>) {
        self.during_shoot_out(|stadium, shoot_out, taker| {
            let (side, is_goalie) = (stadium.players[slot].side, stadium.players[slot].is_goalie);
            let mode = stadium.mode;
            let is_legal = match mode {
                PlayMode::PenaltyMiss(_) | PlayMode::PenaltyScore(_) => {
                    return stadium.place_ball(stadium.ball.position);
                }
                _ if tackle.is_some_and(|is_deliberate| stadium.assess_tackle(slot, is_deliberate).is_some()) => false,
                PlayMode::PenaltySetup(_) => false,
                _ if side != taker => is_goalie,
                PlayMode::PenaltyReady(_) => !shoot_out.have_shot.contains(&slot),
                _ => stadium.settings.server.pen_allow_mult_kicks && shoot_out.kicker.is_none_or(|first| first == slot),
            };
            if !is_legal {
                stadium.shoot_out_foul(shoot_out, taker, side);
                stadium.place_ball(stadium.ball.position);
            } else if side != taker {
                // rcssserver blames the taker when anybody else kicks the ball after it, even the goalie.
                if shoot_out.kicker.is_some() {
                    stadium.shoot_out_foul(shoot_out, taker, taker);
                    stadium.place_ball(stadium.ball.position);
                }
            } else if stadium.mode == PlayMode::PenaltyReady(taker) {
                shoot_out.have_shot.push(slot);
                let is_mate = |slot: &usize| slots_of(taker).contains(slot);
                if shoot_out.have_shot.iter().copied().filter(is_mate).count() == TEAM_SIZE {
                    shoot_out.have_shot.retain(|slot| !is_mate(slot));
                }
                (shoot_out.cycles_left, shoot_out.kicker) = (stadium.settings.server.pen_taken_wait, Some(slot));
                stadium.change_mode(PlayMode::PenaltyTaken(taker));
            }
        });
    }

    /// A goalie of `side` has caught or parried the ball.
    pub(super) fn shoot_out_save(&mut self, side: Side) {
        self.during_shoot_out(|stadium, shoot_out, taker| {
            match stadium.mode {
                PlayMode::PenaltyTaken(_) if side != taker && stadium.is_ball_in_penalty_area(shoot_out.end) => {
                    stadium.end_attempt(shoot_out, taker, false);
                }
                PlayMode::PenaltyTaken(_) | PlayMode::PenaltyReady(_) => stadium.shoot_out_foul(shoot_out, taker, side),
                _ => {}
            }
            stadium.place_ball(stadium.ball.position);
        });
    }

    fn shoot_out_foul(&mut self, shoot_out: &mut ShootOut, taker: Side, offender: Side) {
        self.announce(format!("penalty_foul_{offender}"));
        self.end_attempt(shoot_out, taker, offender != taker);
    }

    fn end_attempt(&mut self, shoot_out: &mut ShootOut, taker: Side, is_goal: bool) {
        let squad = &mut self.squads[taker.index()];
        *(if is_goal { &mut squad.penalties_scored } else { &mut squad.penalties_missed }) += 1;
        self.change_mode(if is_goal { PlayMode::PenaltyScore(taker) } else { PlayMode::PenaltyMiss(taker) });
        let rules = &self.settings.rules;
        (shoot_out.cycles_left, shoot_out.kicker) = (rules.pen_before_setup_wait, None);

        let scored = |side: Side| self.squads[side.index()].penalties_scored;
        let taken = |side: Side| scored(side) + self.squads[side.index()].penalties_missed;
        let rounds = (rules.pen_nr_kicks as u32).max(taken(Side::Left)).max(taken(Side::Right));
        let is_out_of_reach = |side: &Side| scored(*side) > scored(side.other()) + rounds - taken(side.other());
        // rcssserver notices that the kicks have run out only after one too many.
        let has_run_out = rounds > (rules.pen_nr_kicks + rules.pen_max_extra_kicks) as u32;
        let is_regular_round = rounds == rules.pen_nr_kicks as u32;
        let mut winner = Side::BOTH.into_iter().find(is_out_of_reach);
        if has_run_out {
            winner = rules.pen_random_winner.then(|| self.toss_coin());
            self.referee.toss_winner = winner;
        }
        shoot_out.is_decided = has_run_out || winner.is_some();
        if shoot_out.is_decided {
            self.announce(winner.map_or("penalty_draw".to_owned(), |side| format!("penalty_winner_{side}")));
        }
        // Only in this case does rcssserver end the match without waiting for the next step.
        if is_regular_round && winner == Some(Side::Right) {
            self.change_mode(PlayMode::TimeOver);
        }
    }
}
