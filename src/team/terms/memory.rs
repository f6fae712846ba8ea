//! What one player, or one onlooker, keeps for a playbook's terms: this cycle's values, the past, and the phases.

use std::cell::Cell;

use super::Recollection;
use crate::team::files::{Conclusion, Playbook, Rule};

/// What has never happened counts as this long ago.
const LONG_AGO_CYCLES: u32 = 9999;
/// What is further off than this counts as this far.
pub(crate) const LOOK_AHEAD_CYCLES: u32 = 300;

/// The history of one watch.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    last_cycle: Option<u32>,
    next_cycle: Option<u32>,
    times: u32,
    cycles: u32,
    /// Of the noted measure, whenever it was known.
    latest: Option<f64>,
    sum: f64,
    samples: u32,
}

/// Terms are read through shared references in the midst of a decision, so all of it is in cells.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    /// By the playbook's measures.
    pub(super) values: Vec<Cell<Option<f64>>>,
    /// By its watches.
    records: Vec<Cell<Record>>,
    /// By shirt from 0, with a bit for each of its phases.
    phases: [Cell<u32>; 12],
}

impl Memory {
    pub(crate) fn new(playbook: &Playbook) -> Self {
        Self {
            values: vec![Cell::default(); playbook.measures.len()],
            records: vec![Cell::default(); playbook.watches.len()],
            phases: Default::default(),
        }
    }

    /// What a measure came to in this cycle, if it was worked out and is the same for every candidate.
    pub(crate) fn value(&self, measure: usize) -> Option<f64> {
        self.values[measure].get()
    }

    pub(crate) fn forget_values(&self) {
        self.values.iter().for_each(|value| value.set(None));
    }

    /// Notes that a watch's condition holds in `cycle`.
    pub(super) fn note(&self, watch: usize, cycle: u32, noted: f64) {
        let mut record = self.records[watch].get();
        if record.last_cycle == Some(cycle) {
            return;
        }
        record.times += u32::from(record.last_cycle.is_none_or(|last| last + 1 < cycle));
        (record.last_cycle, record.cycles) = (Some(cycle), record.cycles + 1);
        if !noted.is_nan() {
            (record.latest, record.sum, record.samples) = (Some(noted), record.sum + noted, record.samples + 1);
        }
        self.records[watch].set(record);
    }

    pub(crate) fn has_held(&self, watch: usize, cycle: u32) -> bool {
        self.records[watch].get().last_cycle == Some(cycle)
    }

    /// Tells it when a watch's condition will next hold.
    pub(crate) fn foresee(&self, watch: usize, next_cycle: Option<u32>) {
        self.records[watch].set(Record { next_cycle, ..self.records[watch].get() });
    }

    pub(super) fn recall(&self, watch: usize, recollection: Recollection, cycle: u32) -> f64 {
        let record = self.records[watch].get();
        let within = |cycles: Option<u32>, most: u32| f64::from(cycles.map_or(most, |cycles| cycles.min(most)));
        match recollection {
            Recollection::CyclesSince => within(record.last_cycle.map(|last| cycle - last), LONG_AGO_CYCLES),
            Recollection::CyclesUntil => within(record.next_cycle.map(|next| next - cycle), LOOK_AHEAD_CYCLES),
            Recollection::CyclesWhile => record.cycles.into(),
            Recollection::Times => record.times.into(),
            Recollection::Mean => record.sum / f64::from(record.samples),
            Recollection::Latest => record.latest.unwrap_or(f64::NAN),
        }
    }

    pub(crate) fn is_in_phase(&self, number: u8, phase: usize) -> bool {
        self.phases.get(usize::from(number)).is_some_and(|phases| phases.get() >> phase & 1 == 1)
    }

    /// Has a player enter and leave the phases that a rule says.
    pub(crate) fn follow(&self, rule: &Rule, number: u8) {
        for conclusion in &rule.conclusions {
            if let Conclusion::Phase { phase, is_entered } = *conclusion {
                self.set_phase(number, phase, is_entered);
            }
        }
    }

    pub(crate) fn set_phase(&self, number: u8, phase: usize, is_entered: bool) {
        if self.is_in_phase(number, phase) != is_entered {
            self.phases[usize::from(number)].update(|phases| phases ^ 1 << phase);
            self.forget_values();
        }
    }
}
