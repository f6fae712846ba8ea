//! Robots that keep ten wandering targets in sight, in an octagonal arena.

use std::f64::consts::{PI, SQRT_2, TAU};

use abc2::ekm::Polar;
use rand::{Rng, SeedableRng};

use crate::controllers::Controller;
use crate::world::{Point, RADIUS, Random, Robot, Surroundings, Wall};

const TARGETS: usize = 10;
const STEPS: usize = 1000;

#[derive(Clone, Copy)]
pub struct Setting {
    pub square_metres: f64,
    pub robots: usize,
    pub sensing_range: f64,
}

pub enum Deployment<C> {
    /// A robot that sees no target wanders.
    Tracking(C),
    Fixed,
    Random,
}

/// A Braitenberg vehicle: it drives forward, shies from what is near, and changes course on 5% of its steps.
#[derive(Clone, Copy, Default)]
struct Wanderer {
    speed: f64,
    pending_turn: f64,
}

impl Wanderer {
    fn act(&mut self, obstacles: &[Polar], random: &mut Random) -> [f64; 2] {
        if self.speed == 0.0 || random.random_bool(0.05) {
            *self = Self { speed: random.random_range(0.2..0.8), pending_turn: random.random_range(-3.0..3.0) };
        }
        let ahead = obstacles.iter().filter(|place| place.direction.abs() < 1.2 && place.distance < 3.0 * RADIUS);
        if let Some(nearest) = ahead.min_by(|one, other| one.distance.total_cmp(&other.distance)) {
            // A turn that has begun goes on, or a corner would hold the vehicle for ever.
            let side = if self.pending_turn == 0.0 { -nearest.direction } else { self.pending_turn }.signum();
            self.pending_turn = side;
            return [0.6 * side, -0.6 * side];
        }
        let turn = self.pending_turn.clamp(-0.2, 0.2);
        self.pending_turn -= turn;
        [self.speed + turn, self.speed - turn]
    }
}

/// The papers' observation coverage: the percentage of targets within some robot's range, averaged over the steps.
pub fn coverage<C: Controller>(setting: Setting, deployment: &Deployment<C>, seed: u64) -> f64 {
    let mut random = Random::seed_from_u64(seed);
    let corner_radius = (setting.square_metres / (2.0 * SQRT_2)).sqrt();
    let walls = Wall::ring(
        &(0..8).map(|corner| Point::polar(corner_radius, TAU * f64::from(corner) / 8.0)).collect::<Vec<_>>(),
    );
    let mut bodies = starting_places(setting.robots, corner_radius * (PI / 8.0).cos(), &mut random);
    let mut wanderers = vec![Wanderer::default(); bodies.len()];
    let mut trackers = match deployment {
        Deployment::Tracking(controller) => vec![controller.clone(); setting.robots],
        _ => Vec::new(),
    };
    let first_mover = if matches!(deployment, Deployment::Fixed) { setting.robots } else { 0 };
    let is_in_range = |one: &Robot, other: &Robot| (one.position - other.position).length() <= setting.sensing_range;

    let mut observed = 0;
    for _ in 0..STEPS {
        for index in first_mover..bodies.len() {
            let body = bodies[index];
            let others = || bodies.iter().enumerate().filter(|&(other, _)| other != index);
            let discs: Vec<_> = others().map(|(_, other)| other.position).collect();
            let around = Surroundings { walls: &walls, discs: &discs };
            let obstacles = body.scan(around, &mut random);
            let tracked = trackers.get_mut(index).and_then(|tracker| {
                let [targets, kin]: [Vec<_>; 2] = [false, true].map(|is_robot| {
                    let seen = others()
                        .filter(|&(other, seen)| (other < setting.robots) == is_robot && is_in_range(&body, seen));
                    seen.map(|(_, seen)| body.sight(seen.position, &mut random)).collect()
                });
                tracker.sense_targets(&targets, &kin);
                (!targets.is_empty()).then(|| tracker.act(&obstacles))
            });
            let wheels = tracked.unwrap_or_else(|| wanderers[index].act(&obstacles, &mut random));
            bodies[index].drive(wheels, around, &mut random);
        }
        let (robots, targets) = bodies.split_at(setting.robots);
        observed += targets.iter().filter(|target| robots.iter().any(|robot| is_in_range(robot, target))).count();
    }
    100.0 * observed as f64 / (TARGETS * STEPS) as f64
}

/// The robots evenly on a ring, then the targets anywhere that is free.
fn starting_places(robots: usize, arena_radius: f64, random: &mut Random) -> Vec<Robot> {
    let mut places: Vec<_> =
        (0..robots).map(|index| Point::polar(0.6 * arena_radius, TAU * index as f64 / robots as f64)).collect();
    while places.len() < robots + TARGETS {
        let place = Point::polar((arena_radius - RADIUS) * random.random::<f64>().sqrt(), random.random_range(-PI..PI));
        if (Surroundings { walls: &[], discs: &places }).gap(place) > 0.0 {
            places.push(place);
        }
    }
    places.into_iter().map(|position| Robot { position, heading: random.random_range(-PI..PI) }).collect()
}
