//! The Delaunay triangulation of the samples' ball positions.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::soccer::geometry::Vector;

/// Keeps a point on a shared edge from falling between two triangles.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
struct Corner {
    sample: usize,
    ball: Vector,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.ball.x, self.ball.y))
    }
}

#[derive(Debug)]
struct Triangle {
    samples: [usize; 3],
    origin: Vector,
    /// Their dot products with an offset from the origin are the weights of the second and third corner.
    gradients: [Vector; 2],
}

impl Triangle {
    fn new(corners: [Corner; 3]) -> Self {
        let origin = corners[0].ball;
        let (second, third) = (corners[1].ball - origin, corners[2].ball - origin);
        let area = second.cross(third);
        let gradients = [-third.perpendicular() / area, second.perpendicular() / area];
        Self { samples: corners.map(|corner| corner.sample), origin, gradients }
    }

    fn weights(&self, point: Vector) -> Option<[(usize, f64); 3]> {
        let [second, third] = self.gradients.map(|gradient| gradient.dot(point - self.origin));
        let weights = [1.0 - second - third, second, third];
        let is_inside = weights.iter().all(|&weight| weight >= -SLACK);
        is_inside.then(|| std::array::from_fn(|corner| (self.samples[corner], weights[corner])))
    }
}

#[derive(Debug)]
pub(super) struct Mesh {
    triangles: Vec<Triangle>,
    hull: Vec<[Corner; 2]>,
}

impl Mesh {
    pub(super) fn new(balls: &[Vector]) -> Result<Self, String> {
        let mut triangulation = DelaunayTriangulation::<Corner>::new();
        for (sample, &ball) in balls.iter().enumerate() {
            triangulation.insert(Corner { sample, ball }).map_err(|error| format!("cannot triangulate: {error}"))?;
        }
        // Samples in a row can leave slivers too thin to divide by.
        let faces = triangulation.inner_faces().filter(|face| face.area() > SLACK);
        Ok(Self {
            triangles: faces.map(|face| Triangle::new(face.vertices().map(|vertex| *vertex.data()))).collect(),
            hull: triangulation.convex_hull().map(|edge| edge.vertices().map(|vertex| *vertex.data())).collect(),
        })
    }

    /// Three samples, with weights that add up to 1.
    pub(super) fn weights(&self, ball: Vector) -> [(usize, f64); 3] {
        self.triangles.iter().find_map(|triangle| triangle.weights(ball)).unwrap_or_else(|| self.on_hull(ball))
    }

    fn on_hull(&self, ball: Vector) -> [(usize, f64); 3] {
        // One sample has no hull, and a ball that is not a number is near nothing: both get the first sample.
        let mut best = (f64::INFINITY, [(0, 1.0), (0, 0.0), (0, 0.0)]);
        for [start, end] in &self.hull {
            let along = end.ball - start.ball;
            let share = ((ball - start.ball).dot(along) / along.length_squared()).clamp(0.0, 1.0);
            let distance = ball.distance_squared(start.ball + along * share);
            if distance < best.0 {
                best = (distance, [(start.sample, 1.0 - share), (end.sample, share), (0, 0.0)]);
            }
        }
        best.1
    }
}
