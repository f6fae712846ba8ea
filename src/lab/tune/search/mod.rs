//! The optimiser. It proposes moves of numbered knobs, and is told scores in goals.
//!
//! It samples as SPSA does (Spall, "Multivariate Stochastic Approximation Using a Simultaneous Perturbation Gradient
//! Approximation"): many knobs move at once, in opposite ways for the two candidates of a pair. SPSA's own update
//! would then move every knob a little, mostly on noise. Here all games so far are instead fitted as a sum of one
//! curve for each knob, the next games go where a gain is still possible, and a knob stays moved only on evidence.

mod curves;
mod direction;
mod proposal;
#[cfg(test)]
mod tests;

use curves::{Curve, DISTANCES, RUNGS};
use direction::{Direction, Residuals};

/// How far a knob is from its first value: 0 for not at all, else the rung counted from 1, negative for downwards.
pub(crate) type Level = i8;

/// How sure a gain must be to be kept.
const CONFIDENCE: f64 = 0.6;
/// How sure it must be to count as a change of the team.
const SURE: f64 = 0.95;
/// The weight of the built-in priors against what knobs of the same kind have shown, in directions.
const PRIOR_WEIGHT: f64 = 60.0;
/// How many gains a team is expected to hold. Each kind of knob has an equal share of them, so the few numbers of the
/// rules are each tried far more often than the many of the formations.
const GAINS_EXPECTED: f64 = 8.0;
/// No direction is taken to be likelier than this to hold a gain, however few the knobs.
const MOST_GAIN_CHANCE: f64 = 0.15;
/// Luck is taken to follow Student's t with these degrees of freedom, which allows for the odd rout.
const FREEDOM: f64 = 10.0;
/// The luck in a full game's score, in goals. Hundreds of curves can fit a few games better than that, but only by chance.
const LEAST_NOISE: f64 = 1.3;
const SWEEPS: usize = 2;

/// The distance of a level from the first value, in steps.
pub(crate) fn steps(level: Level) -> f64 {
    rung(level).map_or(0.0, |rung| DISTANCES[usize::from(rung).min(RUNGS - 1)].copysign(level.into()))
}

fn rung(level: Level) -> Option<u8> {
    level.unsigned_abs().checked_sub(1)
}

pub(crate) fn levels() -> std::ops::RangeInclusive<Level> {
    -(RUNGS as Level)..=RUNGS as Level
}

/// What the optimiser needs to know of a knob.
pub(crate) struct Dimension {
    /// Knobs of one kind are expected to matter about as much as each other.
    pub(crate) kind: usize,
    /// The levels that give a valid and different team; it holds 0.
    pub(crate) levels: std::ops::RangeInclusive<Level>,
}

/// A move that the evidence supports.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Finding {
    pub(crate) knob: usize,
    pub(crate) level: Level,
    /// The expected gain in score.
    pub(crate) gain: f64,
    /// The chance that it is a gain at all.
    pub(crate) confidence: f64,
}

pub(crate) struct Search {
    dimensions: Vec<Dimension>,
    curves: Vec<Curve>,
    /// For each kind, how common each curve is: before any game, and by now.
    first_priors: Vec<Vec<f64>>,
    priors: Vec<Vec<f64>>,
    /// For each knob, downwards and upwards.
    directions: Vec<[Direction; 2]>,
    residuals: Residuals,
    noise: f64,
    least_noise: f64,
}

impl Search {
    /// `split` of the games to come last as long as a full one.
    pub(crate) fn new(dimensions: Vec<Dimension>, split: u64) -> Self {
        let kinds = dimensions.iter().map(|dimension| dimension.kind + 1).max().unwrap_or(0);
        let sizes: Vec<usize> =
            (0..kinds).map(|kind| dimensions.iter().filter(|dimension| dimension.kind == kind).count()).collect();
        let share = GAINS_EXPECTED / sizes.iter().filter(|size| **size > 0).count() as f64;
        let first_priors = |size: usize| -> Vec<f64> {
            curves::all((share / (2 * size) as f64).min(MOST_GAIN_CHANCE)).iter().map(|curve| curve.prior).collect()
        };
        let priors: Vec<_> = sizes.into_iter().map(first_priors).collect();
        let mut search = Self {
            first_priors: priors.clone(),
            priors,
            directions: dimensions.iter().map(|_| Default::default()).collect(),
            dimensions,
            curves: curves::all(0.0),
            residuals: Residuals::default(),
            noise: 1.0,
            least_noise: LEAST_NOISE * (split as f64).sqrt(),
        };
        search.sweep();
        search
    }

    /// Takes in by how much `candidate` did better than `rival`.
    pub(crate) fn record(&mut self, candidate: &[Level], rival: &[Level], score: f64) {
        let game = self.residuals.values.len();
        let mut residual = score;
        for (knob, &level) in candidate.iter().enumerate() {
            let other = rival[knob];
            residual -= self.effect(knob, level) - self.effect(knob, other);
            let [down, up] = &mut self.directions[knob];
            down.record(game, rung(level.min(0)), rung(other.min(0)));
            up.record(game, rung(level.max(0)), rung(other.max(0)));
        }
        self.residuals.values.push(residual);
    }

    /// Brings the fit up to date with the games recorded.
    pub(crate) fn learn(&mut self) {
        for _ in 0..SWEEPS {
            self.sweep();
        }
        self.note_gains();
        for (kind, priors) in self.priors.iter_mut().enumerate() {
            let mut counts: Vec<f64> = self.first_priors[kind].iter().map(|prior| prior * PRIOR_WEIGHT).collect();
            let members = self.dimensions.iter().zip(&self.directions).filter(|(member, _)| member.kind == kind);
            for direction in members.flat_map(|(_, both)| both) {
                counts.iter_mut().zip(&direction.chances).for_each(|(count, chance)| *count += chance);
            }
            let total: f64 = counts.iter().sum();
            // Gains are too rare to count, and would be counted away before the first was found.
            for ((prior, curve), count) in priors.iter_mut().zip(&self.curves).zip(counts) {
                if !curve.is_gain() {
                    *prior = count / total;
                }
            }
        }
    }

    /// Reopens the question of every move that has been written off, as far as the team has changed since.
    fn note_gains(&mut self) {
        let findings = self.findings();
        let gained = findings.iter().filter(|finding| finding.confidence > SURE).map(|finding| finding.gain).sum();
        for direction in self.directions.iter_mut().flatten() {
            direction.note_gains(&self.curves, gained);
        }
    }

    /// A game counts for less the more doubtful its moves, and the further its score from all that explains it.
    /// Otherwise one rout would be blamed on, or credited to, whichever harmless moves it happened to hold.
    fn weigh_games(&mut self) {
        let mut doubts = vec![0.0; self.residuals.values.len()];
        self.directions.iter().flatten().for_each(|direction| direction.add_doubt(&self.curves, &mut doubts));
        let weight = |(residual, doubt): (&f64, &f64)| {
            (FREEDOM + 1.0) / (FREEDOM * (self.noise.powi(2) + doubt) + residual * residual)
        };
        let weights: Vec<f64> = self.residuals.values.iter().zip(&doubts).map(weight).collect();
        let squares: f64 =
            weights.iter().zip(&self.residuals.values).map(|(weight, residual)| weight * residual * residual).sum();
        self.noise = (self.noise * ((1.0 + squares) / (1 + weights.len()) as f64).sqrt()).max(self.least_noise);
        self.residuals.weights = weights;
    }

    fn sweep(&mut self) {
        self.weigh_games();

        for (dimension, both) in self.dimensions.iter().zip(&mut self.directions) {
            for direction in both {
                direction.refit(&self.curves, &self.priors[dimension.kind], &mut self.residuals);
            }
        }
    }

    fn effect(&self, knob: usize, level: Level) -> f64 {
        rung(level).map_or(0.0, |rung| self.directions[knob][usize::from(level > 0)].effects[usize::from(rung)])
    }

    /// The level with the best expected score; of nearly equal ones, the nearest.
    fn best_level(&self, knob: usize) -> Level {
        let worth = |level: &Level| self.effect(knob, *level) - 0.004 * steps(*level).abs();
        self.dimensions[knob].levels.clone().max_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or(0)
    }

    /// The moves worth keeping, largest gain first.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let finding = |knob| {
            let level = self.best_level(knob);
            let helps =
                self.directions[knob][usize::from(level > 0)].expect(&self.curves, |effect| f64::from(effect > 0.0));
            let confidence = helps[usize::from(rung(level)?)];
            (confidence >= CONFIDENCE).then(|| Finding { knob, level, gain: self.effect(knob, level), confidence })
        };
        let mut findings: Vec<Finding> = (0..self.dimensions.len()).filter_map(finding).collect();
        findings.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        findings
    }
}
