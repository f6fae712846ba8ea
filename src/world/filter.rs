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
        let mut spread = [0.0; N];
        for (sum, row) in spread.iter_mut().zip(&self.covariance) {
            *sum = dot(row, &weights);
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_evidence_meets_halfway() {
        let mut belief = Gaussian::new([0.0, 7.0], [4.0, 1.0]);
        assert_eq!(belief.observe([1.0, 0.0], 4.0, 4.0), 2.0);
        assert_eq!(belief.mean, [2.0, 7.0]);
        assert_eq!(belief.covariance[0][0], 2.0);
    }
}
