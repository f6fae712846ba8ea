//! The surest condition is seldom the one that gains most. It shuns the edges of a gain, and places such as the box
//! where luck is great. So its tests are dropped or eased for as long as the moments that this lets in gain too.

use super::{Condition, Search};
use crate::lab::learn::tally::Tally;
use crate::team::player::GAPS;

/// By so many standard errors those moments must gain: to drop a test, and to take one of many ways of easing it.
const CAUTION: [f64; 2] = [0.5, 1.0];

impl Search<'_> {
    /// The result is still sure enough to be a rule by itself.
    pub(super) fn widened(&self, mut condition: Condition) -> Condition {
        loop {
            let turned = Vec::from_iter(self.moments.iter().map(|it| self.turns(&condition.tests, condition.gap, it)));
            let judged =
                |wider: Condition| Some((self.added_goals(&condition, &turned, &wider)?, self.if_sure(wider)?));
            let gaining = self.neighbours(&condition).into_iter().filter_map(judged);
            match gaining.max_by(|(one, _), (other, _)| one.total_cmp(other)) {
                Some((_, wider)) => condition = wider,
                None => return self.lightened(condition),
            }
        }
    }

    /// With a tally and a merit of its own.
    fn if_sure(&self, condition: Condition) -> Option<Condition> {
        let tally = self.turned(&condition).map(|moment| moment.tally).sum();
        self.judged(condition.tests, condition.gap, tally).filter(|judged| judged.merit > 0.0)
    }

    /// Eased tests may have let in choices that only a great weight turns, and that are better left alone.
    fn lightened(&self, mut condition: Condition) -> Condition {
        while let Some(gap) = condition.gap.checked_sub(1) {
            let furthest = self.turned(&condition).filter(|moment| moment.gap > gap);
            let furthest: Tally = furthest.map(|moment| moment.tally.weighed_as_in_a_match()).sum();
            if furthest.effect(self.usual_spread).is_some_and(|(gain, error)| gain > -CAUTION[0] * error) {
                break;
            }
            let Some(lighter) = self.if_sure(Condition { gap, ..condition.clone() }) else { break };
            condition = lighter;
        }
        condition
    }

    /// With a greater weight, without one test, or with another test of the same clue.
    fn neighbours(&self, condition: &Condition) -> Vec<Condition> {
        let mut all =
            Vec::from_iter((condition.gap + 1..GAPS.len() as u8).map(|gap| Condition { gap, ..condition.clone() }));
        for (place, &(column, _)) in condition.tests.iter().enumerate() {
            for other in (0..self.columns[column].tests.len()).map(Some).chain([None]) {
                let mut neighbour = condition.clone();
                neighbour.tests.splice(place..=place, other.map(|test| (column, test)));
                all.push(neighbour);
            }
        }
        all
    }

    /// What `wider` can be trusted to add in a match, if it adds anything and turns every choice that was `turned`.
    fn added_goals(&self, condition: &Condition, turned: &[bool], wider: &Condition) -> Option<f64> {
        let mut added = Tally::default();
        for (moment, was_turned) in self.moments.iter().zip(turned) {
            match (was_turned, self.turns(&wider.tests, wider.gap, moment)) {
                (true, false) => return None,
                // What does harm is seldom tried, and must count here as often as it comes.
                (false, true) => added += moment.tally.weighed_as_in_a_match(),
                _ => {}
            }
        }
        let is_shorter = wider.tests.len() < condition.tests.len();
        if added.is_empty() {
            return is_shorter.then_some(0.0);
        }
        let (gain, error) = added.effect(self.usual_spread)?;
        let trusted = added.belief(error) * gain - CAUTION[usize::from(!is_shorter)] * error;
        (trusted > 0.0).then(|| added.moments_in_a_match() * trusted)
    }
}
