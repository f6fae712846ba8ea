//! What the games so far say about moving one number in one direction.

use super::curves::{Curve, Ladder, RUNGS, dot};

/// How much a move adds to a game's variance: for its effect being unknown, and for large effects not quite adding up.
const UNKNOWN_SHARE: f64 = 0.3;
const KNOWN_SHARE: f64 = 0.1;

/// What a move does depends on the rest of the team: passing more is worth nothing until the opponent can tackle.
/// For each goal that the team has gained since some games, they may all be wrong about the move by this many.
const DRIFT_SHARE: f64 = 0.3;
const MOST_DRIFT: f64 = 0.9;
/// A move that is expected to gain less than this at every rung, if it gains at all, is written off.
const LEAST_HOPE: f64 = 0.01;

/// A game in which the number was moved this way, by the rung of the first team, of its rival, or of both.
struct Use {
    game: u32,
    first: Option<u8>,
    rival: Option<u8>,
    /// What the team had gained by then.
    gained: f64,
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
    /// How likely each curve is.
    pub(super) chances: Vec<f64>,
    /// The expected change of score at each rung.
    pub(super) effects: Ladder,
    /// What the team has gained, in goals: by now, and by the last time that this move was written off.
    gained: f64,
    gained_when_written_off: f64,
}

impl Direction {
    pub(super) fn record(&mut self, game: usize, first: Option<u8>, rival: Option<u8>) {
        if first != rival {
            self.uses.push(Use { game: game as u32, first, rival, gained: self.gained });
        }
    }

    pub(super) fn note_gains(&mut self, curves: &[Curve], gained: f64) {
        self.gained = gained;
        if self.expect(curves, |effect| effect.max(0.0)).iter().all(|hope| *hope < LEAST_HOPE) {
            self.gained_when_written_off = gained;
        }
    }

    /// How many games have told something about it.
    pub(super) fn trials(&self) -> usize {
        self.uses.len()
    }

    /// Adds to each game's entry the variance that this move brings to it.
    pub(super) fn add_doubt(&self, curves: &[Curve], doubts: &mut [f64]) {
        let squares = self.expect(curves, |effect| effect * effect);
        let doubt = |rung: usize| {
            let known = self.effects[rung].powi(2);
            UNKNOWN_SHARE * (squares[rung] - known) + KNOWN_SHARE * known
        };
        for used in &self.uses {
            doubts[used.game as usize] += used.terms().map(|(rung, _)| doubt(rung)).sum::<f64>();
        }
    }

    /// Weighs every curve against what the other numbers leave unexplained, and takes its own part out of `residuals`.
    pub(super) fn refit(&mut self, curves: &[Curve], priors: &[f64], residuals: &mut Residuals) {
        // The sums that weighted least squares needs.
        let (mut products, mut evidence) = ([[0.0; RUNGS]; RUNGS], [0.0; RUNGS]);
        let precision: f64 = self.uses.iter().map(|used| residuals.weights[used.game as usize]).sum();
        for used in &self.uses {
            let game = used.game as usize;
            // An error that games share does not average out, so together they cannot be surer than the drift allows.
            let drift = (DRIFT_SHARE * (self.gained_when_written_off - used.gained)).clamp(0.0, MOST_DRIFT);
            let weight = residuals.weights[game] / (1.0 + precision * drift * drift);
            for (row, sign) in used.terms() {
                let weighted = sign * weight;
                evidence[row] += weighted * residuals.values[game];
                used.terms().for_each(|(column, other)| products[row][column] += weighted * other);
            }
        }
        evidence.iter_mut().zip(&products).for_each(|(evidence, row)| *evidence += dot(row, &self.effects));

        self.chances.clear();
        self.chances.extend(curves.iter().map(|Curve { effects, .. }| {
            dot(effects, &evidence) - dot(effects, &products.map(|row| dot(&row, effects))) / 2.0
        }));
        let best = self.chances.iter().copied().fold(f64::MIN, f64::max);
        self.chances.iter_mut().zip(priors).for_each(|(chance, prior)| *chance = prior * (*chance - best).exp());
        let total: f64 = self.chances.iter().sum();
        self.chances.iter_mut().for_each(|chance| *chance /= total);

        let effects = self.expect(curves, |effect| effect);
        let change: Ladder = std::array::from_fn(|rung| effects[rung] - self.effects[rung]);
        for used in &self.uses {
            residuals.values[used.game as usize] -= used.terms().map(|(rung, sign)| sign * change[rung]).sum::<f64>();
        }
        self.effects = effects;
    }

    /// The expectation, at each rung, of a function of the effect there.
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
    /// One over each game's variance.
    pub(super) weights: Vec<f64>,
}
