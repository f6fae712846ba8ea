//! One player alone under the server's noise, for training and trying the steering.

use rand::Rng;

use super::Runner;
use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::body::{Fitness, Motion};
use crate::soccer::physics::{PlayerType, Random, ServerParameters};
use crate::soccer::protocol::BodyCommand;

#[derive(Clone, Debug)]
pub(super) struct TestBody {
    pub(super) server: ServerParameters,
    pub(super) kind: PlayerType,
    pub(super) fitness: Fitness,
    pub(super) motion: Motion,
    pub(super) has_two_leg_dash: bool,
}

impl TestBody {
    pub(super) fn new(kind: PlayerType, motion: Motion) -> Self {
        let server = ServerParameters::default();
        Self { fitness: Fitness::fresh(&server, &kind), server, kind, motion, has_two_leg_dash: true }
    }

    /// The true state.
    pub(super) fn runner(&self) -> Runner<'_> {
        let Self { ref server, ref kind, fitness, motion, has_two_leg_dash } = *self;
        Runner { server, kind, fitness, motion, has_two_leg_dash }
    }

    /// The motion as a player might believe it: off by a mean of 0.05 m, 0.5° and 0.01 m a cycle.
    pub(super) fn belief(&self, random: &mut Random) -> Motion {
        let mut motion = self.motion;
        motion.pose.position += scatter(0.1, random);
        motion.pose.heading = motion.pose.heading + Angle::from_degrees(random.random_range(-1.0..1.0));
        motion.velocity += scatter(0.02, random);
        motion
    }

    /// Plays one cycle, and returns the stamina spent.
    pub(super) fn obey(&mut self, command: BodyCommand, random: &mut Random) -> f64 {
        let (server, kind) = (&self.server, &self.kind);
        let mut stride = command.stride(server, kind, &self.fitness, self.motion);
        stride.rotation_degrees *= 1.0 + server.player_rand * random.random_range(-1.0..1.0);
        let mut after = self.motion.after(server, kind, stride);
        let noise = scatter(server.player_rand * after.pose.position.distance(self.motion.pose.position), random);
        after.pose.position += noise;
        after.velocity += noise * kind.player_decay;
        self.motion = after;
        self.fitness.stamina = (self.fitness.stamina - stride.stamina_cost).max(0.0);
        self.fitness.recover(server, kind);
        stride.stamina_cost
    }

    /// Bounces off a body at `place` if they overlap, and says whether they did.
    pub(super) fn collide(&mut self, place: Vector) -> bool {
        let (apart, contact) = (self.motion.pose.position - place, 2.0 * self.kind.player_size);
        let overlaps = apart.length() < contact;
        if overlaps {
            self.motion.pose.position = place + apart.with_length(contact);
            self.motion.velocity = self.motion.velocity * -0.1;
        }
        overlaps
    }
}

/// A vector of any direction, and any length up to `longest`.
pub(super) fn scatter(longest: f64, random: &mut Random) -> Vector {
    Vector::polar(longest * random.random::<f64>(), any_direction(random))
}

pub(super) fn any_direction(random: &mut Random) -> Angle {
    Angle::from_degrees(random.random_range(-180.0..180.0))
}

/// A player type from the ranges that the server draws from, as far as running goes.
pub(super) fn any_type(random: &mut Random) -> PlayerType {
    loop {
        let (decay, extra_stamina) = (random.random_range(-0.1..0.1), random.random_range(0.0..50.0));
        let usual = PlayerType::default();
        let kind = PlayerType {
            player_decay: usual.player_decay + decay,
            inertia_moment: usual.inertia_moment + 25.0 * decay,
            dash_power_rate: random.random_range(0.0048..0.0068),
            extra_stamina: usual.extra_stamina + extra_stamina,
            effort_max: usual.effort_max - 0.004 * extra_stamina,
            effort_min: usual.effort_min - 0.004 * extra_stamina,
            ..usual
        };
        if (0.75..1.05).contains(&kind.top_speed(&ServerParameters::default())) {
            return kind;
        }
    }
}
