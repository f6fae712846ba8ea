//! A player as the server knows it.

use crate::soccer::gamelog::{Flags, Frame};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::{Fitness, Leg, Motion};
use crate::soccer::physics::pitch::HALF_WIDTH;
use crate::soccer::physics::vision::{ViewWidth, quantise};
use crate::soccer::physics::{PlayerType, ServerParameters};
use crate::soccer::protocol::{BodySense, Card, Collisions, CommandCounts, Side};

pub(super) const TEAM_SIZE: usize = 11;
pub(super) const NEWEST_PROTOCOL: u32 = 19;
pub(super) const SLOTS: usize = 2 * TEAM_SIZE;

/// A slot is a player's place among all 22, as in a [`Frame`].
pub(super) fn slots_of(side: Side) -> std::ops::Range<usize> {
    side.index() * TEAM_SIZE..(side.index() + 1) * TEAM_SIZE
}

/// What a player has asked for since the last step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Intent {
    pub(super) has_acted: bool,
    /// A turn, move or tackle also blocks the two-leg dash, which ignores `has_acted`.
    pub(super) are_legs_busy: bool,
    /// The moment of a turn that came when it could not act.
    pub(super) blocked_turn: f64,
    pub(super) legs: [Option<Leg>; 2],
    pub(super) heading: Option<Angle>,
    pub(super) neck_radians: Option<f64>,
    pub(super) has_kicked: bool,
    pub(super) deeds: Flags,
}

impl Intent {
    pub(super) fn has_dashed(&self) -> bool {
        self.legs.iter().any(Option::is_some)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arm {
    /// The point, and the cycles for which it will still be shown.
    pub(super) target: Option<(Vector, u32)>,
    pub(super) locked_cycles: u32,
    pub(super) count: u32,
}

/// Which of one team's messages a player listens to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ear {
    pub(super) complete: bool,
    pub(super) partial: bool,
}

/// Positions are as the left team sees them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footballer {
    pub(crate) side: Side,
    pub(crate) number: u8,
    /// False before it joins, and once it has left or been sent off.
    pub(crate) is_playing: bool,
    pub(crate) is_goalie: bool,
    pub(crate) kind: PlayerType,
    pub(crate) motion: Motion,
    /// Summed in radians as on rcssserver, where a turn of 15° therefore reads 14.
    pub(super) neck_radians: f64,
    pub(crate) fitness: Fitness,
    pub(crate) view: ViewWidth,
    pub(crate) card: Card,
    pub(crate) counts: CommandCounts,
    /// The protocol of its client, on which its tackles and its sight depend.
    pub(super) protocol: u32,
    /// Whether it sees in the older way: by a timer, through other widths, and in either quality.
    pub(super) sees_by_timer: bool,
    pub(super) has_low_quality: bool,
    pub(super) intent: Intent,
    /// The intent that the last step carried out, with that step's collisions.
    pub(super) last: Intent,
    pub(super) has_chosen_type: bool,
    pub(super) tackle_cycles: u32,
    pub(super) fouled_cycles: u32,
    pub(super) catch_ban_cycles: u32,
    pub(super) moves_since_catch: i32,
    pub(super) arm: Arm,
    pub(super) focus_distance: f64,
    pub(super) focus_degrees: f64,
    pub(super) focus_count: u32,
    pub(super) has_gaussian_sight: bool,
    /// The slot of the player whom it chooses to hear.
    pub(super) attention: Option<usize>,
    pub(super) attention_count: u32,
    /// For the left and the right team's messages.
    pub(super) ears: [Ear; 2],
}

impl Footballer {
    pub(super) fn new(slot: usize, server: &ServerParameters, kind: &PlayerType) -> Self {
        let (side, number) = Frame::identity(slot);
        let mut player = Self {
            side,
            number,
            kind: kind.clone(),
            fitness: Fitness::fresh(server, kind),
            protocol: NEWEST_PROTOCOL,
            ears: [Ear { complete: true, partial: false }; 2],
            ..Self::default()
        };
        player.go_to_bench();
        player
    }

    pub(crate) fn position(&self) -> Vector {
        self.motion.pose.position
    }

    pub(crate) fn heading(&self) -> Angle {
        self.motion.pose.heading
    }

    pub(crate) fn neck_degrees(&self) -> f64 {
        self.neck_radians.to_degrees()
    }

    /// The way the head faces.
    pub(crate) fn gaze(&self) -> Angle {
        self.heading() + Angle::from_degrees(self.neck_degrees())
    }

    pub(super) fn head(&self) -> Pose {
        Pose { position: self.position(), heading: self.gaze() }
    }

    /// The ticks of the timer from one `see` to the next, in high quality.
    fn timer_period(&self) -> u32 {
        1 << self.view.period()
    }

    /// From one `see` to the next: in ticks if it sees by the timer, and otherwise in cycles.
    pub(super) fn sight_period(&self) -> u32 {
        if self.sees_by_timer { self.timer_period() >> u32::from(self.has_low_quality) } else { self.view.period() }
    }

    pub(super) fn view_degrees(&self, server: &ServerParameters) -> f64 {
        if self.sees_by_timer {
            server.visible_angle * f64::from(self.timer_period()) / 4.0
        } else {
            self.view.degrees(server)
        }
    }

    /// The cycles for which it will still point, and the distance and degrees of the point from its head.
    pub(super) fn pointing(&self) -> Option<(u32, f64, f64)> {
        let (point, cycles) = self.arm.target?;
        Some((cycles, point.distance(self.position()), self.head().bearing(point).degrees()))
    }

    /// Moves it and keeps its velocity, as most of the referee's corrections do.
    pub(super) fn shift_to(&mut self, position: Vector) {
        self.motion.pose.position = position;
    }

    pub(super) fn stand_at(&mut self, position: Vector) {
        self.shift_to(position);
        self.motion.velocity = Vector::ZERO;
    }

    pub(super) fn go_to_bench(&mut self) {
        self.is_playing = false;
        self.intent = Intent::default();
        self.stand_at(Vector::new(-3.0 * f64::from(self.number) * self.side.sign(), -HALF_WIDTH - 3.0));
    }

    pub(crate) fn can_kick(&self, server: &ServerParameters, ball: Vector) -> bool {
        self.is_playing && self.position().distance_squared(ball) <= self.kind.kick_reach(server).powi(2)
    }

    /// Closes the cycle: what was intended becomes what was done, and the timers run down.
    pub(super) fn finish_cycle(&mut self) {
        self.tackle_cycles = self.tackle_cycles.saturating_sub(1);
        self.fouled_cycles = self.fouled_cycles.saturating_sub(1);
        self.catch_ban_cycles = self.catch_ban_cycles.saturating_sub(1);
        self.arm.locked_cycles = self.arm.locked_cycles.saturating_sub(1);
        self.arm.target = self.arm.target.and_then(|(point, cycles)| (cycles > 1).then(|| (point, cycles - 1)));
        self.last = std::mem::take(&mut self.intent);
        if self.tackle_cycles > 0 {
            self.intent.deeds.0 |= self.last.deeds.0 & (Flags::TACKLE | Flags::TACKLE_FAULT).0;
        }
        if self.fouled_cycles > 0 {
            self.intent.deeds |= Flags::FOUL_CHARGED;
        }
        self.intent.has_acted = self.tackle_cycles > 0 || self.fouled_cycles > 0;
    }

    pub(super) fn body_sense(&self, time: u32) -> BodySense {
        let has = |deed| self.last.deeds.has(deed);
        let velocity = self.motion.velocity;
        // A stopped player's velocity may be a negative zero, which would point backward.
        let course = if velocity == Vector::ZERO { Angle::ZERO } else { velocity.direction() };
        BodySense {
            time,
            view: self.view,
            stamina: self.fitness.stamina,
            effort: self.fitness.effort,
            capacity: self.fitness.capacity,
            speed: quantise(velocity.length(), 0.01),
            speed_degrees: (course - self.gaze()).degrees().trunc(),
            neck_degrees: self.neck_degrees().trunc(),
            focus_metres: (self.protocol >= 18).then_some(self.focus_distance),
            counts: self.counts,
            attention: self
                .attention
                .filter(|slot| slots_of(self.side).contains(slot))
                .map(|slot| Frame::identity(slot).1),
            tackle_cycles: self.tackle_cycles,
            fouled_cycles: self.fouled_cycles,
            collisions: Collisions {
                ball: has(Flags::BALL_COLLIDE),
                player: has(Flags::PLAYER_COLLIDE),
                post: has(Flags::POST_COLLIDE),
            },
            card: self.card,
        }
    }
}
