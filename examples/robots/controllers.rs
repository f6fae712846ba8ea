//! The two controllers under comparison. They get the same sensors and the same wheels.

use std::f64::consts::PI;

use abc2::ekm::{Field, Integrator, Learning, MotorMap, Polar};
use rand::{Rng, SeedableRng};

use crate::world::{AXLE, Point, RADIUS, Random, Robot, SENSOR_RANGE, STRIDE, Surroundings};

/// The map's displacement is a step's rotation and advance, magnified so that the neurons fill the sensors' range.
const STEPS_OF_ROTATION: f64 = 4.0;
const STEPS_OF_ADVANCE: f64 = SENSOR_RANGE / STRIDE;

pub trait Controller: Clone {
    fn sense_targets(&mut self, targets: &[Polar], kin: &[Polar]);
    /// Wheel speeds, given this step's distance readings.
    fn act(&mut self, obstacles: &[Polar]) -> [f64; 2];
}

/// The sizes of the fields, for which the papers give almost no figures.
#[derive(Clone, Copy, Debug)]
pub struct Widths {
    pub target_radians: f64,
    pub target_metres: f64,
    pub obstacle_radians: f64,
    pub obstacle_metres: f64,
    /// An obstacle's field is wider by the angle that this many metres take up at its distance.
    pub clearance: f64,
    pub obstacle_strength: f64,
    /// The height of a field straight ahead, which the papers do not have.
    pub persistence: f64,
    pub kin_radians: f64,
    pub kin_strength: f64,
}

#[derive(Clone)]
pub struct Maps {
    map: MotorMap,
    widths: Widths,
    integrator: Integrator,
}

impl Maps {
    pub fn new(map: &MotorMap, widths: Widths) -> Self {
        Self { map: map.clone(), widths, integrator: Integrator::default() }
    }
}

impl Controller for Maps {
    fn sense_targets(&mut self, targets: &[Polar], kin: &[Polar]) {
        let Widths { target_radians, target_metres, obstacle_metres, persistence, kin_radians, kin_strength, .. } =
            self.widths;
        let field = |place: Polar| Field::target(place, target_radians, target_metres);
        let is_far = persistence > 0.0 && targets.iter().all(|target| target.distance > self.map.reach());
        let ahead = is_far.then(|| field(Polar::new(0.0, SENSOR_RANGE)).with_strength(persistence));
        self.integrator.sense_targets(targets.iter().copied().map(field).chain(ahead));
        let kin_field =
            |&place: &Polar| Field::shadow(place, kin_radians, 2.0 * obstacle_metres).with_strength(kin_strength);
        self.integrator.sense_kin(kin.iter().map(kin_field));
    }

    fn act(&mut self, obstacles: &[Polar]) -> [f64; 2] {
        let Widths { obstacle_radians, obstacle_metres, clearance, obstacle_strength, .. } = self.widths;
        self.integrator.sense_obstacles(obstacles.iter().map(|&place| {
            let width = obstacle_radians + clearance / place.distance;
            Field::shadow(place, width, obstacle_metres).with_strength(obstacle_strength)
        }));
        self.integrator.choose(&self.map).map_or([0.0; 2], |choice| self.map.control(choice.aim, 1.0))
    }
}

/// A map trained from nothing, by trying random wheel speeds in empty space.
pub fn trained_map() -> MotorMap {
    let mut random = Random::seed_from_u64(1);
    let mut map = MotorMap::untrained(31, 7, SENSOR_RANGE);
    for learning in [Learning::new(0.2, 10.0), Learning::new(0.05, 2.0), Learning::new(0.005, 1.0)] {
        for _ in 0..10_000 {
            let wheels = [(); 2].map(|()| random.random_range(-1.0..1.0));
            let mut robot = Robot::default();
            robot.drive(wheels, Surroundings { walls: &[], discs: &[] }, &mut random);
            if robot.position.0 > 0.0 {
                let moved = Polar::new(STEPS_OF_ROTATION * robot.heading, STEPS_OF_ADVANCE * robot.position.length());
                map.learn(moved, wheels, &learning);
            }
            map.organise(Polar::new(random.random_range(-PI..PI), random.random_range(0.0..SENSOR_RANGE)), &learning);
        }
    }
    map
}

/// The gains of a potential field, against a pull of 1 toward each target.
#[derive(Clone, Copy, Debug)]
pub struct Gains {
    pub repulsion: f64,
    /// Metres from the robot's skin beyond which an obstacle does not push.
    pub influence: f64,
    /// The share of the heading's error that is corrected in a step.
    pub turning: f64,
    pub kin_repulsion: f64,
}

/// Action superposition, after Khatib: targets pull, obstacles and kin push, and the robot follows the sum.
#[derive(Clone)]
pub struct PotentialField {
    gains: Gains,
    pull: Point,
}

impl PotentialField {
    pub fn new(gains: Gains) -> Self {
        Self { gains, pull: Point::default() }
    }
}

impl Controller for PotentialField {
    fn sense_targets(&mut self, targets: &[Polar], kin: &[Polar]) {
        let pulls = targets.iter().map(|target| Point::polar((target.distance / RADIUS).min(1.0), target.direction));
        let pushes = kin.iter().map(|robot| Point::polar(-self.gains.kin_repulsion, robot.direction));
        self.pull = pulls.chain(pushes).fold(Point::default(), |sum, force| sum + force);
    }

    fn act(&mut self, obstacles: &[Polar]) -> [f64; 2] {
        let Gains { repulsion, influence, turning, .. } = self.gains;
        let push = |place: &Polar| {
            let gap = (place.distance - RADIUS).max(0.002);
            Point::polar(-repulsion * (influence / gap - 1.0).max(0.0), place.direction)
        };
        let force = obstacles.iter().map(push).fold(self.pull, |sum, force| sum + force).to_polar();
        let turn = (turning * force.direction * AXLE / (2.0 * STRIDE)).clamp(-1.0, 1.0);
        let speed = (force.distance * force.direction.cos()).clamp(0.0, 1.0 - turn.abs());
        [speed + turn, speed - turn]
    }
}
