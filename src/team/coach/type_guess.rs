//! Tells an opponent's type from its motion.
//!
//! After every step, a player's velocity is its displacement times its type's decay, noise or no noise. The coach
//! sees both to six digits, and no two types that are drawn at random share a decay.

use std::collections::BTreeMap;

use crate::soccer::physics::PlayerType;
use crate::soccer::physics::body::Motion;

/// The most that rounding to six digits can put between a velocity and its prediction, in metres a cycle.
const ROUNDING: f64 = 1e-4;
/// One step counts for no more than this squared misfit, so that a freak cannot outweigh several honest steps.
const WORST_MISFIT: f64 = 9.0 * ROUNDING * ROUNDING;
/// The lead in squared misfit that settles the matter. It takes three clear steps at least.
const CONVINCING_LEAD: f64 = 2.5 * WORST_MISFIT;
/// Old steps fade, in case the news of a substitution is lost.
const MEMORY: f64 = 0.995;
/// Shorter steps, in metres, fit every type.
const SHORTEST_STEP: f64 = 0.05;

#[derive(Clone, Default)]
pub(super) struct TypeGuess {
    /// One for each type, in the order given.
    misfits: Vec<f64>,
    pub(super) verdict: Option<u8>,
}

impl TypeGuess {
    pub(super) fn watch(&mut self, before: Motion, after: Motion, types: &BTreeMap<u8, PlayerType>) {
        let step = after.pose.position - before.pose.position;
        let misfits = types.values().map(|kind| after.velocity.distance_squared(step * kind.player_decay));
        // What fits no type was a collision, a move by the referee, or a lost datagram.
        if step.length() < SHORTEST_STEP || !misfits.clone().any(|misfit| misfit <= ROUNDING * ROUNDING) {
            return;
        }
        self.misfits.resize(types.len(), 0.0);
        for (total, misfit) in self.misfits.iter_mut().zip(misfits) {
            *total = *total * MEMORY + misfit.min(WORST_MISFIT);
        }
        let least = self.misfits.iter().copied().fold(f64::MAX, f64::min);
        let mut plausible = types.keys().zip(&self.misfits).filter(|(_, total)| **total < least + CONVINCING_LEAD);
        if let (Some((&id, _)), None) = (plausible.next(), plausible.next()) {
            self.verdict = Some(id);
        }
    }
}
