//! Fits the correction to kicks that were drawn by lot, and the fields to detours that were taken at random.
//!
//! Chance knows nothing of what will happen, so what a try gained beyond the usual is its own doing. Each model is
//! fitted to foretell that from how the try differed from what might have been tried.

use super::adam::{self, Try};
use super::descent;
use super::tries::{KeptDetour, KeptDraw, Packed, Tries};
use crate::lab::critic::Critic;
use crate::team::model::{Model, Row, Topic, UNITS};
use crate::team::prediction::correction::STAKE_PER_UNIT;
use crate::team::skills::learned_fields::{DETOUR_CYCLES, strengths};

/// Each study carries what the critic knows of goals a little further back.
const STUDIES: usize = 4;
/// A kick takes about so long to show.
const KICK_CYCLES: usize = 2;
/// About this share of a difference in worth comes true, because the best kicks are partly those most overrated.
const TRUE_SHARE: f32 = 0.6;
/// Only differences between kicks are learnt. This share of an error holds their common level near 0.
const ANCHOR: f32 = 0.01;
/// The share of the stake that a metre's step gains, for each metre that the place is from the best one.
const CURVATURE: f32 = 1.0 / 300.0;
/// A half's stamina is limited, and the critic looks too few seconds ahead to see that.
const GOALS_PER_STAMINA: f32 = 2e-6;

impl KeptDraw {
    fn foretold(&self, totals: impl Iterator<Item = f32>) -> f32 {
        let correction: f32 = totals.zip(&self.surprises).map(|(total, surprise)| total * surprise).sum();
        TRUE_SHARE * (self.edge / self.stake + STAKE_PER_UNIT * correction)
    }
}

impl Try for KeptDraw {
    const FIRST_RATE: f64 = 0.008;
    const STIFFNESS: f64 = 6.0;
    const LEAST_SPREAD: f32 = 0.3;

    fn inputs(&self) -> &Packed {
        &self.inputs
    }

    fn forecast(&self, model: &Model, inputs: &[f32]) -> f32 {
        self.foretold(inputs.chunks_exact(model.rows.len()).map(|inputs| model.total(&model.sums(inputs))))
    }

    fn add_slopes(&self, slopes: &mut Model, model: &Model, inputs: &[f32], target: f32) {
        let kicks = inputs.chunks_exact(model.rows.len());
        let sums: Vec<Row> = kicks.clone().map(|inputs| model.sums(inputs)).collect();
        let (totals, gain) = (|| sums.iter().map(|sums| model.total(sums)), TRUE_SHARE * STAKE_PER_UNIT);
        let error = self.foretold(totals()) - target;
        let drift = ANCHOR * gain * totals().sum::<f32>() / sums.len().pow(2) as f32;
        for ((inputs, sums), surprise) in kicks.zip(&sums).zip(&self.surprises) {
            descent::add_slopes(slopes, model, sums, inputs.iter().copied(), gain * (error * surprise + drift));
        }
    }
}

impl Try for KeptDetour {
    const FIRST_RATE: f64 = 0.002;
    const STIFFNESS: f64 = 18.0;
    const LEAST_SPREAD: f32 = 1.0;

    fn inputs(&self) -> &Packed {
        &self.inputs
    }

    /// A step gains as far as it leads from where the player was put to where `model` would put it.
    fn forecast(&self, model: &Model, inputs: &[f32]) -> f32 {
        let along = strengths(model, inputs).into_iter().zip(self.along_fields.numbers());
        CURVATURE * (along.map(|(strength, along)| strength * along).sum::<f32>() - self.along_shift)
    }

    fn add_slopes(&self, slopes: &mut Model, model: &Model, inputs: &[f32], target: f32) {
        let (error, mut through) = (CURVATURE * (self.forecast(model, inputs) - target), model.outputs);
        through.iter_mut().zip(self.along_fields.numbers()).for_each(|(through, along)| *through *= error * along);
        for (row, input) in slopes.rows.iter_mut().zip(inputs).chain([(&mut slopes.bias, &1.0)]) {
            row.units.iter_mut().zip(&through).for_each(|(slope, through)| *slope += through * input);
        }
    }
}

/// The model of `topic` that changes nothing.
pub(super) fn neutral(topic: Topic) -> Model {
    Model { outputs: [f32::from(topic == Topic::Fields); UNITS], ..Model::blank(topic.inputs().len()) }
}

pub(super) fn study(critic: &mut Critic, games: &[&Tries]) -> anyhow::Result<()> {
    let states: Vec<&[u8]> = games.iter().map(|game| &game.states[..]).collect();
    (0..STUDIES).try_for_each(|_| critic.study(&states))
}

/// Each with what followed it, as a share of its stake.
fn draws<'a>(game: &'a Tries, critic: &Critic) -> impl Iterator<Item = (&'a KeptDraw, f32)> + use<'a> {
    let review = critic.review(&game.states);
    game.draws.iter().map(move |draw| (draw, draw.sign * review.gain(draw.cycle, KICK_CYCLES) / draw.stake))
}

fn detours<'a>(game: &'a Tries, critic: &Critic) -> impl Iterator<Item = (&'a KeptDetour, f32)> + use<'a> {
    let review = critic.review(&game.states);
    game.detours.iter().map(move |detour| {
        let gain = detour.sign * review.gain(detour.cycle, DETOUR_CYCLES as usize);
        (detour, (gain - GOALS_PER_STAMINA * detour.stamina_used) / detour.stake)
    })
}

pub(super) fn learn(topic: Topic, prior: &Model, games: &[&Tries], critic: &Critic) -> Model {
    if topic == Topic::Fields {
        return adam::fit(prior, None, games.iter().flat_map(|game| detours(game, critic)).collect());
    }
    // Units that are alike, or that add nothing, would never learn.
    let nudge =
        (prior.outputs == [0.0; UNITS]).then(|| descent::with_random_units(Model::blank(prior.rows.len()), 0.1));
    adam::fit(prior, nudge, games.iter().flat_map(|game| draws(game, critic)).collect())
}

/// What each of `models` foretold of each try in `game`, and what followed.
pub(super) fn forecasts(topic: Topic, models: [&Model; 3], game: &Tries, critic: &Critic) -> Vec<([f32; 3], f32)> {
    fn judged(models: [&Model; 3], (example, gain): (&impl Try, f32)) -> ([f32; 3], f32) {
        let inputs = Vec::from_iter(example.inputs().numbers());
        (models.map(|model| example.forecast(model, &inputs)), gain)
    }
    match topic {
        Topic::Fields => detours(game, critic).map(|example| judged(models, example)).collect(),
        _ => draws(game, critic).map(|example| judged(models, example)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::soccer::physics::Random;
    use crate::soccer::protocol::Side;
    use crate::team::player::{Draw, Ticket};
    use crate::team::skills::learned_fields::Detour;

    fn fit<T: Try>(prior: &Model, mut example: impl FnMut(&mut Random) -> (T, f32)) -> Model {
        let random = &mut Random::seed_from_u64(1);
        let examples = Vec::from_iter((0..200_000).map(|_| example(random)));
        adam::fit(prior, None, examples.iter().map(|(example, gain)| (example, *gain)).collect())
    }

    /// The first input marks the moments at which any kick goes well. The second makes a kick better than its rival.
    #[test]
    fn the_correction_learns_what_a_kick_does_and_not_what_the_moment_does() {
        let model = fit(&Model::blank(2), |random| {
            let (moment, drawn) = (random.random_range(-1.0..1.0), random.random_range(0..2));
            let merits = [(); 2].map(|()| random.random_range(-1.0..1.0_f32));
            let ticket = |index: usize| Ticket {
                surprise: f64::from(index == drawn) - 0.5,
                worth: 0.0,
                inputs: Some([moment, merits[index]].into_iter().collect()),
            };
            let gain = 0.2 * moment + 2.0 * TRUE_SHARE * STAKE_PER_UNIT * merits[drawn];
            (KeptDraw::new(0, Side::Left, &Draw { stake: 1.0, tickets: [0, 1].map(ticket).into() }), gain)
        });
        let total = |inputs: [f32; 2]| model.total(&model.sums(&inputs));
        let (by_merit, by_moment) = (total([0.0, 0.5]) - total([0.0, -0.5]), total([0.5, 0.0]) - total([-0.5, 0.0]));
        assert!((1.7..2.3).contains(&by_merit) && by_moment.abs() < 0.5, "{by_merit} and {by_moment}");
    }

    /// The best place is as far along the first field as the input says, and the players already stood half a metre along.
    #[test]
    fn a_field_learns_where_the_steps_that_gained_were_leading() {
        let model = fit(&Model { outputs: [1.0; UNITS], ..Model::blank(1) }, |random| {
            let (input, step) = (random.random_range(-1.0..1.0_f32), random.random_range(-2.0..2.0));
            let along_fields =
                std::array::from_fn(|field| if field == 0 { step } else { random.random_range(-2.0..2.0) });
            let detour =
                Detour { stake: 1.0, inputs: [input].into_iter().collect(), along_fields, along_shift: 0.5 * step };
            let luck = random.random_range(-0.02..0.02);
            (KeptDetour::new(0, Side::Left, &detour), CURVATURE * (input - 0.5) * step as f32 + luck)
        });
        for input in [-1.0, 1.0] {
            let strengths = strengths(&model, &[input]);
            assert!((strengths[0] - input).abs() < 0.3 && strengths[1].abs() < 0.1, "{strengths:?}");
        }
    }
}
