//! The four navigation arenas. The papers show theirs only as pictures, so the measurements are ours.

use std::f64::consts::PI;

use abc2::ekm::{Rectangle, checkpoints};

use crate::world::{Point, RADIUS, Wall};

/// Left, top, right and bottom.
pub type Block = [f64; 4];

const THICKNESS: f64 = 0.02;

pub struct Arena {
    pub name: &'static str,
    pub size: Point,
    /// What the planner is told of.
    pub known: Vec<Block>,
    pub unforeseen: Vec<Block>,
    /// The centres of the circles on which obstacles move.
    pub orbits: Vec<Point>,
    pub start: Point,
    pub goal: Point,
}

impl Arena {
    pub const ORBIT_RADIUS: f64 = 0.07;

    pub fn all() -> [Self; 4] {
        let room = |name, unforeseen| Self {
            name,
            size: Point(0.9, 0.7),
            known: Vec::new(),
            unforeseen,
            orbits: Vec::new(),
            start: Point(0.12, 0.35),
            goal: Point(0.78, 0.35),
        };
        let three_rooms = |name| Self { size: Point(1.5, 0.7), goal: Point(1.38, 0.35), ..room(name, Vec::new()) };
        let posts = [[0.1, 0.24, 0.2, 0.3], [0.3, 0.2, 0.36, 0.3], [1.16, 0.36, 1.22, 0.44], [1.33, 0.36, 1.5, 0.44]];
        [
            room("concave obstacle", cup(0.5, 0.35).to_vec()),
            room("narrow doorway", partition(0.45, 0.38, 0.09).to_vec()),
            Self {
                unforeseen: [partition(0.45, 0.5, 0.14), partition(1.05, 0.2, 0.14)].concat(),
                orbits: vec![Point(0.66, 0.44), Point(0.86, 0.26)],
                ..three_rooms("moving obstacles")
            },
            Self {
                known: [partition(0.45, 0.55, 0.12), partition(1.05, 0.15, 0.12)].concat(),
                unforeseen: [&cup(0.8, 0.35)[..], &posts].concat(),
                start: Point(0.08, 0.08),
                goal: Point(1.42, 0.6),
                ..three_rooms("checkpoints")
            },
        ]
    }

    pub fn walls(&self) -> Vec<Wall> {
        let outline = [0.0, 0.0, self.size.0, self.size.1];
        let sides = |&[left, top, right, bottom]: &Block| {
            Wall::ring(&[Point(left, top), Point(right, top), Point(right, bottom), Point(left, bottom)])
        };
        self.known.iter().chain(&self.unforeseen).chain([&outline]).flat_map(sides).collect()
    }

    /// The planner's checkpoints, which are only the goal where it knows of nothing.
    pub fn route(&self) -> Vec<Point> {
        let rectangle = |&[left, top, right, bottom]: &Block| Rectangle::new([left, top], [right, bottom]);
        let known: Vec<_> = self.known.iter().map(rectangle).collect();
        let bounds = rectangle(&[0.0, 0.0, self.size.0, self.size.1]);
        let route = checkpoints(bounds, &known, RADIUS, [self.start.0, self.start.1], [self.goal.0, self.goal.1]);
        route.expect("every arena has a way through").into_iter().map(|[x, y]| Point(x, y)).collect()
    }

    /// The moving obstacles, which go anticlockwise at 40% of the robot's top speed.
    pub fn discs(&self, phase: f64, step: usize) -> Vec<Point> {
        let angle = phase - step as f64 * 0.004 / Self::ORBIT_RADIUS;
        let place = |(index, &centre)| centre + Point::polar(Self::ORBIT_RADIUS, angle + PI * index as f64);
        self.orbits.iter().enumerate().map(place).collect()
    }
}

/// A wall across the arena at `x`, with a door centred on `door`.
fn partition(x: f64, door: f64, width: f64) -> [Block; 2] {
    [[x, 0.0, x + THICKNESS, door - width / 2.0], [x, door + width / 2.0, x + THICKNESS, 0.7]]
}

/// A cup 20 cm wide and 8 cm deep, with its back at `x` and its mouth toward the robot.
fn cup(x: f64, y: f64) -> [Block; 3] {
    let (lip, top, bottom) = (x - 0.08, y - 0.1, y + 0.1);
    [[x, top, x + THICKNESS, bottom], [lip, top, x, top + THICKNESS], [lip, bottom - THICKNESS, x, bottom]]
}
