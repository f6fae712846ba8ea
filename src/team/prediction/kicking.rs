//! Getting the ball to a wanted velocity, in one kick or after a touch that sets it up.
//! The plan is made afresh each cycle, so a third kick follows if the second is not yet enough.

use super::contest::BLUR_DOUBT;
use super::{Play, logistic};
use crate::soccer::geometry::{Angle, Pose, Vector};
use crate::soccer::physics::body::Motion;
use crate::soccer::physics::{ball, pitch};
use crate::soccer::protocol::BodyCommand;
use crate::team::vocabulary::{Tactics, parameters};
use crate::team::world::World;

parameters! {
    [OnTheBall]
    TACKLE_FEAR: Chance 0.0..=1.0, "The chance that an opponent tackles a ball at the feet when it cannot miss";
}

pub(crate) const STAGE_DIRECTIONS: u32 = 16;
/// A touch leaves the ball this far from the body, and from the end of its reach.
const STAGE_MARGIN_METRES: f64 = 0.2;
/// The ball must pass the kicker, and stay inside the lines, by this much.
pub(crate) const CLEAR_METRES: f64 = 0.1;
/// The touch is noisy, so its plan needs this speed in hand, in metres a cycle.
const SPEED_IN_HAND: f64 = 0.08;
/// Opponents further off cannot get at the ball in a cycle.
const THREAT_METRES: f64 = 5.0;
/// The cycles granted to an opponent for each that it has gone unseen, and for how many at most.
const UNSEEN_CYCLE_SHARE: f64 = 0.4;
const LONGEST_UNSEEN_CYCLES: u32 = 3;
const LEAST_DOUBT_METRES: f64 = 0.07;
/// A defender does not always guess the touch: the chance that it does when it must step, and when it must turn.
const STEP_GUESS_CHANCE: f64 = 0.8;
const TURN_GUESS_CHANCE: f64 = 0.6;
/// Nobody slides in on a poor chance, so a tackle's chance counts to this power.
const TACKLE_CAUTION: i32 = 4;

/// Where the ball is, how it moves, and how hard it can be kicked there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lie {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    max_acceleration: f64,
    /// Where the kicker will be a cycle later, and how far from there the ball must be.
    kicker_next: Vector,
    clear_metres: f64,
    /// The chance of losing the ball on the way to this lie.
    pub(crate) risk: f64,
    pub(crate) is_next_cycle: bool,
}

impl Lie {
    pub(crate) fn new(world: &World, kicker: Motion, position: Vector, velocity: Vector) -> Self {
        let (server, kind) = (&world.server, &world.athlete().kind);
        let rate = ball::kick_rate(server, kind, kicker.pose.to_body(position));
        Self {
            position,
            velocity,
            max_acceleration: (rate * server.maxpower).min(server.ball_accel_max),
            kicker_next: kicker.pose.position + kicker.velocity,
            clear_metres: kind.player_size + server.ball_size + CLEAR_METRES,
            risk: 0.0,
            is_next_cycle: false,
        }
    }

    /// Whether a ball kicked at `velocity` would run into the kicker.
    pub(crate) fn hits_kicker(&self, velocity: Vector) -> bool {
        (self.position + velocity).distance_squared(self.kicker_next) < self.clear_metres * self.clear_metres
    }

    /// Whether one kick can give the ball `velocity`, without its running into the kicker.
    pub(crate) fn allows(&self, velocity: Vector) -> bool {
        self.can_reach(velocity) && !self.hits_kicker(velocity)
    }

    pub(crate) fn can_reach(&self, velocity: Vector) -> bool {
        self.velocity.distance_squared(velocity) <= self.max_acceleration * self.max_acceleration + 1e-9
    }

    /// The greatest speed that one kick gives along the unit vector `direction`; 0 if it cannot go that way.
    pub(crate) fn top_speed(&self, direction: Vector) -> f64 {
        let spare = self.max_acceleration.powi(2) - self.velocity.cross(direction).powi(2);
        if spare > 0.0 { (self.velocity.dot(direction) + spare.sqrt()).max(0.0) } else { 0.0 }
    }
}

/// What the player can do with the ball at its feet.
pub(crate) struct Foot {
    pub(crate) now: Lie,
    /// The lies that one touch can bring about, the safest first.
    pub(crate) stages: Vec<Lie>,
}

impl Foot {
    pub(crate) fn new(world: &World, tactics: &Tactics) -> Self {
        let motion = world.me.motion;
        let now = Lie::new(world, motion, world.ball.position, world.ball.velocity);
        let pose = Pose { position: now.kicker_next, ..motion.pose };
        let next = Motion { pose, velocity: motion.velocity * world.athlete().kind.player_decay };
        let mut stages = Vec::new();
        // A second kick at a restart is legal, but opponents may close in after the first.
        let directions = if world.referee.is_open_play() { STAGE_DIRECTIONS } else { 0 };
        for index in 0..directions {
            let direction = pose.heading + Angle::from_degrees(f64::from(index) * 360.0 / f64::from(STAGE_DIRECTIONS));
            for radius in stage_radii(world) {
                let position = pose.position + Vector::polar(radius, direction);
                let step = position - now.position;
                if now.can_reach(step) && pitch::contains(position, CLEAR_METRES) {
                    let lie = Lie::new(world, next, position, step * world.server.ball_decay);
                    stages.push(Lie { risk: keeping_risk(world, tactics, position), is_next_cycle: true, ..lie });
                }
            }
        }
        stages.sort_by(|a, b| a.risk.total_cmp(&b.risk));
        Self { now, stages }
    }

    /// The lie from which to kick along `direction` at `speed`: the present one if it will do.
    pub(crate) fn lie_for(&self, direction: Vector, speed: f64) -> Option<&Lie> {
        if self.now.allows(direction * speed) {
            return Some(&self.now);
        }
        self.stages.iter().find(|lie| lie.can_reach(direction * (speed + SPEED_IN_HAND)))
    }

    /// This cycle's kick, for a ball that is to leave `lie` at `velocity`.
    pub(crate) fn command(&self, world: &World, lie: &Lie, velocity: Vector) -> (BodyCommand, Vector) {
        let step = self.ball_step(lie, velocity);
        (kick(world, step), step)
    }

    /// Where that kick moves the ball.
    pub(crate) fn ball_step(&self, lie: &Lie, velocity: Vector) -> Vector {
        if lie.is_next_cycle { lie.position - self.now.position } else { velocity }
    }
}

/// Stands in for the command of a play in a search. Working out a kick is dear, and few plays are kept.
pub(crate) const KICK_TO_COME: BodyCommand = BodyCommand::Kick { power: 0.0, direction: Angle::ZERO };

impl Play {
    /// The same play with the kick that its ball's step takes, in place of [`KICK_TO_COME`].
    pub(crate) fn kicked(self, world: &World) -> Self {
        Self { command: kick(world, self.ball_step), ..self }
    }
}

/// The kick that gives the ball `velocity` now.
pub(crate) fn kick(world: &World, velocity: Vector) -> BodyCommand {
    let (pose, acceleration) = (world.me.motion.pose, velocity - world.ball.velocity);
    let rate = ball::kick_rate(&world.server, &world.athlete().kind, pose.to_body(world.ball.position));
    let power = (acceleration.length() / rate.max(1e-6)).min(world.server.maxpower);
    BodyCommand::Kick { power, direction: acceleration.direction() - pose.heading }
}

/// The two distances at which a touch can leave the ball.
pub(crate) fn stage_radii(world: &World) -> [f64; 2] {
    let athlete = world.athlete();
    [athlete.kind.player_size + world.server.ball_size + STAGE_MARGIN_METRES, athlete.kick_reach - STAGE_MARGIN_METRES]
}

/// The chance that an opponent kicks or tackles a ball that lies at `point` next cycle.
pub(crate) fn keeping_risk(world: &World, tactics: &Tactics, point: Vector) -> f64 {
    let mut safety = 1.0;
    for track in world.opponents.known().filter(|track| track.position.distance_squared(point) < THREAT_METRES.powi(2))
    {
        let racer = world.opponent_racer(track, UNSEEN_CYCLE_SHARE * f64::from(track.age.min(LONGEST_UNSEEN_CYCLES)));
        let kick = logistic(racer.surplus(point, 1) / (LEAST_DOUBT_METRES + BLUR_DOUBT * racer.blur));
        let offset = point - track.position - track.velocity;
        let chance = |ahead: f64, aside: f64| {
            ball::tackle_chance(&world.server, Vector::in_frame(ahead, aside), world.server.tackle_exponent)
        };
        let after_turn = chance(offset.length(), 0.0);
        let after_dash = track.facing.map_or(after_turn, |facing| {
            let ahead = facing.dot(offset);
            chance(
                if ahead > 0.0 { (ahead - racer.athlete.sprint(1.0)).max(CLEAR_METRES) } else { ahead },
                facing.cross(offset),
            )
        });
        let tackle = if track.frozen_cycles > 1 {
            0.0
        } else {
            tactics[&TACKLE_FEAR]
                * after_dash.powi(TACKLE_CAUTION).max(TURN_GUESS_CHANCE * after_turn.powi(TACKLE_CAUTION))
        };
        safety *= 1.0 - (STEP_GUESS_CHANCE * kick).max(tackle);
    }
    1.0 - safety
}
