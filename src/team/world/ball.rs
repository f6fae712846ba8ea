//! Where the ball is and how it moves.

use super::eye::Glimpse;
use super::filter::Gaussian;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::ServerParameters;

/// The variance, along each axis, of the push from a kick that nothing is known about.
const KICK_VARIANCE: f64 = 1.0;
/// A total squared surprise above this means that somebody touched the ball.
const TOUCH_SURPRISE: f64 = 14.0;
/// The same, when somebody stood close enough to do so.
const LIKELY_TOUCH_SURPRISE: f64 = 7.0;

#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub(crate) position: Vector,
    pub(crate) velocity: Vector,
    /// Cycles since it was seen or heard of.
    pub(crate) age: u32,
    /// Looks in a row that should have found it and did not.
    pub(crate) misses: u32,
    /// Cycles for which somebody else could have kicked it unobserved.
    pub(crate) unwatched_cycles: u32,
    /// Whether this cycle's news showed that somebody else changed its course.
    pub(super) was_deflected: bool,
    /// Over x, y and the velocity's x and y.
    covariance: [[f64; 4]; 4],
}

impl Ball {
    pub(super) fn unknown() -> Self {
        Self {
            position: Vector::ZERO,
            velocity: Vector::ZERO,
            age: super::NEVER,
            misses: 0,
            unwatched_cycles: 0,
            was_deflected: false,
            covariance: Gaussian::new([0.0; 4], [1e3, 1e3, 1.0, 1.0]).covariance,
        }
    }

    /// The standard error of the position in metres, were nobody to have touched the ball.
    pub(crate) fn position_error(&self) -> f64 {
        (self.covariance[0][0] + self.covariance[1][1]).max(0.0).sqrt()
    }

    pub(crate) fn velocity_error(&self) -> f64 {
        (self.covariance[2][2] + self.covariance[3][3]).max(0.0).sqrt()
    }

    /// Adds the player's own kick, whose noise is at most `noise` long.
    pub(super) fn push(&mut self, server: &ServerParameters, acceleration: Vector, noise: f64) {
        self.velocity = (self.velocity + acceleration).capped(server.ball_speed_max);
        self.widen(0.0, noise * noise / 6.0 + 1e-3 * acceleration.length_squared());
    }

    /// Rolls on for one cycle.
    pub(super) fn roll(&mut self, server: &ServerParameters, is_within_anothers_reach: bool) {
        if is_within_anothers_reach || self.unwatched_cycles > 0 {
            self.unwatched_cycles += 1;
        }
        self.widen(1e-4, (server.ball_rand * self.velocity.length()).powi(2) / 6.0 + 1e-6);
        self.position += self.velocity;
        self.velocity = self.velocity * server.ball_decay;
        let step = |[x, y, along_x, along_y]: [f64; 4]| {
            [x + along_x, y + along_y, along_x * server.ball_decay, along_y * server.ball_decay]
        };
        let rows = self.covariance.map(step);
        self.covariance = std::array::from_fn(|column| step(rows.map(|row| row[column])));
        self.age = self.age.saturating_add(1);
        self.was_deflected = false;
    }

    /// The ball has run into the player, who now stands at `player`.
    pub(super) fn bounce(&mut self, player: Vector, contact_distance: f64) {
        self.position = player + (self.position - player).with_length(contact_distance);
        self.velocity = self.velocity * -0.1;
        self.covariance = Gaussian::new([0.0; 4], [0.1, 0.1, 1e-3, 1e-3]).covariance;
    }

    /// The referee has stopped the ball at `point`, give or take `error` metres.
    pub(super) fn place(&mut self, point: Vector, error: f64) {
        (self.position, self.velocity, self.unwatched_cycles) = (point, Vector::ZERO, 0);
        self.covariance = Gaussian::new([0.0; 4], [error * error, error * error, 0.0, 0.0]).covariance;
    }

    /// The ball is still dead, wherever it is.
    pub(super) fn keep_still(&mut self) {
        // The error covers both axes, and `place` takes that of one.
        self.place(self.position, (self.position_error() / std::f64::consts::SQRT_2).max(0.05));
    }

    pub(super) fn see(&mut self, server: &ServerParameters, glimpse: &Glimpse) {
        let doubt = self.position_error().powi(2) + KICK_VARIANCE * f64::from(self.unwatched_cycles).powi(2);
        let glimpse = &glimpse.near(self.position, doubt);
        let (mut belief, surprise) = self.weigh(glimpse);
        let limit = if self.unwatched_cycles > 0 { LIKELY_TOUCH_SURPRISE } else { TOUCH_SURPRISE };
        if surprise > limit {
            let untouched = self.velocity;
            self.allow_for_kick(server);
            let (kicked, surprise) = self.weigh(glimpse);
            belief = kicked;
            if surprise > TOUCH_SURPRISE {
                self.velocity = Vector::ZERO;
                self.covariance = Self::unknown().covariance;
                belief = self.weigh(glimpse).0;
            }
            self.was_deflected = untouched.distance(Vector::new(belief.mean[2], belief.mean[3])) > 0.3;
        } else if self.unwatched_cycles > 0 {
            // A gentle touch can hide in the noise, so the next looks must be free to correct the velocity.
            let hidden = glimpse.motion.map_or(0.1, |motion| motion.outward_variance);
            belief.covariance[2][2] += hidden;
            belief.covariance[3][3] += hidden;
        }
        let [x, y, along_x, along_y] = belief.mean;
        self.position = Vector::new(x, y);
        self.velocity = Vector::new(along_x, along_y).capped(server.ball_speed_max * server.ball_decay);
        self.covariance = belief.covariance;
        (self.age, self.misses, self.unwatched_cycles) = (0, 0, 0);
    }

    /// Takes a team-mate's word for the ball's state this cycle, if that beats what is known.
    pub(super) fn hear(&mut self, position: Vector, velocity: Vector, error: f64) {
        let own_error = self.position_error() + 2.0 * self.velocity_error() + f64::from(self.unwatched_cycles);
        let disagrees = self.position.distance(position) > 3.0 * (error + own_error);
        if error < own_error || disagrees || self.misses > 0 {
            self.was_deflected = self.velocity.distance(velocity) > 0.5 + error;
            (self.position, self.velocity) = (position, velocity);
            let (place, pace) = (error * error / 4.0 + 0.01, error * error / 30.0 + 1e-3);
            self.covariance = Gaussian::new([0.0; 4], [place, place, pace, pace]).covariance;
            // The word is a cycle old.
            (self.age, self.misses, self.unwatched_cycles) = (1, 0, 0);
        }
    }

    /// Widens the belief by a kick at some time since the ball was last known to be free.
    fn allow_for_kick(&mut self, server: &ServerParameters) {
        let cycles = f64::from(self.unwatched_cycles.max(self.age).clamp(1, 10));
        let (travel, decay) = ((1.0 + cycles) / 2.0, server.ball_decay);
        for axis in 0..2 {
            self.covariance[axis][axis] += KICK_VARIANCE * (travel * travel + (cycles * cycles - 1.0) / 12.0);
            self.covariance[axis][axis + 2] += KICK_VARIANCE * travel * decay;
            self.covariance[axis + 2][axis] += KICK_VARIANCE * travel * decay;
            self.covariance[axis + 2][axis + 2] += KICK_VARIANCE * decay * decay;
        }
    }

    fn widen(&mut self, position_variance: f64, velocity_variance: f64) {
        for axis in 0..2 {
            self.covariance[axis][axis] += position_variance;
            self.covariance[axis + 2][axis + 2] += velocity_variance;
        }
    }

    fn weigh(&self, glimpse: &Glimpse) -> (Gaussian<4>, f64) {
        let mean = [self.position.x, self.position.y, self.velocity.x, self.velocity.y];
        let mut belief = Gaussian { mean, covariance: self.covariance };
        let (outward, across) = (glimpse.outward, glimpse.outward.perpendicular());
        let mut surprise = 0.0;
        for (axis, variance) in [(outward, glimpse.distance_variance), (across, glimpse.across_variance())] {
            surprise += belief.observe([axis.x, axis.y, 0.0, 0.0], axis.dot(glimpse.position), variance);
        }
        if let Some(motion) = glimpse.motion {
            for (axis, variance) in [(outward, motion.outward_variance), (across, motion.across_variance)] {
                surprise += belief.observe([0.0, 0.0, axis.x, axis.y], axis.dot(motion.velocity), variance);
            }
        }
        (belief, surprise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubt_about_a_dead_ball_does_not_grow_while_it_goes_unseen() {
        let mut ball = Ball::unknown();
        ball.place(Vector::new(10.0, 34.0), 3.0);
        let at_first = ball.position_error();
        for _ in 0..200 {
            ball.roll(&ServerParameters::default(), false);
            ball.keep_still();
        }
        assert!((ball.position_error() - at_first).abs() < 0.01);
    }
}
