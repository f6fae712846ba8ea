//! What a search may spend, in games or in time, over all its sittings.

use std::time::Instant;

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::runner::{Experiment, say};

/// The budget of a search and of its final series together.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Budget {
    Games(u64),
    Minutes(f64),
}

/// One stage's part of a budget. Its time is kept in the manifest, so that a later sitting goes on from there.
pub(super) struct Purse {
    budget: Budget,
    key: String,
    seconds_before: f64,
    began: Instant,
}

impl Purse {
    pub(super) fn open(experiment: &mut Experiment, key: &str, budget: Budget) -> anyhow::Result<Self> {
        let seconds_before = experiment.remember(key, None)?.unwrap_or(0.0);
        Ok(Self { budget, key: key.into(), seconds_before, began: Instant::now() })
    }

    pub(super) fn seconds(&self) -> f64 {
        self.seconds_before + self.began.elapsed().as_secs_f64()
    }

    pub(super) fn remember(&self, experiment: &mut Experiment) -> anyhow::Result<()> {
        experiment.remember(&self.key, Some(self.seconds())).map(drop)
    }

    /// Whether one more may follow so many `games`. One that `is_stored` costs no time.
    pub(super) fn allows(&self, games: u64, is_stored: bool) -> bool {
        match self.budget {
            Budget::Games(most) => games < most,
            Budget::Minutes(minutes) => is_stored || self.seconds() < 60.0 * minutes,
        }
    }

    /// How many games there will be in all, to judge by so many `games` so far.
    pub(super) fn expected(&self, games: u64) -> u64 {
        match self.budget {
            Budget::Games(most) => most,
            Budget::Minutes(minutes) => (games as f64 * 60.0 * minutes / self.seconds().max(1.0)) as u64,
        }
    }
}

impl Budget {
    pub(super) fn share(self, share: f64) -> Self {
        match self {
            Self::Games(games) => Self::Games((games as f64 * share).round() as u64),
            Self::Minutes(minutes) => Self::Minutes(minutes * share),
        }
    }
}

impl Experiment<'_> {
    /// The text of `file`, for a search that another build played. Only that one knows what its games were drawn for.
    pub(super) fn stored_report(&mut self, budget: Option<Budget>, file: &str) -> anyhow::Result<String> {
        if self.remember::<Budget>("budget", None)?.zip(budget).is_some_and(|(before, now)| before != now) {
            self.check_open()?;
        }
        let shown = self.folder.display();
        say(format!("Another build of abc2 played the games in {shown}, so this is its report, and nothing is added"));
        let report = std::fs::read_to_string(self.folder.join(file));
        report.with_context(|| format!("{shown} has no {file}; finish with that build, or give another --out"))
    }
}
