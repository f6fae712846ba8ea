//! A one-dimensional Kohonen map. A sheet of neurons is a chain of directions crossed with a chain of distances.

/// How far an anchored weight may stray, as a share of the gap to its nearer neighbour.
const LEASH: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Chain {
    /// Ascending. Learning keeps the order, because nearer neighbours of the winner move further.
    weights: Vec<f64>,
    bounds: Vec<(f64, f64)>,
}

impl Chain {
    pub(super) fn new(weights: Vec<f64>) -> Self {
        Self { bounds: vec![(f64::NEG_INFINITY, f64::INFINITY); weights.len()], weights }
    }

    pub(super) fn evenly(count: usize, low: f64, high: f64) -> Self {
        Self::new((0..count).map(|index| low + (high - low) * (index as f64 + 0.5) / count as f64).collect())
    }

    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub(super) fn nearest(&self, value: f64) -> usize {
        let above = self.weights.partition_point(|&weight| weight < value).clamp(1, self.weights.len() - 1);
        above - usize::from(value - self.weights[above - 1] < self.weights[above] - value)
    }

    /// The indices within `radius` of `centre`.
    pub(super) fn around(&self, centre: usize, radius: usize) -> std::ops::Range<usize> {
        centre.saturating_sub(radius)..(centre + radius + 1).min(self.weights.len())
    }

    /// Draws the nearest weight toward `value` by `rate`, and its neighbours by `rate` times their `falloff`.
    pub(super) fn attract(&mut self, value: f64, rate: f64, falloff: &[f64]) -> usize {
        let winner = self.nearest(value);
        for index in self.around(winner, falloff.len() - 1) {
            let (weight, (low, high)) = (self.weights[index], self.bounds[index]);
            self.weights[index] =
                (weight + rate * falloff[index.abs_diff(winner)] * (value - weight)).max(low).min(high);
        }
        winner
    }

    pub(super) fn anchor(&mut self) {
        for (index, &weight) in self.weights.iter().enumerate() {
            let neighbours = self.around(index, 1).filter(|&other| other != index);
            let gap = neighbours.map(|other| (self.weights[other] - weight).abs()).fold(f64::INFINITY, f64::min);
            self.bounds[index] = (weight - LEASH * gap, weight + LEASH * gap);
        }
    }
}
