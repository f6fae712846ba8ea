//! What dashes and turns do to a player, without the server's noise.

use super::{PlayerType, ServerParameters};
use crate::soccer::geometry::{Angle, Pose, Vector};

/// One leg's part of a dash.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Leg {
    pub(crate) power: f64,
    /// From the body's heading.
    pub(crate) direction: Angle,
}

/// A player's reserves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Fitness {
    pub(crate) stamina: f64,
    pub(crate) effort: f64,
    pub(crate) recovery: f64,
    pub(crate) capacity: f64,
}

impl Fitness {
    pub(crate) fn fresh(server: &ServerParameters, kind: &PlayerType) -> Self {
        Self {
            stamina: server.stamina_max,
            effort: kind.effort_max,
            // rcssserver announces `recover_init`, and then ignores it.
            recovery: 1.0,
            capacity: server.stamina_capacity,
        }
    }

    /// The change at the end of every cycle, after the dash has been paid for.
    pub(crate) fn recover(&mut self, server: &ServerParameters, kind: &PlayerType) {
        if self.stamina <= server.recover_dec_thr * server.stamina_max {
            self.recovery = (self.recovery - server.recover_dec).max(server.recover_min);
        }
        if self.stamina <= server.effort_dec_thr * server.stamina_max {
            self.effort = (self.effort - server.effort_dec).max(kind.effort_min);
        }
        if self.stamina >= server.effort_inc_thr * server.stamina_max {
            self.effort = (self.effort + server.effort_inc).min(kind.effort_max);
        }
        let mut gain = (self.recovery * kind.stamina_inc_max).min(server.stamina_max - self.stamina);
        if server.stamina_capacity >= 0.0 {
            gain = gain.min(self.capacity);
            self.capacity -= gain;
        }
        self.stamina += gain;
    }
}

/// What one dash does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stride {
    pub(crate) acceleration: Vector,
    /// Not wrapped, because the server's noise scales it.
    pub(crate) rotation_degrees: f64,
    pub(crate) stamina_cost: f64,
}

/// The share of a dash's power that works when it goes in `direction` from the body's heading.
pub(crate) fn direction_rate(server: &ServerParameters, direction: Angle) -> f64 {
    let quarters = direction.abs_degrees() / 90.0;
    if quarters > 1.0 {
        server.side_dash_rate + (server.back_dash_rate - server.side_dash_rate) * (quarters - 1.0)
    } else {
        1.0 + (server.side_dash_rate - 1.0) * quarters
    }
}

/// The effect of a dash with `[left, right]` legs. An ordinary dash has both the same.
pub(crate) fn stride(
    server: &ServerParameters,
    kind: &PlayerType,
    fitness: &Fitness,
    heading: Angle,
    legs: [Leg; 2],
) -> Stride {
    let [left, right] = legs.map(|leg| leg.power.min(server.max_dash_power).max(0.0) / 2.0);
    if left + right < 1e-5 {
        return Stride::default();
    }
    let stamina_cost = (left + right).min(fitness.stamina + kind.extra_stamina);
    // The server shares out the cost with the left leg's share already cut, so an exhausted player veers.
    let left_cost = stamina_cost * left / (left + right);
    let right_cost = stamina_cost * right / (left_cost + right).max(1e-12);
    let push = |leg: Leg, cost: f64| {
        let step = server.dash_angle_step;
        let degrees = leg.direction.degrees();
        let direction = Angle::from_degrees(if step > 1e-9 { super::vision::quantise(degrees, step) } else { degrees });
        let power = (2.0 * cost).min(server.max_dash_power);
        Vector::polar(power * fitness.effort * kind.dash_power_rate * direction_rate(server, direction), direction)
    };
    let (left, right) = (push(legs[0], left_cost), push(legs[1], right_cost));
    Stride {
        acceleration: ((left + right) / 2.0).rotated(heading),
        rotation_degrees: ((left.x - right.x) / (2.0 * kind.player_size)).to_degrees(),
        stamina_cost,
    }
}

/// The degrees that a `turn` of `moment` achieves at `speed`.
pub(crate) fn turn_degrees(kind: &PlayerType, moment: f64, speed: f64) -> f64 {
    moment / (1.0 + kind.inertia_moment * speed)
}

/// The moment that turns a player by `wanted`, or as far as it can at `speed`.
pub(crate) fn moment_for(server: &ServerParameters, kind: &PlayerType, wanted: Angle, speed: f64) -> f64 {
    (wanted.degrees() * (1.0 + kind.inertia_moment * speed)).min(server.maxmoment).max(-server.maxmoment)
}

/// This cycle's displacement of a player or ball, before noise. The speed limit binds only when there is a push.
pub(crate) fn displacement(velocity: Vector, acceleration: Vector, max_acceleration: f64, max_speed: f64) -> Vector {
    if acceleration == Vector::ZERO {
        return velocity;
    }
    (velocity + acceleration.capped(max_acceleration)).capped(max_speed)
}

/// A player's pose and velocity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    pub(crate) pose: Pose,
    pub(crate) velocity: Vector,
}

impl Motion {
    /// The state one cycle on. A turn is a stride with a rotation and no acceleration.
    pub(crate) fn after(self, server: &ServerParameters, kind: &PlayerType, stride: Stride) -> Self {
        let moved = displacement(self.velocity, stride.acceleration, server.player_accel_max, kind.player_speed_max);
        let heading = self.pose.heading + Angle::from_degrees(stride.rotation_degrees);
        Self { pose: Pose { position: self.pose.position + moved, heading }, velocity: moved * kind.player_decay }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from_rest(left: (f64, f64), right: (f64, f64)) -> Stride {
        let (server, kind) = (ServerParameters::default(), PlayerType::default());
        let legs = [left, right].map(|(power, degrees)| Leg { power, direction: Angle::from_degrees(degrees) });
        stride(&server, &kind, &Fitness::fresh(&server, &kind), Angle::ZERO, legs)
    }

    #[test]
    fn one_leg_turns_while_it_pushes() {
        let stride = from_rest((100.0, 0.0), (0.0, 0.0));
        assert!((stride.acceleration.x - 0.3).abs() < 1e-9);
        assert!((stride.rotation_degrees - 57.3).abs() < 0.01);
        assert_eq!(stride.stamina_cost, 50.0);
    }

    #[test]
    fn negative_power_does_nothing_and_a_back_dash_is_weaker() {
        assert_eq!(from_rest((-100.0, 0.0), (-100.0, 0.0)), Stride::default());
        assert!((from_rest((100.0, 180.0), (100.0, 180.0)).acceleration.x + 0.42).abs() < 1e-9);
    }
}
