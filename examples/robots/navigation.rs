//! One robot on its way through an arena.

use std::f64::consts::PI;
use std::ops::Range;

use rand::{Rng, SeedableRng};

use crate::arenas::Arena;
use crate::controllers::Controller;
use crate::world::{Point, RADIUS, Random, Robot, Surroundings};

const GIVE_UP_STEPS: usize = 1500;
/// The goal counts as reached this close, as in the paper. A checkpoint need only be under the robot.
const GOAL_TOLERANCE: f64 = 0.005;

pub struct Journey {
    pub path: Vec<Point>,
    pub has_arrived: bool,
    pub has_bumped: bool,
}

/// The seed sets the noise, the first heading, the start within 3 cm, and where the moving obstacles begin.
pub fn journey(arena: &Arena, mut controller: impl Controller, seed: u64) -> Journey {
    let mut random = Random::seed_from_u64(seed);
    let [heading, phase, aside] = [(); 3].map(|()| random.random_range(-PI..PI));
    let mut robot = Robot { position: arena.start + Point::polar(random.random_range(0.0..0.03), aside), heading };
    let (walls, route) = (arena.walls(), arena.route());
    let mut journey = Journey { path: vec![robot.position], has_arrived: false, has_bumped: false };
    let mut checkpoint = 0;
    for step in 0..GIVE_UP_STEPS {
        let around = Surroundings { walls: &walls, discs: &arena.discs(phase, step) };
        // Targets are sensed every 256 ms and obstacles every 128 ms.
        if step % 2 == 0 {
            controller.sense_targets(&[robot.sight(route[checkpoint], &mut random)], &[]);
        }
        let wheels = controller.act(&robot.scan(around, &mut random));
        journey.has_bumped |= !robot.drive(wheels, around, &mut random) || around.gap(robot.position) < 0.0;
        journey.path.push(robot.position);
        let distance = (route[checkpoint] - robot.position).length();
        if checkpoint + 1 < route.len() {
            checkpoint += usize::from(distance < RADIUS);
        } else if distance < GOAL_TOLERANCE {
            journey.has_arrived = true;
            break;
        }
    }
    journey
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub arrived: usize,
    /// Arrived without touching anything.
    pub untouched: usize,
    /// Summed over those that arrived.
    pub steps: usize,
}

impl Tally {
    pub fn of(arena: &Arena, controller: &impl Controller, seeds: Range<u64>) -> Self {
        let mut tally = Self::default();
        for journey in seeds.map(|seed| journey(arena, controller.clone(), seed)).filter(|journey| journey.has_arrived)
        {
            tally.arrived += 1;
            tally.untouched += usize::from(!journey.has_bumped);
            tally.steps += journey.path.len() - 1;
        }
        tally
    }

    /// What tuning maximises: arrivals first, then clean ones, then quick ones.
    pub fn merit(&self) -> f64 {
        self.arrived as f64 + 0.3 * self.untouched as f64 - 0.3 * self.steps as f64 / GIVE_UP_STEPS as f64
    }
}
