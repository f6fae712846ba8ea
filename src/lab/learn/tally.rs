//! Compares the moments at which something was tried with those at which the coin said no.

use std::iter::Sum;
use std::ops::AddAssign;

use crate::lab::Estimate;

/// A few calm moments must not pass for certainty, so the spread starts from that of so many usual ones.
const USUAL_MOMENTS: f64 = 60.0;
/// About the most that one rule is worth in a match.
const BELIEVABLE_GOALS: f64 = 3.0;

/// For the moments without and then with the try, the sums of their weights and weighted gains, and of the squares of
/// both. Then the sum of all weighted squared gains, the number of tries, and how often such moments come in a match.
/// One array adds up fastest.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally([f32; 11]);

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|index| self.0[index] + other.0[index]);
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut all = Self::default();
        tallies.for_each(|tally| all += tally);
        all
    }
}

impl Tally {
    /// One moment, which stands for `weight` like it.
    pub(super) fn of(is_tried: bool, gain: f32, weight: f32) -> Self {
        let mut sums = [0.0; 11];
        sums[4 * usize::from(is_tried)..][..4].copy_from_slice(&[
            weight,
            weight * gain,
            weight.powi(2),
            (weight * gain).powi(2),
        ]);
        sums[8..10].copy_from_slice(&[weight * gain * gain, u8::from(is_tried).into()]);
        Self(sums)
    }

    /// The same, for moments of which a match has so many.
    pub(super) fn in_a_match(mut self, moments: f32) -> Self {
        self.0[10] = moments;
        self
    }

    pub(super) fn moments_in_a_match(&self) -> f64 {
        self.0[10].into()
    }

    /// Of one moment.
    pub(super) fn weighed_as_in_a_match(self) -> Self {
        let gain = (self.0[1] + self.0[5]) / (self.0[0] + self.0[4]);
        Self::of(self.tries() > 0, gain, self.0[10]).in_a_match(self.0[10])
    }

    /// The share of a gain with this standard `error` that can be believed. What comes up a thousand times in a match
    /// cannot gain much each time, so a gain that shows early there is luck, and a rule made of it would do great harm.
    pub(super) fn belief(&self, error: f64) -> f64 {
        1.0 / (1.0 + (error * self.moments_in_a_match() / BELIEVABLE_GOALS).powi(2))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0[0] + self.0[4] == 0.0
    }

    pub(super) fn tries(&self) -> u32 {
        self.0[9] as u32
    }

    /// The mean square of a moment's gain.
    pub(super) fn spread(&self) -> f64 {
        f64::from(self.0[8] / (self.0[0] + self.0[4]))
    }

    /// What a try gained, and its standard error. `usual` is the spread of all such moments.
    pub(super) fn effect(&self, usual: f64) -> Option<(f64, f64)> {
        let sums = self.0.map(f64::from);
        let both = |place: usize| sums[place] / sums[0].powi(2) + sums[4 + place] / sums[4].powi(2);
        let doubt = (sums[0] > 0.0 && sums[4] > 0.0).then(|| both(2))?;
        let moments = 4.0 / doubt;
        let spread = (moments * self.spread() + USUAL_MOMENTS * usual) / (moments + USUAL_MOMENTS);
        // A few goals on one side must not pass for certainty either, so each side's own spread counts if it is more.
        let variance = (spread * doubt).max(both(3)).max(f64::MIN_POSITIVE);
        Some((sums[5] / sums[4] - sums[1] / sums[0], variance.sqrt()))
    }

    pub(super) fn estimate(&self, usual: f64) -> Option<Estimate> {
        self.effect(usual).map(|(gain, error)| Estimate::around(gain, error, self.tries() as usize))
    }
}
