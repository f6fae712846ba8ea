//! Getting the ball to a wanted velocity, in one kick or after a touch that sets it up.
//! The plan is made afresh each cycle, so a third kick follows if the second is not yet enough.

use super::contest::BLUR_DOUBT;
use super::logistic;
use crate::geometry::{Angle, Pose, Vector};
use crate::physics::{ball, pitch};
use crate::protocol::BodyCommand;
use crate::vocabulary::{Tactics, parameters};
use crate::world::World;

parameters! {
    TACKLE_FEAR: Chance 0.0..=1.0, "The chance that an opponent tackles a ball at the feet when it cannot miss";
}

const STAGE_DIRECTIONS: u32 = 16;
/// A touch leaves the ball this far from the body, and from the end of its reach.
const STAGE_MARGIN_METRES: f64 = 0.2;
/// The ball must pass the kicker, and stay inside the lines, by this much.
const CLEAR_METRES: f64 = 0.1;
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
    velocity: Vector,
    max_acceleration: f64,
    /// The chance of losing the ball on the way to this lie.
    pub(crate) risk: f64,
    pub(crate) is_next_cycle: bool,
}

impl Lie {
    fn new(world: &World, kicker: Pose, position: Vector, velocity: Vector) -> Self {
        let rate = ball::kick_rate(&world.server, &world.athlete().kind, kicker.to_body(position));
        let max_acceleration = (rate * world.server.maxpower).min(world.server.ball_accel_max);
        Self { position, velocity, max_acceleration, risk: 0.0, is_next_cycle: false }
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
    next_position: Vector,
    contact_distance: f64,
}

impl Foot {
    pub(crate) fn new(world: &World, tactics: &Tactics) -> Self {
        let (motion, athlete) = (world.me.motion, world.athlete());
        let now = Lie::new(world, motion.pose, world.ball.position, world.ball.velocity);
        let next = Pose { position: motion.pose.position + motion.velocity, ..motion.pose };
        let contact_distance = athlete.kind.player_size + world.server.ball_size;
        let mut stages = Vec::new();
        // A second kick at a restart is legal, but opponents may close in after the first.
        for index in (0..STAGE_DIRECTIONS).filter(|_| world.referee.is_open_play()) {
            let direction = next.heading + Angle::from_degrees(f64::from(index) * 360.0 / f64::from(STAGE_DIRECTIONS));
            for radius in [contact_distance + STAGE_MARGIN_METRES, athlete.kick_reach - STAGE_MARGIN_METRES] {
                let position = next.position + Vector::polar(radius, direction);
                let step = position - now.position;
                if now.can_reach(step) && pitch::contains(position, CLEAR_METRES) {
                    let lie = Lie::new(world, next, position, step * world.server.ball_decay);
                    stages.push(Lie { risk: keeping_risk(world, tactics, position), is_next_cycle: true, ..lie });
                }
            }
        }
        stages.sort_by(|a, b| a.risk.total_cmp(&b.risk));
        Self { now, stages, next_position: next.position, contact_distance }
    }

    /// Whether a ball kicked now at `velocity` would run into the kicker.
    pub(crate) fn hits_self(&self, velocity: Vector) -> bool {
        (self.now.position + velocity).distance(self.next_position) < self.contact_distance + CLEAR_METRES
    }

    /// The lie from which to kick along `direction` at `speed`: the present one if it will do.
    pub(crate) fn lie_for(&self, direction: Vector, speed: f64) -> Option<&Lie> {
        let velocity = direction * speed;
        if self.now.can_reach(velocity) && !self.hits_self(velocity) {
            return Some(&self.now);
        }
        self.stages.iter().find(|lie| lie.can_reach(direction * (speed + SPEED_IN_HAND)))
    }

    /// This cycle's kick, for a ball that is to leave `lie` at `velocity`.
    pub(crate) fn command(&self, world: &World, lie: &Lie, velocity: Vector) -> (BodyCommand, Vector) {
        let velocity = if lie.is_next_cycle { lie.position - self.now.position } else { velocity };
        let pose = world.me.motion.pose;
        let acceleration = velocity - self.now.velocity;
        let rate = ball::kick_rate(&world.server, &world.athlete().kind, pose.to_body(self.now.position));
        let power = (acceleration.length() / rate.max(1e-6)).min(world.server.maxpower);
        (BodyCommand::Kick { power, direction: acceleration.direction() - pose.heading }, velocity)
    }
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
