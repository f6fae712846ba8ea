//! Moving players who stand where they may not.

use super::areas::{at_depth, depth, on_circle};
use crate::server::footballer::slots_of;
use crate::server::stadium::Stadium;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{
    self, CLEARANCE, GOAL_AREA_X, HALF_LENGTH, HALF_WIDTH, MARGIN, PENALTY_AREA_HALF_WIDTH, PENALTY_AREA_X,
};
use crate::soccer::protocol::{PlayMode, Side};

const MAX_X: f64 = HALF_LENGTH + MARGIN;
const MAX_Y: f64 = HALF_WIDTH + MARGIN;
const CLEARING_PASSES: usize = 10;
/// Leaves a cleared player just outside the circle that it was cleared from.
const SLACK: f64 = 1e-5;

impl Stadium {
    pub(super) fn keep_players_near_pitch(&mut self) {
        for player in self.players.iter_mut().filter(|player| player.is_playing) {
            player.shift_to(pitch::clamp(player.position(), -MARGIN));
        }
    }

    pub(super) fn send_to_own_halves(&mut self) {
        let is_kick_off = self.settings.rules.forbid_kick_off_offside && matches!(self.mode, PlayMode::KickOff(_));
        for player in self.players.iter_mut().filter(|player| player.is_playing) {
            let (side, size) = (player.side, player.kind.player_size);
            if depth(side, player.position()) < 0.0 {
                player.shift_to(if is_kick_off {
                    at_depth(side, size, player.position().y)
                } else {
                    at_depth(
                        side,
                        self.noise.fraction() * HALF_LENGTH,
                        (2.0 * self.noise.fraction() - 1.0) * HALF_WIDTH,
                    )
                });
            }
            if self.referee.favoured != Some(side) && player.position().length() <= CLEARANCE + size {
                player.shift_to(player.position().with_length(CLEARANCE + size));
            }
        }
    }

    /// Moves one team, or with `None` both, back from a dead ball.
    pub(super) fn clear_from_ball(&mut self, side: Option<Side>) {
        let clearance = match self.mode {
            PlayMode::BackPass(_) | PlayMode::IllegalDefense(_) => HALF_LENGTH - GOAL_AREA_X,
            PlayMode::FoulCharge(offender) if self.is_ball_in_penalty_area(offender) => HALF_LENGTH - GOAL_AREA_X,
            _ => CLEARANCE,
        };
        let may_stand_on_goal_line =
            matches!(self.mode, PlayMode::BackPass(_) | PlayMode::FoulCharge(_) | PlayMode::IndirectFreeKick(_));
        for _ in 0..CLEARING_PASSES {
            let (ball, mut has_moved) = (self.ball.position, false);
            for player in &mut self.players {
                let (position, radius) = (player.position(), clearance + player.kind.player_size);
                let is_exempt = may_stand_on_goal_line && position.x.abs() >= HALF_LENGTH;
                let is_concerned = player.is_playing && side.is_none_or(|side| side == player.side);
                if is_concerned && !is_exempt && position.distance(ball) <= radius {
                    player.stand_at(cleared(ball, position, clearance, radius, may_stand_on_goal_line));
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
            self.resolve_collisions();
        }
    }

    /// Keeps the other team out of the penalty area from which `taker` has a goal kick.
    pub(super) fn clear_penalty_area(&mut self, taker: Side) {
        for player in self.players[slots_of(taker.other())].iter_mut().filter(|player| player.is_playing) {
            let (position, size) = (player.position(), player.kind.player_size);
            let (front, flank) = (PENALTY_AREA_X - size, PENALTY_AREA_HALF_WIDTH + size);
            let past_front = depth(taker, position) - front;
            let (to_back, to_flank) = (HALF_LENGTH + size - depth(taker, position), flank - position.y.abs());
            if past_front < 0.0 || to_back < 0.0 || to_flank < 0.0 {
                continue;
            }
            // The nearest way out, except that nobody is put behind the goal line.
            player.shift_to(if past_front.min(to_back) < to_flank {
                at_depth(taker, front, position.y)
            } else {
                let is_behind = depth(taker, position) >= HALF_LENGTH;
                at_depth(taker, if is_behind { front } else { depth(taker, position) }, flank.copysign(position.y))
            });
        }
    }
}

/// Where a player goes that is within `radius` of the ball: straight back, unless that is off the ground.
fn cleared(ball: Vector, player: Vector, clearance: f64, radius: f64, may_stand_on_goal_line: bool) -> Vector {
    let opposite = |point: Vector| ball * 2.0 - point;
    // Half the chord that a line at `gap` from the ball cuts from the circle.
    let half_chord = |gap: f64| (radius * radius - gap * gap).max(0.0).sqrt() + SLACK;
    let mut place = on_circle(ball, radius + SLACK, player);
    let is_at_corner = ball.x.abs() > MAX_X - clearance && ball.y.abs() > MAX_Y - clearance;
    if is_at_corner && place.x.abs() > HALF_LENGTH && place.y.abs() > HALF_WIDTH {
        place = opposite(place);
    }
    if may_stand_on_goal_line && place.x.abs() > HALF_LENGTH && place.x != ball.x {
        let line = HALF_LENGTH.copysign(place.x);
        place = Vector::new(line, ball.y + (place.y - ball.y) * (line - ball.x) / (place.x - ball.x));
    }
    if place.x.abs() > MAX_X {
        let aside = half_chord(MAX_X - ball.x.abs()).copysign(place.y - ball.y);
        place = Vector::new(MAX_X.copysign(place.x), ball.y + aside);
    }
    if place.y.abs() > MAX_Y {
        let aside = half_chord(MAX_Y - ball.y.abs()).copysign(place.x - ball.x);
        place = Vector::new(ball.x + aside, MAX_Y.copysign(place.y));
    }
    if pitch::contains(place, -MARGIN) { place } else { opposite(place) }
}
