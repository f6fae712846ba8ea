use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::Angle;

/// Origin at the centre spot, +x toward the goal under attack, +y to the attacker's right.
/// A player holds this frame from its own team's side; the server and the logs hold it from the left team's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pitch;

/// Origin at a player's centre, +x the way its body faces, +y to its right.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Body;

/// A point or displacement in metres, or a velocity in metres a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector<Frame = Pitch> {
    /// Along the pitch, from -52.5 at our goal line to 52.5 at theirs.
    pub x: f64,
    /// Across it, from -34 on our left to 34 on our right.
    pub y: f64,
    frame: PhantomData<Frame>,
}

impl Vector {
    pub(crate) const ZERO: Self = Self::new(0.0, 0.0);

    /// The point or displacement with these coordinates.
    pub const fn new(x: f64, y: f64) -> Self {
        Self::in_frame(x, y)
    }

    pub(crate) fn polar(length: f64, direction: Angle) -> Self {
        let (sine, cosine) = direction.radians().sin_cos();
        Self::new(length * cosine, length * sine)
    }
}

impl<Frame: Copy> Vector<Frame> {
    pub(crate) const fn in_frame(x: f64, y: f64) -> Self {
        Self { x, y, frame: PhantomData }
    }

    pub(crate) fn length_squared(self) -> f64 {
        self.dot(self)
    }

    /// Its length.
    pub fn length(self) -> f64 {
        self.length_squared().sqrt()
    }

    /// The distance between two points.
    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    pub(crate) fn distance_squared(self, other: Self) -> f64 {
        (self - other).length_squared()
    }

    pub(crate) fn direction(self) -> Angle {
        Angle::from_radians(self.y.atan2(self.x))
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Positive when `other` lies to the right of `self`.
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// A quarter turn to the right.
    pub(crate) fn perpendicular(self) -> Self {
        Self::in_frame(-self.y, self.x)
    }

    pub(crate) fn rotated(self, angle: Angle) -> Self {
        let (sine, cosine) = angle.radians().sin_cos();
        self * cosine + self.perpendicular() * sine
    }

    /// The same direction at another length. The zero vector is taken to point along +x.
    pub fn with_length(self, length: f64) -> Self {
        let current = self.length();
        if current > 1e-12 { self * (length / current) } else { Self::in_frame(length, 0.0) }
    }

    pub(crate) fn capped(self, max_length: f64) -> Self {
        if self.length_squared() > max_length * max_length { self.with_length(max_length) } else { self }
    }

    /// The point of the segment from `start` to `end` that is nearest to this one.
    pub(crate) fn nearest_on_segment(self, start: Self, end: Self) -> Self {
        let along = end - start;
        start + along * ((self - start).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)
    }
}

impl<Frame: Copy> Add for Vector<Frame> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::in_frame(self.x + other.x, self.y + other.y)
    }
}

impl<Frame: Copy> AddAssign for Vector<Frame> {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<Frame: Copy> Sub for Vector<Frame> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::in_frame(self.x - other.x, self.y - other.y)
    }
}

impl<Frame: Copy> Neg for Vector<Frame> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::in_frame(-self.x, -self.y)
    }
}

impl<Frame: Copy> Mul<f64> for Vector<Frame> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::in_frame(self.x * factor, self.y * factor)
    }
}

impl<Frame: Copy> Div<f64> for Vector<Frame> {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        self * (1.0 / divisor)
    }
}

/// Where a player stands and which way its body faces: the link between the two frames.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub(crate) position: Vector,
    pub(crate) heading: Angle,
}

impl Pose {
    pub(crate) fn to_body(self, point: Vector) -> Vector<Body> {
        let turned = (point - self.position).rotated(-self.heading);
        Vector::in_frame(turned.x, turned.y)
    }

    /// The turn that would bring the body to face `point`.
    pub(crate) fn bearing(self, point: Vector) -> Angle {
        (point - self.position).direction() - self.heading
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_body_frame_has_x_ahead_and_y_to_the_right() {
        let pose = Pose { position: Vector::new(10.0, 5.0), heading: Angle::from_degrees(90.0) };
        let seen = pose.to_body(Vector::new(9.0, 8.0));
        assert!(seen.distance(Vector::in_frame(3.0, 1.0)) < 1e-12);
    }

    #[test]
    fn nearest_point_stays_on_the_segment() {
        let (start, end) = (Vector::ZERO, Vector::new(4.0, 0.0));
        assert_eq!(Vector::new(1.0, 3.0).nearest_on_segment(start, end), Vector::new(1.0, 0.0));
        assert_eq!(Vector::new(9.0, 3.0).nearest_on_segment(start, end), end);
    }
}
