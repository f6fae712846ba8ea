//! Follows the ball from touch to touch, and tells passes, shots and lost balls apart.

use super::{Event, EventKind, Flags, Frame, Moment, PlayerFrame};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{GOAL_HALF_WIDTH, HALF_LENGTH, THEIR_GOAL};
use crate::soccer::protocol::{PlayMode, Side};

/// A kick whose ball is next touched nearer than this is a duel or a hand-over, in metres.
const SHORTEST_PASS: f64 = 3.0;
const LONGEST_SHOT: f64 = 35.0;
/// In metres a cycle, after the ball's first step.
const SLOWEST_SHOT: f64 = 1.5;
/// How far outside a post a kick still counts as a shot, in metres.
const WIDEST_MISS: f64 = 4.0;
/// How far a free ball rolls for each metre a cycle of its speed, at the usual decay of 0.94.
const ROLL_PER_SPEED: f64 = 1.0 / (1.0 - 0.94);

#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    pub(super) side: Side,
    pub(super) number: u8,
    pub(super) moment: Moment,
    pub(super) from: Vector,
    velocity: Vector,
    is_kick: bool,
}

impl Touch {
    /// Where the ball would cross the opponents' goal line, if this looks like a shot.
    pub(super) fn aim(&self) -> Option<Vector> {
        let sign = self.side.sign();
        Some(shot_crossing(self.from * sign, self.velocity * sign)? * sign)
    }

    fn event(&self, kind: EventKind, to: Vector) -> Event {
        Event { kind, moment: self.moment, side: self.side, number: Some(self.number), from: self.from, to }
    }
}

/// Where a ball would cross the goal line at +x, if it looks like a shot at that goal.
pub(crate) fn shot_crossing(from: Vector, velocity: Vector) -> Option<Vector> {
    if velocity.x <= 0.0 || velocity.length() < SLOWEST_SHOT || from.distance(THEIR_GOAL) > LONGEST_SHOT {
        return None;
    }
    let steps = (HALF_LENGTH - from.x) / velocity.x;
    let crossing = from + velocity * steps;
    (steps <= ROLL_PER_SPEED && crossing.y.abs() <= GOAL_HALF_WIDTH + WIDEST_MISS).then_some(crossing)
}

/// The events so far, and the touch whose outcome is still open.
#[derive(Clone, Debug, Default)]
pub(super) struct Touches {
    last: Option<Touch>,
    pub(super) events: Vec<Event>,
}

impl Touches {
    /// The team that touched the ball last since play last stopped.
    pub(super) fn holder(&self) -> Option<Side> {
        self.last.map(|touch| touch.side)
    }

    pub(super) fn open_since(&self) -> Option<Moment> {
        self.last.map(|touch| touch.moment)
    }

    pub(super) fn observe(&mut self, before: &Frame, frame: &Frame) {
        if let Some(touch) = touch_between(before, frame) {
            match self.last.replace(touch) {
                Some(last) if last.side != touch.side => self.give_away(last, touch.from),
                Some(last) if last.number != touch.number => self.pass(last, Some(touch.number), touch.from),
                _ => {}
            }
        }
        if frame.mode == PlayMode::PlayOn || frame.mode == before.mode {
            return;
        }
        let last = self.last.take();
        if let PlayMode::AfterGoal(side) = frame.mode {
            let scorer = last.filter(|touch| touch.side == side);
            let shot = EventKind::Shot { is_on_target: true, is_goal: true };
            self.events.extend(scorer.map(|touch| touch.event(shot, before.ball + before.ball_velocity)));
            let (number, from) = (scorer.map(|touch| touch.number), last.map_or(before.ball, |touch| touch.from));
            let (kind, to) = (EventKind::Goal, before.ball + before.ball_velocity);
            self.events.push(Event { kind, moment: frame.moment, side, number, from, to });
        } else if let Some(last) = last {
            let is_half_over = matches!(frame.mode, PlayMode::KickOff(_));
            let taker = frame.mode.restart_taker().or(frame.mode.offender().map(Side::other));
            if taker == Some(last.side.other()) && !is_half_over {
                self.give_away(last, before.ball);
            } else {
                self.shoot(last);
            }
        }
    }

    fn give_away(&mut self, touch: Touch, to: Vector) {
        if !self.shoot(touch) {
            self.pass(touch, None, to);
            self.events.push(touch.event(EventKind::BallLost, to));
        }
    }

    /// Notes a shot that did not score, if the touch was one.
    fn shoot(&mut self, touch: Touch) -> bool {
        let Some(crossing) = touch.aim() else { return false };
        let is_on_target = crossing.y.abs() <= GOAL_HALF_WIDTH;
        self.events.push(touch.event(EventKind::Shot { is_on_target, is_goal: false }, crossing));
        true
    }

    fn pass(&mut self, touch: Touch, receiver: Option<u8>, to: Vector) {
        if touch.is_kick && touch.from.distance(to) >= SHORTEST_PASS {
            self.events.push(touch.event(EventKind::Pass { receiver }, to));
        }
    }
}

/// Whether a tackle began in this frame and reached the ball.
pub(super) fn wins_tackle(before: &PlayerFrame, player: &PlayerFrame) -> bool {
    player.counts.tackle > before.counts.tackle && succeeds(player, Flags::TACKLE, Flags::TACKLE_FAULT)
}

fn succeeds(player: &PlayerFrame, attempt: Flags, fault: Flags) -> bool {
    player.flags.has(attempt) && !player.flags.has(fault)
}

/// The touch that led from one frame to the next. When both teams play the ball at once, neither has it.
pub(super) fn touch_between(before: &Frame, frame: &Frame) -> Option<Touch> {
    if before.mode != PlayMode::PlayOn && frame.mode != PlayMode::PlayOn {
        return None;
    }
    let mut found: Option<Touch> = None;
    for (index, (earlier, player)) in before.players.iter().zip(&frame.players).enumerate() {
        let is_kick = succeeds(player, Flags::KICK, Flags::KICK_FAULT);
        let is_catch = succeeds(player, Flags::CATCH, Flags::CATCH_FAULT);
        if is_kick || is_catch || wins_tackle(earlier, player) {
            let (side, number) = Frame::identity(index);
            if found.is_some_and(|other| other.side != side) {
                return None;
            }
            let (moment, from, velocity) = (before.moment, before.ball, frame.ball_velocity);
            found = Some(Touch { side, number, moment, from, velocity, is_kick });
        }
    }
    found
}

impl Frame {
    /// Who touched the ball in play since the cycle `before`.
    pub(crate) fn toucher(&self, before: &Self) -> Option<(Side, u8)> {
        touch_between(before, self).map(|touch| (touch.side, touch.number))
    }
}
