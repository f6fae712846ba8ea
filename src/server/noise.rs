//! Everything in play that is left to chance.

use rand::Rng;

use crate::soccer::geometry::{Angle, Vector};
use crate::soccer::physics::Random;

/// What a draw decides. A number is a player's slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Draw {
    Tackle(usize),
    Catch(usize),
    FoulSeen,
    HarsherCard,
    CoinToss,
}

/// A match draws its noise from a generator. The replay check reads it from a real match's log instead.
pub(super) trait Noise: Send {
    /// The velocity of a player, or with `None` of the ball, once noise of at most `limit` is added.
    fn drift(&mut self, slot: Option<usize>, velocity: Vector, limit: f64) -> Vector;
    /// The noise on a kick or tackle.
    fn scatter(&mut self, limit: f64) -> Vector;
    /// The rotation achieved, which is off by at most `share` of the one intended.
    fn wobble(&mut self, slot: usize, degrees: f64, share: f64) -> f64;
    fn happens(&mut self, draw: Draw, chance: f64) -> bool;
    /// Uniform from 0 to 1.
    fn fraction(&mut self) -> f64;
    fn duplicate(&self) -> Box<dyn Noise>;

    fn direction(&mut self) -> Angle {
        Angle::from_degrees(self.fraction() * 360.0 - 180.0)
    }
}

impl Clone for Box<dyn Noise> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

impl Noise for Random {
    fn duplicate(&self) -> Box<dyn Noise> {
        Box::new(self.clone())
    }

    fn drift(&mut self, _: Option<usize>, velocity: Vector, limit: f64) -> Vector {
        velocity + self.scatter(limit)
    }

    fn scatter(&mut self, limit: f64) -> Vector {
        Vector::polar(self.fraction() * limit, self.direction())
    }

    fn wobble(&mut self, _: usize, degrees: f64, share: f64) -> f64 {
        degrees * (1.0 + share * (2.0 * self.fraction() - 1.0))
    }

    fn happens(&mut self, _: Draw, chance: f64) -> bool {
        self.fraction() < chance
    }

    fn fraction(&mut self) -> f64 {
        self.random()
    }
}
