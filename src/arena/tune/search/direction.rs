//! What the games so far say about moving one number in one direction.

use super::curves::{Curve, Ladder, RUNGS, dot};

/// A game in which the number was moved this way, by the rung of the first team, of its rival, or of both.
struct Use {
    game: u32,
    first: Option<u8>,
    rival: Option<u8>,
}

impl Use {
    fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let term = |rung: Option<u8>, sign| rung.map(|rung| (usize::from(rung), sign));
        term(self.first, 1.0).into_iter().chain(term(self.rival, -1.0))
    }
}

#[derive(Default)]
pub(super) struct Direction {
    uses: Vec<Use>,
    /// The sums that least squares needs: of each rung's signs, and of their products.
    totals: Ladder,
    products: [Ladder; RUNGS],
    /// How likely each curve is.
    pub(super) chances: Vec<f64>,
    /// The expected change of score at each rung.
    pub(super) effects: Ladder,
}

impl Direction {
    pub(super) fn record(&mut self, game: usize, first: Option<u8>, rival: Option<u8>) {
        if first == rival {
            return;
        }
        let used = Use { game: game as u32, first, rival };
        for (row, sign) in used.terms() {
            self.totals[row] += sign;
            used.terms().for_each(|(column, other)| self.products[row][column] += sign * other);
        }
        self.uses.push(used);
    }

    /// Weighs every curve against what the other numbers leave unexplained, and takes its own part out of `residuals`.
    pub(super) fn refit(&mut self, curves: &[Curve], priors: &[f64], noise: f64, residuals: &mut Residuals) {
        let games = residuals.values.len().max(1) as f64;
        // Centring the products lets the overall mean move with each curve.
        let centred: [Ladder; RUNGS] = std::array::from_fn(|row| {
            std::array::from_fn(|column| self.products[row][column] - self.totals[row] * self.totals[column] / games)
        });
        let mut evidence = centred.map(|row| dot(&row, &self.effects));
        for used in &self.uses {
            let residual = residuals.values[used.game as usize] - residuals.mean;
            used.terms().for_each(|(rung, sign)| evidence[rung] += sign * residual);
        }

        self.chances.clear();
        self.chances.extend(curves.iter().map(|Curve { effects, .. }| {
            dot(effects, &evidence) / noise - dot(effects, &centred.map(|row| dot(&row, effects))) / 2.0
        }));
        let best = self.chances.iter().copied().fold(f64::MIN, f64::max);
        self.chances.iter_mut().zip(priors).for_each(|(chance, prior)| *chance = prior * (*chance - best).exp());
        let total: f64 = self.chances.iter().sum();
        self.chances.iter_mut().for_each(|chance| *chance /= total);

        let effects = self.expect(curves, |effect| effect * noise);
        let change: Ladder = std::array::from_fn(|rung| effects[rung] - self.effects[rung]);
        for used in &self.uses {
            residuals.values[used.game as usize] -= used.terms().map(|(rung, sign)| sign * change[rung]).sum::<f64>();
        }
        residuals.mean -= dot(&change, &self.totals) / games;
        self.effects = effects;
    }

    /// The expectation, at each rung, of a function of the effect there (in units of the noise).
    pub(super) fn expect(&self, curves: &[Curve], function: impl Fn(f64) -> f64) -> Ladder {
        let mut sums = [0.0; RUNGS];
        for (curve, chance) in curves.iter().zip(&self.chances) {
            sums.iter_mut().zip(curve.effects).for_each(|(sum, effect)| *sum += chance * function(effect));
        }
        sums
    }
}

/// Each game's score less the expected effects of its moves.
#[derive(Default)]
pub(super) struct Residuals {
    pub(super) values: Vec<f64>,
    pub(super) mean: f64,
}
