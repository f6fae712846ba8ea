//! Cooperative Extended Kohonen Maps: reactive steering for anything with two motors.
//!
//! After Low, Leow and Ang, "Continuous-Spaced Action Selection for Single- and Multi-Robot Tasks Using Cooperative
//! Extended Kohonen Maps". Targets excite a sheet of neurons, obstacles and kin inhibit it, and the most active neuron
//! says where to go. Each neuron has learnt how to work the motors to get there.
//!
//! Directions are in radians from the robot's heading. Distances are in any one unit.
//!
//! ```
//! use abc2::ekm::{Field, Integrator, Learning, MotorMap, Polar};
//!
//! // Try the wheels at many speeds, and tell the map what each try did.
//! let mut map = MotorMap::untrained(25, 5, 1.0);
//! let learning = Learning::new(0.2, 2.0);
//! for step in 0..20_000 {
//!     let wheels = [(step * 37 % 101) as f64 / 50.0 - 1.0, (step * 53 % 103) as f64 / 51.0 - 1.0];
//!     let moved = Polar::new(1.5 * (wheels[0] - wheels[1]), (wheels[0] + wheels[1]) / 2.0);
//!     if moved.distance >= 0.0 {
//!         map.learn(moved, wheels, &learning);
//!     }
//! }
//!
//! // The goal is dead ahead, behind an obstacle that lies a little on the negative side.
//! let mut integrator = Integrator::default();
//! integrator.sense_targets([Field::target(Polar::new(0.0, 5.0), 1.5, 0.1)]);
//! integrator.sense_obstacles([Field::shadow(Polar::new(-0.1, 0.2), 0.3, 0.05)]);
//! let aim = integrator.choose(&map).expect("there is a target").aim;
//! let [left, right] = map.control(aim, 1.0);
//! assert!(aim.direction > 0.2 && left > right);
//! ```
//!
//! # Departures from the papers
//!
//! - A column of neurons shares one direction and a ring one distance, and both organise themselves. So a field costs
//!   one Gaussian for each column and ring, and not for each neuron.
//! - A field is centred on the sensed place and not on the winner, whose steps would make the robot weave.
//! - A lone, unopposed target is aimed at exactly, and otherwise the output is blended. One paper does each.
//! - At the motors' limit, the outermost neuron in that direction that one command can reach takes over.
//! - The matrices' gradient is normalised, so that no choice of rate or unit diverges.
//! - Training tries random signals and does not chase targets, so that every neuron gets samples.
//! - In use the neurons are anchored, and all matrices may learn a shared factor. Driving straight would otherwise
//!   gather the neurons ahead, and those that are rarely used would never adapt.
//! - The controllers in `examples/robots` add *persistence*, a weaker target straight ahead. Without it a robot dithers
//!   before a wall.

mod chain;
mod field;
mod integrator;
mod motor_map;
mod planner;
mod record;

use std::f64::consts::{PI, TAU};

pub use field::Field;
pub use integrator::{Choice, Integrator};
pub use motor_map::{Learning, MotorMap};
pub use planner::{Rectangle, checkpoints};
pub use record::ReadError;

/// A place as the robot sees it, or one step's rotation and advance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polar {
    /// Radians from the heading, within ±π.
    pub direction: f64,
    /// From the robot's centre.
    pub distance: f64,
}

impl Polar {
    /// The direction may be any number of radians.
    pub fn new(direction: f64, distance: f64) -> Self {
        Self { direction: wrapped(direction), distance }
    }
}

fn wrapped(radians: f64) -> f64 {
    match radians.abs() {
        size if size <= PI => radians,
        size if size <= TAU => radians - TAU.copysign(radians),
        _ => (radians + PI).rem_euclid(TAU) - PI,
    }
}

/// `exp(-widths²)`, cut off where it no longer matters, which spares most calls the exponential.
fn gaussian(widths: f64) -> f64 {
    let square = widths * widths;
    if square < 9.0 { (-square).exp() } else { 0.0 }
}
