//! The fixed sizes of the pitch, and its landmarks.

use std::sync::LazyLock;

use crate::soccer::geometry::Vector;

pub(crate) const HALF_LENGTH: f64 = 52.5;
pub(crate) const HALF_WIDTH: f64 = 34.0;
/// How far outside the lines a player may stand.
pub(crate) const MARGIN: f64 = 5.0;
/// The distance from the halfway line to the front of a penalty area.
pub(crate) const PENALTY_AREA_X: f64 = 36.0;
pub(crate) const PENALTY_AREA_HALF_WIDTH: f64 = 20.16;
pub(crate) const GOAL_AREA_X: f64 = 47.0;
pub(crate) const GOAL_AREA_HALF_WIDTH: f64 = 9.16;
pub(crate) const GOAL_HALF_WIDTH: f64 = 7.01;
/// The radius of the centre circle, and the distance that opponents keep at a restart.
pub(crate) const CLEARANCE: f64 = 9.15;
pub(crate) const THEIR_GOAL: Vector = Vector::new(HALF_LENGTH, 0.0);
pub(crate) const OUR_GOAL: Vector = Vector::new(-HALF_LENGTH, 0.0);

/// Whether `point` is on the pitch, at least `inset` from every line.
pub(crate) fn contains(point: Vector, inset: f64) -> bool {
    point.x.abs() <= HALF_LENGTH - inset && point.y.abs() <= HALF_WIDTH - inset
}

/// The nearest point that is at least `inset` from every line.
pub(crate) fn clamp(point: Vector, inset: f64) -> Vector {
    let (x, y) = (HALF_LENGTH - inset, HALF_WIDTH - inset);
    Vector::new(point.x.max(-x).min(x), point.y.max(-y).min(y))
}

/// Whether `point` is in the penalty area at +x, at least `inset` from its front and sides. Negate it for the other.
pub(crate) fn in_far_penalty_area(point: Vector, inset: f64) -> bool {
    point.x >= PENALTY_AREA_X + inset && point.y.abs() <= PENALTY_AREA_HALF_WIDTH - inset
}

/// A flag or goal, at its place as the left team sees it.
#[derive(Debug)]
pub(crate) struct Landmark {
    /// As in a `see` message, without the brackets: `f p l t`.
    pub(crate) name: String,
    pub(crate) position: Vector,
}

/// All 55 landmarks. Messages name one by its index here.
pub(crate) static LANDMARKS: LazyLock<Vec<Landmark>> = LazyLock::new(|| {
    let mut all = Vec::new();
    let mut add = |name: String, x: f64, y: f64| all.push(Landmark { name, position: Vector::new(x, y) });
    let (ends, wings) = ([("l", -1.0), ("r", 1.0)], [("t", -1.0), ("b", 1.0)]);
    add("f c".into(), 0.0, 0.0);
    for (end, x) in ends {
        add(format!("g {end}"), x * HALF_LENGTH, 0.0);
        add(format!("f p {end} c"), x * PENALTY_AREA_X, 0.0);
        add(format!("f {end} 0"), x * (HALF_LENGTH + MARGIN), 0.0);
        for (wing, y) in wings {
            add(format!("f {end} {wing}"), x * HALF_LENGTH, y * HALF_WIDTH);
            add(format!("f g {end} {wing}"), x * HALF_LENGTH, y * GOAL_HALF_WIDTH);
            add(format!("f p {end} {wing}"), x * PENALTY_AREA_X, y * PENALTY_AREA_HALF_WIDTH);
            for metres in [10.0, 20.0, 30.0] {
                add(format!("f {end} {wing} {metres}"), x * (HALF_LENGTH + MARGIN), y * metres);
            }
            for metres in [10.0, 20.0, 30.0, 40.0, 50.0] {
                add(format!("f {wing} {end} {metres}"), x * metres, y * (HALF_WIDTH + MARGIN));
            }
        }
    }
    for (wing, y) in wings {
        add(format!("f c {wing}"), 0.0, y * HALF_WIDTH);
        add(format!("f {wing} 0"), 0.0, y * (HALF_WIDTH + MARGIN));
    }
    all
});

/// One of the four lines round the pitch, named as on a monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Left,
    Right,
    Top,
    Bottom,
}

impl Line {
    /// The unit vector that points out of the pitch across this line, as the left team sees it.
    pub(crate) fn outward(self) -> Vector {
        match self {
            Self::Left => Vector::new(-1.0, 0.0),
            Self::Right => Vector::new(1.0, 0.0),
            Self::Top => Vector::new(0.0, -1.0),
            Self::Bottom => Vector::new(0.0, 1.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_landmarks_are_where_the_server_puts_them() {
        assert_eq!(LANDMARKS.len(), 55);
        let place = |name: &str| LANDMARKS.iter().find(|landmark| landmark.name == name).unwrap().position;
        assert_eq!(place("f t r 40"), Vector::new(40.0, -39.0));
        assert_eq!(place("f l b 20"), Vector::new(-57.5, 20.0));
        assert_eq!(place("f p r t"), Vector::new(36.0, -20.16));
    }
}
