//! Forbidden parts of the pitch.

use crate::soccer::geometry::{Angle, Vector};

/// Metres by which a player means to stay outside an area, to allow for its drift and its uncertain position.
const MARGIN: f64 = 0.3;

/// A part of the pitch to keep out of. A player inside leaves by the nearest side, so let a rectangle
/// that touches the edge of the pitch go on far beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Area {
    Circle {
        centre: Vector,
        radius: f64,
    },
    /// Sides parallel to the pitch's; `min` has the smaller x and y.
    Rectangle {
        min: Vector,
        max: Vector,
    },
}

/// An area as it is seen from outside.
pub(super) struct Outline {
    pub(super) middle: Angle,
    pub(super) half_span_radians: f64,
    pub(super) distance: f64,
}

impl Area {
    pub(super) fn contains(&self, point: Vector) -> bool {
        match *self {
            Self::Circle { centre, radius } => point.distance_squared(centre) < radius * radius,
            Self::Rectangle { min, max } => min.x < point.x && point.x < max.x && min.y < point.y && point.y < max.y,
        }
    }

    pub(super) fn centre(&self) -> Vector {
        match *self {
            Self::Circle { centre, .. } => centre,
            Self::Rectangle { min, max } => (min + max) / 2.0,
        }
    }

    /// The point itself if it is allowed, and otherwise the nearest one safely outside.
    pub(super) fn expel(&self, point: Vector) -> Vector {
        match *self {
            _ if !self.contains(point) => point,
            Self::Circle { centre, radius } => centre + (point - centre).with_length(radius + MARGIN),
            Self::Rectangle { min, max } => {
                let through_ends = [min.x - MARGIN, max.x + MARGIN].map(|x| Vector::new(x, point.y));
                let through_sides = [min.y - MARGIN, max.y + MARGIN].map(|y| Vector::new(point.x, y));
                let exits = through_ends.into_iter().chain(through_sides);
                exits.min_by(|one, other| one.distance(point).total_cmp(&other.distance(point))).unwrap_or(point)
            }
        }
    }

    pub(super) fn is_crossed(&self, start: Vector, end: Vector) -> bool {
        match *self {
            Self::Circle { centre, .. } => self.contains(centre.nearest_on_segment(start, end)),
            Self::Rectangle { min, max } => {
                // They are apart only if an axis, or the segment's normal, separates them.
                let (half_size, half_way) = ((max - min) / 2.0, (end - start) / 2.0);
                let offset = start + half_way - self.centre();
                offset.x.abs() < half_size.x + half_way.x.abs()
                    && offset.y.abs() < half_size.y + half_way.y.abs()
                    && offset.cross(half_way).abs() < half_size.x * half_way.y.abs() + half_size.y * half_way.x.abs()
            }
        }
    }

    pub(super) fn outline(&self, eye: Vector) -> Outline {
        let inward = self.centre() - eye;
        match *self {
            Self::Circle { radius, .. } => Outline {
                middle: inward.direction(),
                half_span_radians: (radius / inward.length()).min(1.0).asin(),
                distance: inward.length() - radius,
            },
            Self::Rectangle { min, max } => {
                let corners = [min, max, Vector::new(min.x, max.y), Vector::new(max.x, min.y)];
                let bearings = corners.map(|corner| inward.cross(corner - eye).atan2(inward.dot(corner - eye)));
                let (left, right) =
                    (bearings.into_iter().fold(0.0, f64::min), bearings.into_iter().fold(0.0, f64::max));
                Outline {
                    middle: inward.direction() + Angle::from_radians((left + right) / 2.0),
                    half_span_radians: (right - left) / 2.0,
                    distance: eye.distance(Vector::new(eye.x.max(min.x).min(max.x), eye.y.max(min.y).min(max.y))),
                }
            }
        }
    }
}
