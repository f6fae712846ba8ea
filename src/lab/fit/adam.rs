//! Kingma and Ba's descent. It takes small batches, and so needs few passes over a million noisy examples.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::descent::{PARTS, from_numbers, numbers, shifted};
use super::tries::Packed;
use crate::soccer::physics::Random;
use crate::team::model::{Model, Row};

const PASSES: usize = 6;
const BATCH: usize = 1024;
/// How slowly the mean of the slopes is forgotten, and that of their squares.
const MEMORIES: [f64; 2] = [0.9, 0.999];

/// A kind of example that a model learns from by its squared error.
pub(super) trait Try: Sync {
    const FIRST_RATE: f64;
    /// What a weight costs for the square of its distance from the prior's, in units of one example's squared error.
    const STIFFNESS: f64;
    /// An input that varies less than this is not magnified any further.
    const LEAST_SPREAD: f32;

    fn inputs(&self) -> &Packed;

    /// What `model` expects to follow, as a share of the stake. `inputs` stand for this one's.
    fn forecast(&self, model: &Model, inputs: &[f32]) -> f32;

    /// Adds the slopes of half the squared error.
    fn add_slopes(&self, slopes: &mut Model, model: &Model, inputs: &[f32], target: f32);
}

/// Each input's mean and spread. The descent works on inputs that all have the same.
struct Scales(Vec<(f32, f32)>);

impl Scales {
    fn of<T: Try>(examples: &[(&T, f32)], count: usize) -> Self {
        let mut sums = vec![[0.0; 3]; count];
        for (example, _) in examples {
            for (index, input) in (0..count).cycle().zip(example.inputs().numbers().map(f64::from)) {
                sums[index] = [sums[index][0] + 1.0, sums[index][1] + input, sums[index][2] + input * input];
            }
        }
        let scale = |[count, sum, squares]: [f64; 3]| {
            let mean = sum / count.max(1.0);
            (mean as f32, ((squares / count.max(1.0) - mean * mean).max(0.0).sqrt() as f32).max(T::LEAST_SPREAD))
        };
        Self(sums.into_iter().map(scale).collect())
    }

    fn stretched(&self, mut model: Model, power: i32) -> Model {
        for (row, factor) in model.rows.iter_mut().zip(self.0.iter().map(|(_, spread)| spread.powi(power))) {
            *row = Row { direct: row.direct * factor, units: row.units.map(|weight| weight * factor) };
        }
        model
    }

    fn weights(&self, model: &Model) -> Vec<f64> {
        numbers(&self.stretched(shifted(model.clone(), self.0.iter().map(|(mean, _)| *mean)), 1))
    }

    fn model(&self, weights: &[f64]) -> Model {
        shifted(self.stretched(from_numbers(weights), -1), self.0.iter().map(|(mean, _)| -mean))
    }

    /// `model` reads scaled inputs.
    fn slopes(&self, model: &Model, examples: &[(&impl Try, f32)]) -> Vec<f64> {
        let (mut slopes, mut inputs) = (Model::blank(self.0.len()), Vec::new());
        for (example, target) in examples {
            inputs.clear();
            inputs.extend(
                example
                    .inputs()
                    .numbers()
                    .zip(self.0.iter().cycle())
                    .map(|(input, (mean, spread))| (input - mean) / spread),
            );
            example.add_slopes(&mut slopes, model, &inputs, *target);
        }
        numbers(&slopes)
    }
}

/// Starts from `prior` with `nudge` added, if there is one. With few examples, the result stays near `prior`.
pub(super) fn fit<T: Try>(prior: &Model, nudge: Option<Model>, mut examples: Vec<(&T, f32)>) -> Model {
    let (scales, count) = (Scales::of(&examples, prior.rows.len()), examples.len() as f64);
    // What follows all tries alike is no try's doing.
    let usual = examples.iter().map(|(_, target)| f64::from(*target)).sum::<f64>() / count;
    examples.iter_mut().for_each(|(_, target)| *target -= usual as f32);
    let noise = (examples.iter().map(|(_, target)| f64::from(target * target)).sum::<f64>() / count).max(1e-9);
    let (anchor, random) = (scales.weights(prior), &mut Random::seed_from_u64(0));
    let (mut weights, mut moments) = (anchor.clone(), vec![[0.0; 2]; anchor.len()]);
    weights.iter_mut().zip(nudge.iter().flat_map(numbers)).for_each(|(weight, nudge)| *weight += nudge);
    let (steps, mut step) = (PASSES * examples.len().div_ceil(BATCH), 0);
    for _ in 0..PASSES {
        examples.shuffle(random);
        for batch in examples.chunks(BATCH) {
            let (model, rate) = (&from_numbers(&weights), T::FIRST_RATE * (1.0 - f64::from(step) / steps as f64));
            let parts: Vec<_> = batch.par_chunks(BATCH / PARTS).map(|part| scales.slopes(model, part)).collect();
            step += 1;
            let [first, second] = MEMORIES.map(|memory| 1.0 - memory.powi(step));
            for (index, (weight, [mean, square])) in weights.iter_mut().zip(&mut moments).enumerate() {
                let slope = parts.iter().map(|part| part[index]).sum::<f64>() / (noise * BATCH as f64)
                    + T::STIFFNESS * (*weight - anchor[index]) / count;
                *mean += (1.0 - MEMORIES[0]) * (slope - *mean);
                *square += (1.0 - MEMORIES[1]) * (slope * slope - *square);
                *weight -= rate * (*mean / first) / ((*square / second).sqrt() + 1e-8);
            }
        }
    }
    scales.model(&weights)
}
