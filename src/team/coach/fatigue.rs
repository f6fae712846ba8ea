//! A player's stamina capacity, which the coach cannot see, reckoned from the dashes that its motion shows.

use crate::soccer::geometry::Vector;
use crate::soccer::physics::body::{Fitness, Motion, direction_rate};
use crate::soccer::physics::{PlayerType, ServerParameters};

/// A step whose velocity is further than this from its displacement's decay, in metres a cycle, was no free step.
const COLLISION_MISFIT: f64 = 0.01;
/// Noise makes a full dash look weaker or stronger. Cutting off only the stronger would make the total too low.
const POWER_SLACK: f64 = 1.25;

#[derive(Clone, Copy)]
pub(super) struct Fatigue {
    pub(super) fitness: Fitness,
    /// A collision hides the dash, which is then taken to be like the one before.
    last_cost: f64,
}

impl Fatigue {
    pub(super) fn fresh(server: &ServerParameters) -> Self {
        Self { fitness: Fitness::fresh(server, &PlayerType::default()), last_cost: 0.0 }
    }

    /// Follows one cycle in which the player went from `before` to `after`.
    pub(super) fn follow(&mut self, server: &ServerParameters, kind: &PlayerType, before: Motion, after: Motion) {
        self.last_cost = dash_cost(server, kind, before, after).unwrap_or(self.last_cost);
        self.fitness.stamina = (self.fitness.stamina - self.last_cost).max(0.0);
        self.fitness.recover(server, kind);
        // Stamina itself is too uncertain to say that it has fallen far enough to harm recovery.
        self.fitness.recovery = 1.0;
    }
}

fn dash_cost(server: &ServerParameters, kind: &PlayerType, before: Motion, after: Motion) -> Option<f64> {
    let step = after.pose.position - before.pose.position;
    if after.velocity.distance(step * kind.player_decay) > COLLISION_MISFIT {
        return None;
    }
    let push = (step - before.velocity).rotated(-before.pose.heading);
    if push.length() <= server.player_rand * before.velocity.length() + 1e-3 {
        return Some(0.0);
    }
    // A body that turns while it is pushed has one leg working harder than the other.
    let twist = Vector::new((after.pose.heading - before.pose.heading).radians() * kind.player_size, 0.0);
    let power = |leg: Vector| {
        let rate = kind.dash_power_rate * kind.effort_max * direction_rate(server, leg.direction());
        (leg.length() / rate).min(server.max_dash_power * POWER_SLACK)
    };
    Some((power(push + twist) + power(push - twist)) / 2.0)
}
