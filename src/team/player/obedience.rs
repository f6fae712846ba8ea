//! What came of a rule's order, so that its author can be told why it was not carried out.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::weighing::Search;
use crate::team::skills::orders::OrderKind;
use crate::team::skills::vocabulary;

/// In cycles, of one player or of several.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Obedience {
    pub(crate) done: u64,
    /// The skill found no way to do it.
    pub(crate) impossible: u64,
    /// By the skill that was played in its place.
    pub(crate) outweighed: BTreeMap<String, u64>,
}

impl Obedience {
    /// Notes, by order, a decision that `winner` has won.
    pub(super) fn note(orders: &mut [Self], searches: &[Search], winner: usize) {
        for skill in OrderKind::ALL.map(OrderKind::skill).into_iter().filter(|skill| searches[*skill].is_searched) {
            for (order, candidates) in &searches[skill].orders {
                let obedience = &mut orders[*order];
                if candidates.is_empty() {
                    obedience.impossible += 1;
                } else if skill == winner && candidates.contains(&searches[skill].heaviest) {
                    obedience.done += 1;
                } else {
                    *obedience.outweighed.entry(vocabulary().skills[winner].name.into()).or_default() += 1;
                }
            }
        }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        (self.done, self.impossible) = (self.done + other.done, self.impossible + other.impossible);
        other
            .outweighed
            .iter()
            .for_each(|(skill, cycles)| *self.outweighed.entry(skill.clone()).or_default() += cycles);
    }

    pub(crate) fn given(&self) -> u64 {
        self.done + self.impossible + self.outweighed.values().sum::<u64>()
    }
}
