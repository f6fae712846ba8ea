//! The optimiser of a tuning. It searches for large gains for as long as it finds them, and then polishes the result.

use rand::Rng;

use super::knob::Knob;
use super::polish::Polish;
use super::search::{Dimension, Finding, Level, Search};

/// The search has stalled when it has gained nothing in this share of the budget, and in at least so many games.
const STALLED_SHARE: f64 = 0.25;
const FEWEST_STALLED_GAMES: f64 = 300.0;
/// A polish with less of the budget than this would move numbers by luck alone.
const LEAST_POLISH_SHARE: f64 = 0.33;
/// In goals a game. The estimate of a gain that has been found already wavers by less.
const LEAST_NEWS: f64 = 0.3;

/// A move of a knob that the evidence supports.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) knob: usize,
    pub(super) offset: f64,
    /// The expected gain in score.
    pub(super) gain: f64,
    /// The chance that it is a gain at all.
    pub(super) confidence: f64,
}

enum Method {
    Search(Search),
    Polish(Polish),
}

pub(super) struct Optimiser<'a> {
    knobs: &'a [Knob],
    method: Method,
    /// What the search had found when the polish took over.
    settled: Vec<Change>,
    /// The most that the search has expected to gain, and after how many full games.
    best: (f64, f64),
}

impl<'a> Optimiser<'a> {
    /// `split` of the search's games last as long as a full one.
    pub(super) fn new(knobs: &'a [Knob], split: u64) -> Self {
        let dimensions = knobs.iter().map(|knob| Dimension { kind: knob.kind as usize, levels: knob.levels() });
        let search = Search::new(dimensions.collect(), split);
        Self { knobs, method: Method::Search(search), settled: Vec::new(), best: (0.0, 0.0) }
    }

    pub(super) fn is_polishing(&self) -> bool {
        matches!(self.method, Method::Polish(_))
    }

    /// After so many full `games`, which are this `share` of the budget.
    pub(super) fn has_stalled(&self, games: f64, share: f64) -> bool {
        let fruitless = games - self.best.1;
        let is_long = fruitless >= FEWEST_STALLED_GAMES && fruitless * share >= STALLED_SHARE * games;
        !self.is_polishing() && is_long && share <= 1.0 - LEAST_POLISH_SHARE
    }

    pub(super) fn begin_polish(&mut self) {
        self.settled = self.changes();
        self.method = Method::Polish(Polish::new(self.knobs.iter().map(Knob::nudge_levels)));
    }

    /// Pairs of candidates, with a level for each knob.
    pub(super) fn propose(&self, pairs: usize, random: &mut impl Rng) -> Vec<[Vec<Level>; 2]> {
        match &self.method {
            Method::Search(search) => search.propose(pairs, random),
            Method::Polish(polish) => polish.propose(pairs, random),
        }
    }

    /// How far each knob of a candidate is from its written value.
    pub(super) fn offsets(&self, levels: &[Level]) -> Vec<f64> {
        levels.iter().enumerate().map(|(knob, level)| self.offset(knob, *level)).collect()
    }

    fn offset(&self, index: usize, level: Level) -> f64 {
        let (knob, settled) = (&self.knobs[index], self.settled.iter().find(|change| change.knob == index));
        match (&self.method, settled) {
            (Method::Search(_), _) => knob.leap(level),
            (Method::Polish(_), None) => knob.nudged(level),
            (Method::Polish(_), Some(settled)) => (settled.offset + knob.nudged(level))
                .clamp(settled.offset.min(-knob.reach[0]), settled.offset.max(knob.reach[1])),
        }
    }

    /// Takes in by how much the first of a pair did better than the second.
    pub(super) fn record(&mut self, [first, second]: &[Vec<Level>; 2], lead: f64) {
        match &mut self.method {
            Method::Search(search) => search.record(first, second, lead),
            Method::Polish(polish) => polish.record(first, second, lead),
        }
    }

    /// Ends a round, after so many full `games` in all.
    pub(super) fn learn(&mut self, games: f64) {
        match &mut self.method {
            Method::Search(search) => search.learn(),
            Method::Polish(polish) => polish.learn(),
        }
        let gained: f64 = self.changes().iter().map(|change| change.gain).sum();
        if gained > self.best.0 + LEAST_NEWS {
            self.best = (gained, games);
        }
    }

    /// One for each knob that is moved, largest gain first.
    pub(super) fn changes(&self) -> Vec<Change> {
        let findings = match &self.method {
            Method::Search(search) => search.findings(),
            Method::Polish(polish) => polish.findings(),
        };
        let mut changes = self.settled.clone();
        for Finding { knob, level, gain, confidence } in findings {
            let offset = self.offset(knob, level);
            match changes.iter_mut().find(|change| change.knob == knob) {
                Some(settled) => (settled.offset, settled.gain) = (offset, settled.gain + gain),
                None => changes.push(Change { knob, offset, gain, confidence }),
            }
        }
        changes.sort_by(|one, other| other.gain.total_cmp(&one.gain));
        changes
    }
}

/// The offset of each of so many `knobs`.
pub(super) fn offsets_of(changes: &[Change], knobs: usize) -> Vec<f64> {
    let mut offsets = vec![0.0; knobs];
    changes.iter().for_each(|change| offsets[change.knob] = change.offset);
    offsets
}
