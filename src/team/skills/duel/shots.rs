//! The chance that one kick scores past the goalie.

use super::chance_of;
use super::keeper::{Keeper, Reach};
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch;
use crate::team::prediction::kicking::Lie;
use crate::team::world::{HORIZON, World};

/// The standard deviation to one side, for each unit of the kick's noise and of the ball's.
const KICK_SPREAD: f64 = 0.6;
const ROLL_SPREAD: f64 = 0.4;
const LEAST_SPREAD_METRES: f64 = 0.1;
const LEAST_SLANT: f64 = 0.1;
/// A ball that would cross the line slower than this, in metres a cycle, may stop short.
const SLOWEST_ARRIVAL: f64 = 0.35;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shot {
    pub(crate) target: Vector,
    pub(crate) velocity: Vector,
    pub(crate) cycles: usize,
    pub(crate) on_target: f64,
}

impl Shot {
    /// The hardest shot at the point of the goal line that is `across` of the way from the middle to a post.
    pub(crate) fn hardest(world: &World, lie: &Lie, across: f64) -> Option<Self> {
        let (server, kind) = (&world.server, &world.athlete().kind);
        let target = Vector::new(pitch::HALF_LENGTH, across * server.goal_width / 2.0);
        let distance = lie.position.distance(target).max(0.01);
        let way = (target - lie.position) / distance;
        let speed = lie.top_speed(way).min(server.ball_speed_max);
        let arrival = speed - distance * (1.0 - server.ball_decay);
        if arrival < SLOWEST_ARRIVAL || lie.hits_kicker(way * speed) {
            return None;
        }
        // The mean of the first and last speeds, leaning to the slower as the decay does.
        let cycles = 3.0 * distance / (2.0 * (speed * arrival).sqrt() + (speed + arrival) / 2.0);
        let radians_squared =
            (KICK_SPREAD * kind.kick_rand / speed).powi(2) + (ROLL_SPREAD * server.ball_rand).powi(2) * cycles / 4.0;
        let spread = LEAST_SPREAD_METRES + distance * radians_squared.sqrt() / way.x.max(LEAST_SLANT);
        let on_target = chance_of(server.goal_width / 2.0 - target.y.abs(), spread);
        Some(Self { target, velocity: way * speed, cycles: cycles.ceil() as usize, on_target })
    }

    /// `keeper` is as it stands a cycle after the kick.
    pub(crate) fn chance(&self, reach: &Reach, keeper: &Keeper, start: Vector, lost_moves: usize) -> f64 {
        self.on_target * (1.0 - reach.save_chance(keeper, start, self.velocity, HORIZON, lost_moves))
    }
}
