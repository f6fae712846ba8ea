//! The Delaunay triangulation of the samples' ball positions, laid out for quick look-up.

use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::soccer::geometry::Vector;

const CELLS_A_SIDE: usize = 12;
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
    /// A grid over the samples. Each cell lists the triangles whose bounding box touches it.
    cells: Vec<Vec<u16>>,
    least: Vector,
    cells_a_metre: Vector,
}

impl Mesh {
    pub(super) fn new(balls: &[Vector]) -> Result<Self, String> {
        let mut triangulation = DelaunayTriangulation::<Corner>::new();
        for (sample, &ball) in balls.iter().enumerate() {
            triangulation.insert(Corner { sample, ball }).map_err(|error| format!("cannot triangulate: {error}"))?;
        }
        let (least, most) = bounds(balls);
        let density = |extent: f64| CELLS_A_SIDE as f64 / extent.max(1.0);
        let mut mesh = Self {
            triangles: Vec::new(),
            hull: triangulation.convex_hull().map(|edge| edge.vertices().map(|vertex| *vertex.data())).collect(),
            cells: vec![Vec::new(); CELLS_A_SIDE * CELLS_A_SIDE],
            least,
            cells_a_metre: Vector::new(density(most.x - least.x), density(most.y - least.y)),
        };
        // Samples in a row can leave slivers too thin to divide by.
        for face in triangulation.inner_faces().filter(|face| face.area() > SLACK) {
            let corners = face.vertices().map(|vertex| *vertex.data());
            let (least, most) = bounds(&corners.map(|corner| corner.ball));
            let ([left, top], [right, bottom]) = (mesh.cell(least), mesh.cell(most));
            for cell in (top..=bottom).flat_map(|row| (left..=right).map(move |column| row * CELLS_A_SIDE + column)) {
                mesh.cells[cell].push(mesh.triangles.len() as u16);
            }
            mesh.triangles.push(Triangle::new(corners));
        }
        Ok(mesh)
    }

    /// Three samples, with weights that add up to 1.
    pub(super) fn weights(&self, ball: Vector) -> [(usize, f64); 3] {
        let [column, row] = self.cell(ball);
        let mut candidates = self.cells[row * CELLS_A_SIDE + column].iter();
        candidates
            .find_map(|&index| self.triangles[usize::from(index)].weights(ball))
            .unwrap_or_else(|| self.on_hull(ball))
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

    fn cell(&self, point: Vector) -> [usize; 2] {
        let offset = point - self.least;
        [offset.x * self.cells_a_metre.x, offset.y * self.cells_a_metre.y].map(|at| (at as usize).min(CELLS_A_SIDE - 1))
    }
}

fn bounds(points: &[Vector]) -> (Vector, Vector) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        let both = |one: Vector, other: Vector| Vector::new(pick(one.x, other.x), pick(one.y, other.y));
        points.iter().copied().reduce(both).unwrap_or_default()
    };
    (extreme(f64::min), extreme(f64::max))
}
