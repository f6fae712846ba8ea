//! Finds where in a match a habit shows best: the run of cycles that is furthest above the usual, and that furthest below.

use crate::soccer::gamelog::Moment;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    pub(super) start: Moment,
    /// Summed over its cycles.
    pub(super) excess: f64,
}

/// Pairs are `[below, above]`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretches {
    open: [Stretch; 2],
    best: [Stretch; 2],
}

impl Stretches {
    /// `lead` is this cycle's answer less the usual one. A cycle that does not count ends a stretch.
    pub(super) fn note(&mut self, moment: Moment, lead: Option<f64>) {
        for ((open, best), sign) in self.open.iter_mut().zip(&mut self.best).zip([-1.0, 1.0]) {
            if open.excess <= 0.0 {
                *open = Stretch { start: moment, excess: 0.0 };
            }
            open.excess = lead.map_or(0.0, |lead| open.excess + sign * lead);
            if open.excess > best.excess {
                *best = *open;
            }
        }
    }

    pub(super) fn best(&self, is_above: bool) -> Option<Stretch> {
        Some(self.best[usize::from(is_above)]).filter(|best| best.excess > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_stretch_outlasts_a_dip_but_not_a_gap() {
        let mut stretches = Stretches::default();
        assert!(stretches.best(true).is_none());
        let leads = [Some(3.0), None, Some(2.0), Some(-1.0), Some(3.0), Some(-9.0), Some(1.0)];
        (1..).zip(leads).for_each(|(time, lead)| stretches.note(Moment { time, stoppage: 0 }, lead));
        let found = [true, false].map(|is_above| stretches.best(is_above).map(|best| (best.start.time, best.excess)));
        assert_eq!(found, [Some((3, 4.0)), Some((6, 9.0))]);
    }
}
