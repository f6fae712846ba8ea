//! Finds the weights under which a model best foretells its examples, by L-BFGS.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::soccer::physics::Random;
use crate::team::model::{Model, Row, UNITS};

/// The log loss that a weight costs for the square of its distance from the prior's. It keeps a model from
/// believing what only a few examples say.
const STIFFNESS: f64 = 3.0;
/// The examples are summed in this many parts however many cores there are, so that the result is the same.
pub(super) const PARTS: usize = 4;
const REMEMBERED_STEPS: usize = 20;
/// On a kink the slopes do not vanish, so a model whose slopes are all below this has little left to learn.
const FLAT_SLOPE: f64 = 0.05;

/// Inputs, and the chance that they should give.
pub(in crate::lab) type Example<'a> = (&'a [f32], f32);

/// The model that only repeats its first input, which is a hand-set curve.
pub(in crate::lab) fn curve(inputs: usize) -> Model {
    let mut model = Model::blank(inputs);
    model.rows[0].direct = 1.0;
    model
}

/// The same, with units that differ and so can learn.
pub(in crate::lab) fn untrained(inputs: usize) -> Model {
    with_random_units(curve(inputs), 0.2)
}

pub(super) fn with_random_units(mut model: Model, most: f32) -> Model {
    let mut random = Random::seed_from_u64(0);
    model.rows.iter_mut().flat_map(|row| &mut row.units).for_each(|weight| *weight = random.random_range(-most..most));
    model.outputs = std::array::from_fn(|unit| if unit % 2 == 0 { 0.05 } else { -0.05 });
    model
}

pub(super) fn log_loss(chance: f64, target: f64) -> f64 {
    let chance = chance.clamp(0.003, 0.997);
    -(target * chance.ln() + (1.0 - target) * (1.0 - chance).ln())
}

pub(super) fn numbers(model: &Model) -> Vec<f64> {
    let rows = [&model.bias].into_iter().chain(&model.rows).flat_map(|row| [row.direct].into_iter().chain(row.units));
    rows.chain(model.outputs).map(f64::from).collect()
}

pub(super) fn from_numbers(numbers: &[f64]) -> Model {
    let units = |numbers: &[f64]| std::array::from_fn(|unit| numbers[unit] as f32);
    let mut rows = numbers.chunks_exact(UNITS + 1).map(|row| Row { direct: row[0] as f32, units: units(&row[1..]) });
    let bias = rows.next().unwrap_or_default();
    Model { bias, rows: rows.collect(), outputs: units(&numbers[numbers.len() - UNITS..]) }
}

/// Adds to `slopes` how the total of `model` moves with each weight, times `error`. The `inputs` gave the `sums`.
#[inline]
pub(super) fn add_slopes(slopes: &mut Model, model: &Model, sums: &Row, inputs: impl Iterator<Item = f32>, error: f32) {
    let through: [f32; UNITS] =
        std::array::from_fn(|unit| if sums.units[unit] > 0.0 { error * model.outputs[unit] } else { 0.0 });
    slopes.outputs.iter_mut().zip(sums.units).for_each(|(slope, sum)| *slope += error * sum.max(0.0));
    let add = |row: &mut Row, input: f32| {
        row.direct += error * input;
        row.units.iter_mut().zip(&through).for_each(|(slope, through)| *slope += through * input);
    };
    add(&mut slopes.bias, 1.0);
    slopes.rows.iter_mut().zip(inputs).for_each(|(row, input)| add(row, input));
}

/// The log loss of `examples`, and its slope by each weight.
fn loss_and_slopes(model: &Model, means: &[f32], examples: &[Example]) -> (f64, Vec<f64>) {
    let (mut slopes, mut loss) = (Model::blank(model.rows.len()), 0.0);
    for (inputs, target) in examples {
        let sums = model.sums(inputs);
        let log_odds = model.total(&sums);
        let small = (-log_odds.abs()).exp();
        loss += f64::from(log_odds.max(0.0) - target * log_odds + small.ln_1p());
        let error = if log_odds > 0.0 { 1.0 } else { small } / (1.0 + small) - target;
        add_slopes(&mut slopes, model, &sums, inputs.iter().zip(means).map(|(input, mean)| input - mean), error);
    }
    (loss, numbers(&slopes))
}

/// The descent moves the weights of inputs less their means, where the valley is far less narrow.
struct Problem<'a> {
    examples: &'a [Example<'a>],
    means: Vec<f32>,
    prior: Vec<f64>,
    /// The last point asked about, with its cost and slopes, since the solver asks for the two apart.
    last: RefCell<(Vec<f64>, f64, Vec<f64>)>,
}

/// The model that gives, for inputs less `shift`, what `model` gives for the inputs.
pub(super) fn shifted(model: Model, shift: impl Iterator<Item = f32>) -> Model {
    Model { bias: model.sums(&shift.collect::<Vec<_>>()), ..model }
}

impl Problem<'_> {
    fn evaluate(&self, point: &[f64]) -> (f64, Vec<f64>) {
        if self.last.borrow().0 != point {
            let (means, model) = (&self.means, &shifted(from_numbers(point), self.means.iter().map(|mean| -mean)));
            let strays = point.iter().zip(&self.prior).map(|(weight, prior)| weight - prior);
            let mut cost = STIFFNESS * strays.clone().map(|stray| stray * stray).sum::<f64>();
            let mut slopes: Vec<f64> = strays.map(|stray| 2.0 * STIFFNESS * stray).collect();
            let parts = self.examples.par_chunks(self.examples.len().div_ceil(PARTS));
            for (loss, part) in parts.map(|part| loss_and_slopes(model, means, part)).collect::<Vec<_>>() {
                cost += loss;
                slopes.iter_mut().zip(part).for_each(|(slope, part)| *slope += part);
            }
            let count = self.examples.len() as f64;
            self.last.replace((point.into(), cost / count, slopes.iter().map(|slope| slope / count).collect()));
        }
        let last = self.last.borrow();
        (last.1, last.2.clone())
    }
}

impl CostFunction for &Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Error> {
        // The line search would never end on such a cost.
        let (cost, _) = self.evaluate(point);
        if cost.is_finite() { Ok(cost) } else { Err(Error::msg("the loss is not a number")) }
    }
}

impl Gradient for &Problem<'_> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, Error> {
        Ok(self.evaluate(point).1)
    }
}

/// Takes `steps` from `start`. With few examples, the result stays near `prior`.
pub(in crate::lab) fn fit(start: &Model, prior: &Model, examples: &[Example], steps: u64) -> anyhow::Result<Model> {
    if examples.is_empty() {
        return Ok(start.clone());
    }
    let mean =
        |input: usize| examples.iter().map(|(inputs, _)| f64::from(inputs[input])).sum::<f64>() / examples.len() as f64;
    let means: Vec<f32> = (0..start.rows.len()).map(|input| mean(input) as f32).collect();
    let centred = |model: &Model| numbers(&shifted(model.clone(), means.iter().copied()));
    let problem = Problem { examples, means: means.clone(), prior: centred(prior), last: RefCell::default() };
    let (mut point, mut steps_left) = (centred(start), steps);
    let (first_cost, slopes) = problem.evaluate(&point);
    let mut cost = first_cost;
    // A unit's kink can fail the line search, which ends the descent. It then starts again, with no memory of its steps.
    while steps_left > 0 {
        let solver = LBFGS::new(MoreThuenteLineSearch::new(), REMEMBERED_STEPS);
        let descent =
            Executor::new(&problem, solver).configure(|state| state.param(point.clone()).max_iters(steps_left));
        let state = descent.run()?.state;
        let Some(best) = state.best_param.filter(|_| state.best_cost < cost) else { break };
        (point, cost, steps_left) = (best, state.best_cost, steps_left.saturating_sub(state.iter));
    }
    let was_at_the_bottom = slopes.iter().all(|slope| slope.abs() < FLAT_SLOPE);
    anyhow::ensure!(cost < first_cost || was_at_the_bottom, "the line search found no step that lowers the loss");
    Ok(shifted(from_numbers(&point), means.iter().map(|mean| -mean)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descent_that_cannot_take_a_step_says_so() {
        let inputs = [[0.5; 15], [f32::INFINITY; 15]];
        let examples = [(&inputs[0][..], 1.0), (&inputs[1][..], 0.0)];
        assert!(fit(&untrained(15), &curve(15), &examples, 10).is_err());
    }

    #[test]
    fn it_learns_a_chance_that_no_straight_line_gives() {
        let mut random = Random::seed_from_u64(1);
        let truth = |inputs: &[f32]| if (inputs[1] - 3.0).abs() < 0.5 { 0.9 } else { 0.2 };
        let inputs: Vec<[f32; 15]> = (0..4000)
            .map(|_| std::array::from_fn(|input| if input == 1 { random.random_range(2.0..4.0) } else { 0.0 }))
            .collect();
        let examples: Vec<Example> =
            inputs.iter().map(|inputs| (&inputs[..], f32::from(random.random::<f32>() < truth(inputs)))).collect();
        let mut start = untrained(15);
        start = shifted(start, [0.0, -3.0].into_iter());
        let model = fit(&start, &curve(15), &examples, 100).unwrap();
        let at = |ahead: f32| model.chance(&[0.0, ahead]);
        assert!(at(3.0) > 0.8 && at(2.1) < 0.3 && at(3.9) < 0.3, "{:?}", [2.1, 3.0, 3.9].map(at));
    }
}
