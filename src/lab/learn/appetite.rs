//! How readily each thing is tried. A team that tries everything loses by twenty, and what helps it then says little
//! about the real team. So each kind of fork gets a ration of tries, which shrinks if it does harm and grows if it gains.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::tally::Tally;
use crate::team::player::{ForkKind, GAPS, TAKEN_CHANCE};

/// By gap, away from the ball and at it: the tries that one kind of fork gets in a game,
const RATIONS: [[f64; GAPS.len()]; 2] = [[2.0, 2.0, 3.0, 3.0, 0.3, 0.3], [25.0, 25.0, 12.0, 5.0, 3.0, 3.0]];
/// the goals that they may cost,
const ALLOWANCES: [[f64; GAPS.len()]; 2] =
    [[0.02, 0.02, 0.02, 0.02, 0.005, 0.005], [0.1, 0.1, 0.06, 0.025, 0.01, 0.01]];
/// and the appetite until a game has shown how often it comes up.
const FIRST_APPETITES: [[f32; GAPS.len()]; 2] = [[0.1, 0.1, 0.05, 0.05, 0.01, 0.01], [0.5, 0.4, 0.2, 0.05, 0.02, 0.02]];
/// A kind that no game has shown is rare, and so cannot cost much.
const RARE_APPETITE: f32 = 0.3;
/// A ration grows by a factor of e for each standard error of gain beyond the first number, up to the second.
const PROMISE: [f64; 2] = [0.7, 2.7];
const LEAST_APPETITE: f64 = 0.002;
/// The goals that silencing a rule may cost for each spell, at the full appetite.
const SILENCE_ALLOWANCE: f64 = 0.002;

/// In the order of the kinds. Each is from 0 to 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Appetites(Vec<(ForkKind, f32)>);

/// The forks of one kind so far.
#[derive(Default)]
pub(super) struct Seen {
    pub(super) tally: Tally,
    pub(super) forks: u32,
    /// How many there would have been at the full appetite.
    pub(super) possible: f64,
}

impl Seen {
    /// How many moments each of its forks stands for. That is the same in every game, or the few forks of a game with
    /// little appetite would drown the many that came later.
    pub(super) fn moments_for_each(&self) -> f32 {
        (self.possible / f64::from(self.forks)) as f32
    }
}

/// What a try surely costs: a doubtful one is tried until it is known.
fn cost(effect: Option<(f64, f64)>) -> f64 {
    effect.map_or(0.0, |(gain, error)| -gain - 0.5 * error).max(f64::MIN_POSITIVE)
}

/// Its place in the tables.
fn place(kind: ForkKind) -> (usize, usize) {
    (kind.is_at_the_ball.into(), kind.gap.into())
}

pub(super) fn for_silencing(so_far: &Tally) -> f32 {
    (SILENCE_ALLOWANCE / cost(so_far.effect(so_far.spread()))).clamp(LEAST_APPETITE, 1.0) as f32
}

impl Appetites {
    /// From the forks of so many `games`.
    pub(super) fn after(forks: &BTreeMap<ForkKind, Seen>, games: usize) -> Self {
        let mut all = [Tally::default(); 2];
        forks.iter().for_each(|(kind, seen)| all[place(*kind).0] += seen.tally);
        let appetite = |(&kind, seen): (&ForkKind, &Seen)| {
            let (row, gap) = place(kind);
            let effect = seen.tally.effect(all[row].spread());
            let promise = effect.map_or(0.0, |(gain, error)| (gain / error).clamp(PROMISE[0], PROMISE[1]) - PROMISE[0]);
            let tries = (RATIONS[row][gap] * promise.exp()).min(ALLOWANCES[row][gap] / cost(effect));
            (kind, (tries * games as f64 / (TAKEN_CHANCE * seen.possible)).clamp(LEAST_APPETITE, 1.0) as f32)
        };
        Self(forks.iter().map(appetite).collect())
    }

    pub(super) fn of(&self, kind: ForkKind) -> f32 {
        let (row, gap) = place(kind);
        let unseen = if self.0.is_empty() { FIRST_APPETITES[row][gap] } else { RARE_APPETITE };
        self.0.binary_search_by_key(&kind, |(known, _)| *known).map_or(unseen, |index| self.0[index].1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_does_harm_is_tried_seldom_and_what_gains_often() {
        let kind =
            |skill| ForkKind { is_at_the_ball: true, is_attacking: true, skills: [0, skill], gap: 4, is_likely: true };
        let seen = |gain: f32| {
            let mut tally = Tally::default();
            for index in 0..1000 {
                let luck = if index % 4 < 2 { 0.1 } else { -0.1 };
                tally += Tally::of(index % 2 == 0, luck + gain * f32::from(index % 2 == 0), 1.0);
            }
            Seen { tally, forks: 1000, possible: 1000.0 }
        };
        let forks = BTreeMap::from([(kind(1), seen(-0.1)), (kind(2), seen(0.0)), (kind(3), seen(0.1))]);
        // Twenty tries are possible in each game.
        let tries = [1, 2, 3].map(|skill| (200.0 * Appetites::after(&forks, 20).of(kind(skill))).round() / 10.0);
        assert_eq!(tries, [0.1, 3.0, 20.0]);
    }
}
