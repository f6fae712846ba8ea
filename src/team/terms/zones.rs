//! The names of parts of the pitch, and of points on it.

use crate::engines::fuzzy::Trapezoid;
use crate::soccer::geometry::Vector;
use crate::soccer::physics::pitch::{GOAL_HALF_WIDTH, HALF_LENGTH, HALF_WIDTH, OUR_GOAL, THEIR_GOAL};
use crate::team::skills::labels::{ACROSS, ALONG, ONSIDE, SIDES, WIDTH, ZONES};
use crate::team::skills::zone;
use crate::team::vocabulary::Label;
use crate::team::world::World;

const PENALTY_SPOT_X: f64 = 41.5;

/// Written for the ball on our right.
pub(crate) const LANDMARKS: [(&str, Vector); 10] = [
    ("Centre_Spot", Vector::ZERO),
    ("Their_Goal", THEIR_GOAL),
    ("Our_Goal", OUR_GOAL),
    ("Their_Penalty_Spot", Vector::new(PENALTY_SPOT_X, 0.0)),
    ("Our_Penalty_Spot", Vector::new(-PENALTY_SPOT_X, 0.0)),
    ("Near_Post", Vector::new(HALF_LENGTH, GOAL_HALF_WIDTH)),
    ("Far_Post", Vector::new(HALF_LENGTH, -GOAL_HALF_WIDTH)),
    ("Our_Near_Post", Vector::new(-HALF_LENGTH, GOAL_HALF_WIDTH)),
    ("Our_Far_Post", Vector::new(-HALF_LENGTH, -GOAL_HALF_WIDTH)),
    ("Corner_Flag", Vector::new(HALF_LENGTH, HALF_WIDTH)),
];

type Coordinate = fn(Vector, &World) -> f64;

/// A zone is a ready-made label of one of these.
const COORDINATES: [(&[Label], Coordinate); 6] = [
    (ALONG, |point, _| point.x),
    (ACROSS, |point, _| point.y),
    (WIDTH, |point, _| point.y.abs()),
    (SIDES, |point, world| point.y * world.wing()),
    (ZONES, |point, _| zone(point)),
    (ONSIDE, |point, world| world.offside_line - point.x),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone {
    pub(crate) name: &'static str,
    coordinate: Coordinate,
    shape: Trapezoid,
}

impl Zone {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        COORDINATES.into_iter().flat_map(|(labels, coordinate)| {
            labels.iter().map(move |&(name, corners)| Self { name, coordinate, shape: Trapezoid(corners) })
        })
    }

    /// How far `point` lies in it.
    pub(super) fn fit(&self, point: Vector, world: &World) -> f64 {
        self.shape.membership((self.coordinate)(point, world))
    }
}
