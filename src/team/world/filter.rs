//! A small Kalman filter that takes one measurement at a time.

/// A belief about `N` numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gaussian<const N: usize> {
    pub(super) mean: [f64; N],
    pub(super) covariance: [[f64; N]; N],
}

/// The variance of a value that is spread evenly over `width`, as a quantised one is.
pub(super) fn uniform_variance(width: f64) -> f64 {
    width * width / 12.0
}

#[inline(always)]
fn dot<const N: usize>(first: &[f64; N], second: &[f64; N]) -> f64 {
    (0..N).fold(0.0, |sum, index| sum + first[index] * second[index])
}

impl<const N: usize> Gaussian<N> {
    pub(super) fn new(mean: [f64; N], variances: [f64; N]) -> Self {
        let mut covariance = [[0.0; N]; N];
        for (index, variance) in variances.into_iter().enumerate() {
            covariance[index][index] = variance;
        }
        Self { mean, covariance }
    }

    /// Learns that `weights · state` is `value`, give or take `variance`.
    /// Returns the squared surprise in standard deviations, which averages 1 while the belief is sound.
    #[inline(always)]
    pub(super) fn observe(&mut self, weights: [f64; N], value: f64, variance: f64) -> f64 {
        let spread: [f64; N] = std::array::from_fn(|row| dot(&self.covariance[row], &weights));
        let precision = 1.0 / (dot(&spread, &weights) + variance).max(1e-12);
        let surprise = value - dot(&self.mean, &weights);
        for row in 0..N {
            let gain = spread[row] * precision;
            self.mean[row] += gain * surprise;
            for (cell, column_spread) in self.covariance[row].iter_mut().zip(spread) {
                *cell -= gain * column_spread;
            }
        }
        surprise * surprise * precision
    }
}

/// Many measurements of three numbers, summed so that a belief takes them in as three.
#[derive(Default)]
pub(super) struct Measurements {
    /// The sums of products of the three weights and the value, each over its variance. Only the upper half is kept.
    sums: [[f64; 4]; 4],
}

impl Measurements {
    /// The arguments are those of `Gaussian::observe`.
    #[inline(always)]
    pub(super) fn add(&mut self, [x, y, z]: [f64; 3], value: f64, variance: f64) {
        let precision = 1.0 / variance.max(1e-12);
        let [first, second, third, last] = &mut self.sums;
        let (by_x, by_y, by_z) = (x * precision, y * precision, z * precision);
        *first = [first[0] + by_x * x, first[1] + by_x * y, first[2] + by_x * z, first[3] + by_x * value];
        *second = [0.0, second[1] + by_y * y, second[2] + by_y * z, second[3] + by_y * value];
        *third = [0.0, 0.0, third[2] + by_z * z, third[3] + by_z * value];
        last[3] += value * value * precision;
    }

    /// Has `belief` observe all the measurements, and returns the sum of their squared surprises.
    pub(super) fn teach(self, belief: &mut Gaussian<3>) -> f64 {
        let (mut sums, mut surprise) = (self.sums, 0.0);
        // Each step of a Gaussian elimination leaves a row that acts as one independent measurement.
        for pivot in 0..3 {
            let precision = sums[pivot][pivot];
            // What the measurements leave open cancels to a rounding error.
            if precision <= 1e-10 * self.sums[pivot][pivot] {
                continue;
            }
            let row: [f64; 4] =
                std::array::from_fn(|column| if column < pivot { 0.0 } else { sums[pivot][column] / precision });
            surprise += belief.observe([row[0], row[1], row[2]], row[3], 1.0 / precision);
            for later in pivot + 1..4 {
                (later..4).for_each(|column| sums[later][column] -= precision * row[later] * row[column]);
            }
        }
        // The remainder is how far the measurements disagree among themselves.
        surprise + sums[3][3]
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn summed_evidence_teaches_what_its_measurements_do_one_by_one() {
        let mut random = crate::soccer::physics::Random::seed_from_u64(1);
        for count in (0..500).map(|case| case % 25) {
            let (mut evidence, mut surprise) = (Measurements::default(), 0.0);
            let [mut one_by_one, mut at_once] = [Gaussian::new([0.1, -0.2, 0.0], [1.0, 0.01, 1e-3]); 2];
            for _ in 0..count {
                let weights = [(); 3].map(|()| if random.random() { random.random_range(-1.0..1.0) } else { 0.0 });
                let (value, variance) = (random.random_range(-0.5..0.5), random.random_range(1e-3..0.1));
                surprise += one_by_one.observe(weights, value, variance);
                evidence.add(weights, value, variance);
            }
            assert!((evidence.teach(&mut at_once) - surprise).abs() < 1e-6);
            let numbers = |belief: Gaussian<3>| [&belief.mean, belief.covariance.as_flattened()].concat();
            assert!(numbers(one_by_one).iter().zip(numbers(at_once)).all(|(a, b)| (a - b).abs() < 1e-8));
        }
    }

    #[test]
    fn equal_evidence_meets_halfway() {
        let mut belief = Gaussian::new([0.0, 7.0], [4.0, 1.0]);
        assert_eq!(belief.observe([1.0, 0.0], 4.0, 4.0), 2.0);
        assert_eq!(belief.mean, [2.0, 7.0]);
        assert_eq!(belief.covariance[0][0], 2.0);
    }
}
