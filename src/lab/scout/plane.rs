//! A player's place as a linear function of the ball's.

use crate::soccer::geometry::Vector;

/// In square metres. It keeps the fit from running off where the ball's places hardly differ.
const STIFFNESS: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// The mean place of the ball, and of the player.
    middle: [Vector; 2],
    /// How the player moves for a metre of the ball's along x, and along y.
    slopes: [Vector; 2],
}

impl Plane {
    /// By weighted least squares, from the ball's place, the player's and a weight.
    pub(super) fn through(points: impl Iterator<Item = (Vector, Vector, f64)>) -> Option<Self> {
        let (mut total, mut squares, mut sums) = (0.0, [0.0; 3], [Vector::ZERO; 4]);
        for (ball, place, weight) in points {
            total += weight;
            let products = [ball.x * ball.x, ball.x * ball.y, ball.y * ball.y];
            squares.iter_mut().zip(products).for_each(|(sum, product)| *sum += weight * product);
            let terms = [ball, place, place * ball.x, place * ball.y];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * weight);
        }
        let [ball, place, with_x, with_y] = (total > 0.0).then(|| sums.map(|sum| sum / total))?;
        let along = squares[0] / total - ball.x * ball.x + STIFFNESS;
        let mixed = squares[1] / total - ball.x * ball.y;
        let across = squares[2] / total - ball.y * ball.y + STIFFNESS;
        let (with_x, with_y) = (with_x - place * ball.x, with_y - place * ball.y);
        let slopes = [with_x * across - with_y * mixed, with_y * along - with_x * mixed];
        Some(Self { middle: [ball, place], slopes: slopes.map(|slope| slope / (along * across - mixed * mixed)) })
    }

    pub(super) fn at(&self, ball: Vector) -> Vector {
        let offset = ball - self.middle[0];
        self.middle[1] + self.slopes[0] * offset.x + self.slopes[1] * offset.y
    }
}
