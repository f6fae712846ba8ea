//! A flat world of walls and discs, and a two-wheeled robot like the papers' Khepera. Metres, radians and steps.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

use abc2::ekm::Polar;
use rand::Rng;

pub type Random = rand_pcg::Pcg64Mcg;

pub const RADIUS: f64 = 0.025;
/// From the robot's centre.
pub const SENSOR_RANGE: f64 = 0.2;
pub const SENSORS: usize = 12;
const SENSOR_RESOLUTION: f64 = 0.005;
/// A wheel's travel at full speed in one step of 128 ms.
pub const STRIDE: f64 = 0.01;
pub const AXLE: f64 = 0.05;
const NOISE: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point(pub f64, pub f64);

impl Point {
    pub fn polar(length: f64, direction: f64) -> Self {
        Self(direction.cos(), direction.sin()) * length
    }

    pub fn dot(self, other: Self) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    fn cross(self, other: Self) -> f64 {
        self.0 * other.1 - self.1 * other.0
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn to_polar(self) -> Polar {
        Polar::new(self.1.atan2(self.0), self.length())
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Wall(pub Point, pub Point);

impl Wall {
    /// The walls that join `corners` into a closed shape.
    pub fn ring(corners: &[Point]) -> Vec<Self> {
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| Self(from, to)).collect()
    }

    fn distance(&self, point: Point) -> f64 {
        let (along, offset) = (self.1 - self.0, point - self.0);
        (offset - along * (offset.dot(along) / along.dot(along)).clamp(0.0, 1.0)).length()
    }

    fn hit(&self, eye: Point, ray: Point) -> Option<f64> {
        let (along, offset) = (self.1 - self.0, self.0 - eye);
        let (range, share) = (offset.cross(along) / ray.cross(along), offset.cross(ray) / ray.cross(along));
        (range > 0.0 && (0.0..=1.0).contains(&share)).then_some(range)
    }
}

/// All that a robot can bump into. The discs are other bodies of its own size.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub walls: &'a [Wall],
    pub discs: &'a [Point],
}

impl Surroundings<'_> {
    /// The gap between a robot at `centre` and the nearest thing.
    pub fn gap(&self, centre: Point) -> f64 {
        let walls = self.walls.iter().map(|wall| wall.distance(centre));
        let discs = self.discs.iter().map(|&disc| (disc - centre).length() - RADIUS);
        walls.chain(discs).fold(f64::INFINITY, f64::min) - RADIUS
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Robot {
    pub position: Point,
    pub heading: f64,
}

impl Robot {
    /// A target or another robot, with noise on its distance and up to 0.05 radians on its direction.
    pub fn sight(&self, point: Point, random: &mut Random) -> Polar {
        let exact = (point - self.position).to_polar();
        Polar::new(exact.direction - self.heading + 0.5 * (noisy(1.0, random) - 1.0), noisy(exact.distance, random))
    }

    /// What the ring of distance sensors reports: one place for each ray that meets something.
    pub fn scan(&self, around: Surroundings, random: &mut Random) -> Vec<Polar> {
        let walls: Vec<_> = around.walls.iter().filter(|wall| wall.distance(self.position) < SENSOR_RANGE).collect();
        let offsets = around.discs.iter().map(|&disc| disc - self.position);
        let discs: Vec<_> = offsets.filter(|offset| offset.length() < SENSOR_RANGE + RADIUS).collect();
        if walls.is_empty() && discs.is_empty() {
            return Vec::new();
        }
        let reading = |sensor: usize| {
            let direction = TAU * sensor as f64 / SENSORS as f64;
            let ray = Point::polar(1.0, self.heading + direction);
            let struck = discs.iter().filter(|disc| disc.dot(ray) > 0.0 && disc.cross(ray).abs() < RADIUS);
            let disc_hits = struck.map(|disc| disc.dot(ray) - (RADIUS.powi(2) - disc.cross(ray).powi(2)).sqrt());
            let range =
                walls.iter().filter_map(|wall| wall.hit(self.position, ray)).chain(disc_hits).reduce(f64::min)?;
            let gap = (noisy((range - RADIUS).max(0.0), random) / SENSOR_RESOLUTION).round() * SENSOR_RESOLUTION;
            (range <= SENSOR_RANGE).then(|| Polar::new(direction, RADIUS + gap))
        };
        (0..SENSORS).filter_map(reading).collect()
    }

    /// One step with wheel speeds from -1 to 1. Against something, the robot turns but does not slide: `false`.
    pub fn drive(&mut self, wheels: [f64; 2], around: Surroundings, random: &mut Random) -> bool {
        let [outer, inner] = wheels.map(|wheel| noisy(wheel.clamp(-1.0, 1.0) * STRIDE, random));
        let rotation = (outer - inner) / AXLE;
        let next = self.position + Point::polar((outer + inner) / 2.0, self.heading + rotation / 2.0);
        self.heading += rotation;
        let gap = around.gap(next);
        let is_free = gap >= 0.0 || gap > around.gap(self.position);
        if is_free {
            self.position = next;
        }
        is_free
    }
}

fn noisy(value: f64, random: &mut Random) -> f64 {
    value * (1.0 + random.random_range(-NOISE..NOISE))
}
