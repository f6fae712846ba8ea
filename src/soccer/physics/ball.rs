//! What kicks and tackles do to the ball, and how it rolls.

use super::{PlayerType, ServerParameters};
use crate::soccer::geometry::{Angle, Body, Vector};

/// 0 for a ball at the toes, rising to 2 for one behind the back at the limit of reach.
fn awkwardness(server: &ServerParameters, kind: &PlayerType, ball: Vector<Body>) -> f64 {
    let gap = ball.length() - kind.player_size - server.ball_size;
    ball.direction().abs_degrees() / 180.0 + gap / kind.kickable_margin
}

/// The ball's acceleration for each unit of kick power.
pub(crate) fn kick_rate(server: &ServerParameters, kind: &PlayerType, ball: Vector<Body>) -> f64 {
    kind.kick_power_rate * (1.0 - awkwardness(server, kind, ball) / 4.0)
}

/// The greatest length of the noise that is added to a kick's acceleration.
pub(crate) fn kick_noise(
    server: &ServerParameters,
    kind: &PlayerType,
    ball: Vector<Body>,
    ball_speed: f64,
    power: f64,
) -> f64 {
    let speed_share = ball_speed / (2.0 * server.ball_speed_max * server.ball_decay);
    kind.kick_rand * power.abs() / server.maxpower * (1.0 + awkwardness(server, kind, ball) / 4.0 + speed_share)
}

/// The chance that a tackle reaches the ball. `exponent` is the server's `tackle_exponent` or `foul_exponent`.
pub(crate) fn tackle_chance(server: &ServerParameters, ball: Vector<Body>, exponent: f64) -> f64 {
    let reach = if ball.x > 0.0 { server.tackle_dist } else { server.tackle_back_dist };
    if ball.x.abs() >= reach || ball.y.abs() >= server.tackle_width {
        return 0.0;
    }
    (1.0 - (ball.x.abs() / reach).powf(exponent) - (ball.y.abs() / server.tackle_width).powf(exponent)).max(0.0)
}

/// The size of the ball's acceleration from a tackle in `direction` from the body's heading.
pub(crate) fn tackle_acceleration(server: &ServerParameters, ball: Vector<Body>, direction: Angle) -> f64 {
    let forward = 1.0 - direction.abs_degrees() / 180.0;
    let power = server.max_back_tackle_power + (server.max_tackle_power - server.max_back_tackle_power) * forward;
    power * server.tackle_power_rate * (1.0 - ball.direction().abs_degrees() / 360.0)
}

/// How far a ball rolls in `cycles` for each unit of its first speed.
pub(crate) fn roll_factor(server: &ServerParameters, cycles: u32) -> f64 {
    (1.0 - server.ball_decay.powi(cycles as i32)) / (1.0 - server.ball_decay)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ball_behind_at_full_stretch_gets_half_the_power() {
        let (server, kind) = (ServerParameters::default(), PlayerType::default());
        assert!((kick_rate(&server, &kind, Vector::in_frame(0.385, 0.0)) - 0.027).abs() < 1e-9);
        assert!((kick_rate(&server, &kind, Vector::in_frame(-1.085, 0.0)) - 0.0135).abs() < 1e-9);
    }

    #[test]
    fn a_tackle_reaches_only_forward() {
        let server = ServerParameters::default();
        assert_eq!(tackle_chance(&server, Vector::in_frame(1.0, 0.0), 6.0), 1.0 - 1.0 / 64.0);
        assert_eq!(tackle_chance(&server, Vector::in_frame(-0.1, 0.0), 6.0), 0.0);
    }
}
