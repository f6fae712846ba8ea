//! The sheet of neurons: where each one lies, how it works the motors, and how both are learnt.

use std::f64::consts::PI;

use super::chain::Chain;
use super::{Polar, gaussian};

/// The most neurons along either side of a sheet.
pub(super) const LONGEST_CHAIN: usize = 64;

/// Turns `[direction, distance]` into two motor signals, one a row.
pub(super) type Matrix = [[f64; 2]; 2];

/// How strongly, and how widely, one sample changes a map.
#[derive(Clone, Debug, PartialEq)]
pub struct Learning {
    rate: f64,
    shared_rate: f64,
    /// The neighbourhood's Gaussian at 0, 1, 2... neurons from the winner.
    falloff: Vec<f64>,
}

impl Learning {
    /// `rate` is the share of its error that the winner corrects, from 0 to 1.
    /// `neighbourhood` is the width, in neurons, of the Gaussian over which others learn with it.
    pub fn new(rate: f64, neighbourhood: f64) -> Self {
        let neighbours = (1..LONGEST_CHAIN).map(|steps| gaussian(steps as f64 / neighbourhood));
        let falloff = std::iter::once(1.0).chain(neighbours.take_while(|&share| share > 0.05)).collect();
        Self { rate: as_rate(rate), shared_rate: 0.0, falloff }
    }

    /// Also scales all the matrices together, at this rate. Motors that weaken do so in every direction, and a trained
    /// map then need not try each neuron to find out. The papers have no such rule.
    #[must_use]
    pub fn with_shared_rate(self, rate: f64) -> Self {
        Self { shared_rate: as_rate(rate), ..self }
    }
}

/// The motor control map. The localisation maps have the same weights, so this one sheet serves them all.
///
/// The neurons of a column share a direction, and those of a ring share a distance.
#[derive(Clone, Debug, PartialEq)]
pub struct MotorMap {
    pub(super) columns: Chain,
    pub(super) rings: Chain,
    /// Column by column, from the innermost ring outward.
    pub(super) matrices: Vec<Matrix>,
    /// A factor on every matrix, kept apart so that changing them all costs one multiplication.
    pub(super) gain: f64,
}

impl MotorMap {
    /// A map that knows nothing of its motors, with neurons spread evenly out to `reach`.
    /// The numbers of columns and rings are kept between 2 and 64.
    pub fn untrained(columns: usize, rings: usize, reach: f64) -> Self {
        let [columns, rings] = [columns, rings].map(|count| count.clamp(2, LONGEST_CHAIN));
        Self {
            columns: Chain::evenly(columns, -PI, PI),
            rings: Chain::evenly(rings, 0.0, reach),
            matrices: vec![Matrix::default(); columns * rings],
            gain: 1.0,
        }
    }

    /// The distance of the outermost ring: the edge of the local workspace.
    pub fn reach(&self) -> f64 {
        self.rings.weights()[self.ring_count() - 1]
    }

    /// Every neuron's place, in the order of [`Integrator::activities`](super::Integrator::activities).
    pub fn neurons(&self) -> impl Iterator<Item = Polar> + '_ {
        let column = |&direction| self.rings.weights().iter().map(move |&distance| Polar { direction, distance });
        self.columns.weights().iter().flat_map(column)
    }

    /// The motor signals, each within `±limit`, that move the robot by `aim`.
    ///
    /// Cutting each signal off at the limit would drive straight on. So an aim that is too far goes to the outermost
    /// neuron in its direction that the motors can serve, and keeps its direction at the cost of distance.
    pub fn control(&self, aim: Polar, limit: f64) -> [f64; 2] {
        let (true_limit, limit) = (limit.max(0.0), limit.max(0.0) / self.gain);
        let column = self.columns.nearest(aim.direction) * self.ring_count();
        let signals = |ring: usize, distance: f64| apply(&self.matrices[column + ring], aim.direction, distance);
        let is_realisable = |ring: usize| largest(signals(ring, self.rings.weights()[ring])) <= limit;
        // Neurons beyond the motors' reach have had no samples, so the search goes outward and stops short of them.
        let ring = (1..=self.rings.nearest(aim.distance)).take_while(|&ring| is_realisable(ring)).last().unwrap_or(0);

        let on_the_spot = signals(ring, 0.0);
        let room = |motor: usize| match self.matrices[column + ring][motor][1] {
            0.0 => f64::INFINITY,
            gain => (limit.copysign(gain) - on_the_spot[motor]) / gain,
        };
        let control = signals(ring, aim.distance.min(room(0)).min(room(1)).max(0.0));
        // What is still too much is a turn on the spot, which can only be made smaller.
        let share = if largest(control) > limit { limit / largest(control) } else { 1.0 };
        control.map(|signal| (signal * share * self.gain).max(-true_limit).min(true_limit))
    }

    /// Draws the neurons toward a sensed place, without touching their matrices.
    pub fn organise(&mut self, place: Polar, learning: &Learning) {
        if place.direction.is_finite() && place.distance.is_finite() {
            self.columns.attract(place.direction, learning.rate, &learning.falloff);
            self.rings.attract(place.distance, learning.rate, &learning.falloff);
        }
    }

    /// Learns that the motor signals `control` moved the robot by `displacement`.
    pub fn learn(&mut self, displacement: Polar, control: [f64; 2], learning: &Learning) {
        let Polar { direction, distance } = displacement;
        if !(direction + distance + control[0] + control[1]).is_finite() {
            return;
        }
        let Learning { rate, shared_rate, ref falloff } = *learning;
        // The gradient is normalised, with the reach as the unit of distance, so that no rate or unit makes it diverge.
        let per_area = self.reach().powi(2).max(1e-12).recip();
        let step = rate / (0.05 + direction * direction + distance * distance * per_area);
        let gradient = [step * direction, step * distance * per_area];

        let winning_column = self.columns.attract(direction, rate, falloff);
        let winning_ring = self.rings.attract(distance, rate, falloff);
        let ring_count = self.ring_count();
        let control = control.map(|signal| signal / self.gain);

        let expected = apply(&self.matrices[winning_column * ring_count + winning_ring], direction, distance);
        let agreement =
            (expected[0] * control[0] + expected[1] * control[1]) / (control[0].powi(2) + control[1].powi(2));
        if agreement.is_finite() {
            self.gain = (self.gain * (1.0 + shared_rate * (1.0 - agreement).clamp(-0.5, 0.5))).clamp(0.1, 10.0);
        }

        for column in self.columns.around(winning_column, falloff.len() - 1) {
            for ring in self.rings.around(winning_ring, falloff.len() - 1) {
                let share = falloff[column.abs_diff(winning_column)] * falloff[ring.abs_diff(winning_ring)];
                for (row, signal) in self.matrices[column * ring_count + ring].iter_mut().zip(control) {
                    let error = share * (signal - row[0] * direction - row[1] * distance);
                    *row = [row[0] + error * gradient[0], row[1] + error * gradient[1]];
                }
            }
        }
    }

    /// Keeps each neuron near its present place from now on. The matrices go on learning freely.
    ///
    /// A working robot mostly drives straight ahead, which would otherwise draw every neuron there.
    pub fn anchor(&mut self) {
        self.columns.anchor();
        self.rings.anchor();
    }

    pub(crate) fn ring_count(&self) -> usize {
        self.rings.weights().len()
    }

    /// Direction picks the column, and only then does distance pick the neuron in it.
    pub(super) fn winner(&self, place: Polar) -> usize {
        self.columns.nearest(place.direction) * self.ring_count() + self.rings.nearest(place.distance)
    }
}

fn as_rate(rate: f64) -> f64 {
    if rate > 0.0 { rate.min(1.0) } else { 0.0 }
}

fn apply(matrix: &Matrix, direction: f64, distance: f64) -> [f64; 2] {
    matrix.map(|row| row[0] * direction + row[1] * distance)
}

fn largest(signals: [f64; 2]) -> f64 {
    signals[0].abs().max(signals[1].abs())
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Wheels that are weaker in reverse, so that no single matrix fits.
    fn drive(wheels: [f64; 2]) -> Polar {
        let [left, right] = wheels.map(|wheel| if wheel < 0.0 { wheel / 2.0 } else { wheel });
        Polar::new(left - right, (left + right) / 2.0)
    }

    fn trained() -> MotorMap {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut map = MotorMap::untrained(15, 6, 0.1);
        for learning in [Learning::new(0.3, 5.0), Learning::new(0.1, 2.0), Learning::new(0.05, 0.8)] {
            for _ in 0..6000 {
                let wheels = [(); 2].map(|()| random.random_range(-1.0..1.0));
                if drive(wheels).distance >= 0.0 {
                    map.learn(drive(wheels), wheels, &learning);
                }
            }
        }
        map
    }

    #[test]
    fn neurons_spread_over_what_the_motors_can_do_and_learn_its_pieces() {
        let map = trained();
        assert!(map.reach() > 0.6, "{}", map.reach());
        assert!(map.neurons().all(|neuron| neuron.direction.abs() < 1.5));
        for aim in [Polar::new(0.0, 0.7), Polar::new(-0.3, 0.5), Polar::new(1.0, 0.15)] {
            let moved = drive(map.control(aim, 1.0));
            assert!(
                (moved.direction - aim.direction).abs() + (moved.distance - aim.distance).abs() < 0.08,
                "{moved:?}"
            );
        }
    }

    #[test]
    fn an_aim_beyond_the_motors_keeps_its_direction() {
        let control = trained().control(Polar::new(0.5, 40.0), 1.0);
        assert!((largest(control) - 1.0).abs() < 1e-9);
        assert!((drive(control).direction - 0.5).abs() < 0.05, "{control:?}");
    }

    #[test]
    fn anchored_neurons_move_but_do_not_gather_at_a_repeated_sample() {
        let (mut free, mut anchored) = (trained(), trained());
        anchored.anchor();
        let before = anchored.clone();
        let learning = Learning::new(0.1, 2.0);
        for _ in 0..500 {
            free.organise(Polar::new(0.0, 1.0), &learning);
            anchored.organise(Polar::new(0.0, 1.0), &learning);
        }
        let ahead = |map: &MotorMap| map.columns.weights().iter().filter(|weight| weight.abs() < 0.01).count();
        assert!(ahead(&free) > 3 && ahead(&anchored) <= 1);
        assert!(anchored.reach() > before.reach());
    }

    #[test]
    fn samples_that_are_not_numbers_are_ignored() {
        let mut map = MotorMap::untrained(0, 1000, 1.0);
        let before = map.clone();
        map.learn(Polar::new(f64::NAN, 1.0), [1.0, 1.0], &Learning::new(0.5, 1.0));
        map.learn(Polar::new(0.0, 1.0), [f64::INFINITY, 1.0], &Learning::new(0.5, 1.0));
        assert_eq!(map, before);
    }
}
