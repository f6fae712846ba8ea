//! The two optimisers, as a tuning sees them.

use rand::Rng;

use super::Subject;
use super::knob::Knob;
use super::polish::Polish;
use super::search::{Finding, Level, Search};

pub(super) enum Optimiser {
    Search(Search),
    Polish(Polish),
}

impl Optimiser {
    /// `split` of the games to come last as long as a full one.
    pub(super) fn new(subject: &Subject, split: u64) -> Self {
        let knobs = subject.panel.knobs.iter();
        match subject.is_polished() {
            true => Self::Polish(Polish::new(knobs.map(Knob::levels))),
            false => Self::Search(Search::new(knobs.map(Knob::dimension).collect(), split)),
        }
    }

    pub(super) fn propose(&self, pairs: usize, random: &mut impl Rng) -> Vec<[Vec<Level>; 2]> {
        match self {
            Self::Search(search) => search.propose(pairs, random),
            Self::Polish(polish) => polish.propose(pairs, random),
        }
    }

    /// Takes in one game of `candidate`: against `rival`, or if there is none against the fixed opponent `group`.
    pub(super) fn record(&mut self, candidate: &[Level], rival: Option<&[Level]>, group: usize, score: f64) {
        match self {
            Self::Search(search) => search.record(candidate, rival, group, score),
            Self::Polish(polish) => polish.record(candidate, rival, group, score),
        }
    }

    pub(super) fn learn(&mut self) {
        match self {
            Self::Search(search) => search.learn(),
            Self::Polish(polish) => polish.learn(),
        }
    }

    pub(super) fn findings(&self) -> Vec<Finding> {
        match self {
            Self::Search(search) => search.findings(),
            Self::Polish(polish) => polish.findings(),
        }
    }
}
