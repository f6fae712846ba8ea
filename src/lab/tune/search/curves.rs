//! The shapes that the score may take as one number moves away from its first value in one direction.

/// How far out the model takes each rung to be; a knob turns a rung into its own units. The rungs reach far, because the
/// agenda picks the heaviest act and so a small change often changes nothing.
pub(super) const DISTANCES: [f64; RUNGS] = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0];
pub(super) const RUNGS: usize = 6;

/// One value for each of `DISTANCES`.
pub(super) type Ladder = [f64; RUNGS];

/// Sizes of effect, in goals a game, each with how common it is. One number can wreck a team.
const HARMS: [(f64, f64); 5] = [(0.12, 0.4), (0.4, 0.27), (1.1, 0.16), (2.8, 0.1), (7.0, 0.07)];
const GAINS: [(f64, f64); 5] = [(0.25, 0.3), (0.55, 0.3), (1.0, 0.22), (1.7, 0.12), (3.0, 0.06)];
/// How often a gain peaks at each distance, against an average of 1.
const PEAKS: Ladder = [0.4, 0.8, 1.5, 1.9, 1.1, 0.3];

/// Most moves do nothing, and of the rest most do harm. Holding to that until the games say otherwise is what keeps
/// hundreds of numbers from drifting on noise.
const HARM_CHANCE: f64 = 0.3;

/// The share of a gain that is had one rung short of its peak, with how common that is. Each further rung takes the
/// same share again.
const APPROACHES: [(f64, f64); 3] = [(0.0, 0.25), (0.45, 0.45), (0.8, 0.3)];
/// The shares of it that are had one rung past its peak and from then on: a plateau, a hill and a cliff.
const DESCENTS: [([f64; 2], f64); 3] = [([1.0, 1.0], 0.3), ([0.6, -0.5], 0.55), ([-1.0, -2.0], 0.15)];

pub(super) struct Curve {
    pub(super) effects: Ladder,
    pub(super) prior: f64,
}

impl Curve {
    pub(super) fn is_gain(&self) -> bool {
        self.effects.iter().any(|effect| *effect > 0.0)
    }
}

/// `gain_chance` is the chance that one of the curves with a gain is the true one.
pub(super) fn all(gain_chance: f64) -> Vec<Curve> {
    let mut curves = vec![Curve { effects: [0.0; RUNGS], prior: 1.0 - HARM_CHANCE - gain_chance }];
    let mut add = |prior: f64, effects: Ladder| curves.push(Curve { effects, prior: prior / RUNGS as f64 });
    for (peak, (knee, peak_weight)) in DISTANCES.into_iter().zip(PEAKS).enumerate() {
        for (size, share) in HARMS {
            add(HARM_CHANCE * share / 2.0, DISTANCES.map(|distance| if distance < knee { 0.0 } else { -size }));
            add(HARM_CHANCE * share / 2.0, DISTANCES.map(|distance| -size * (distance / knee).powi(2).min(2.0)));
        }
        for (approach, approach_weight) in APPROACHES {
            for (descent, descent_weight) in DESCENTS {
                let shape: Ladder = std::array::from_fn(|rung| match rung.checked_sub(peak + 1) {
                    None => approach.powi((peak - rung) as i32),
                    Some(past) => descent[past.min(1)],
                });
                let chance = gain_chance * peak_weight * approach_weight * descent_weight;
                GAINS.iter().for_each(|(size, share)| add(chance * share, shape.map(|part| size * part)));
            }
        }
    }
    curves
}

pub(super) fn dot(first: &Ladder, second: &Ladder) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}
