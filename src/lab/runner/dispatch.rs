//! Hands a venue the trials that have no stored outcome, and the design every outcome in the order that it planned.
//! So what a design concludes depends on its seed alone, and not on the number of cores or on interruptions.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::atomic::Ordering;

use anyhow::{Context, bail, ensure};

use super::Experiment;
use super::progress::Progress;
use super::store::Store;
use super::venue::Queue;
use crate::lab::game;
use crate::lab::trial::{Keep, Outcome, Status, Trial};
use crate::system::is_interrupted;

/// So many invalid trials in a row are no accident, and the rest would go the same way.
const MOST_INVALID_IN_A_ROW: usize = 5;

/// Trials that are planned together.
pub(in crate::lab) struct Stage<'a> {
    /// Where they are stored, below the experiment's folder.
    pub(in crate::lab) folder: &'a str,
    /// For the progress bar: how many trials came before these, and how many there will be in all.
    pub(in crate::lab) span: Range<u64>,
    /// Whether each outcome is news.
    pub(in crate::lab) tells_each: bool,
    /// Options for the server, after the user's.
    pub(in crate::lab) options: Vec<String>,
    /// What a stored trial must have kept, or else be played again.
    pub(in crate::lab) required: Keep,
    /// Whether an outcome is a failure, and not a result.
    pub(in crate::lab) is_failure: fn(&Outcome) -> bool,
    /// Whether a stored outcome is dropped, and its trial played again.
    pub(in crate::lab) is_retried: fn(&Outcome) -> bool,
}

impl<'a> Stage<'a> {
    pub(in crate::lab) fn new(folder: &'a str, span: Range<u64>) -> Self {
        let (options, required, is_invalid) = (Vec::new(), Keep::default(), |outcome: &Outcome| !outcome.is_valid());
        Self { folder, span, tells_each: false, options, required, is_failure: is_invalid, is_retried: is_invalid }
    }
}

impl Experiment<'_> {
    /// Tells `take` the outcome of each of `trials`, for as long as it wants more. If the runner is stopped, `take`
    /// is told those that there are.
    pub(in crate::lab) fn play(
        &self,
        stage: &Stage,
        mut trials: impl Iterator<Item = Trial>,
        mut take: impl FnMut(Outcome) -> anyhow::Result<bool>,
    ) -> anyhow::Result<()> {
        let (runner, store) = (self.runner, self.store(stage.folder));
        let mut conditions = runner.conditions.clone();
        conditions.options.extend_from_slice(&stage.options);
        let mut dispatch = Dispatch {
            experiment: self,
            stage,
            store: &store,
            trials: &mut trials,
            take: &mut take,
            stored: store.numbers().collect(),
            untold: VecDeque::new(),
            under_way: BTreeSet::new(),
            wants_more: true,
            has_ended: false,
            failures_in_a_row: 0,
            progress: Progress::new(stage.span.clone()),
        };
        let played = runner.venue.play(&conditions, &store, &runner.stop, &mut dispatch);
        game::Seconds::of_series(&store.folder).forget();
        let played = played.and(dispatch.tell_the_rest());
        let played = played.and_then(|()| if is_interrupted() { bail!("interrupted") } else { Ok(()) });
        let Some(out) = self.out else { return played };
        played.with_context(|| format!("this is unfinished; the same command with --out {} resumes it", out.display()))
    }
}

struct Dispatch<'a> {
    experiment: &'a Experiment<'a>,
    stage: &'a Stage<'a>,
    store: &'a Store,
    trials: &'a mut dyn Iterator<Item = Trial>,
    take: &'a mut dyn FnMut(Outcome) -> anyhow::Result<bool>,
    /// The numbers of the outcomes that were there at the start, and have not had their turn.
    stored: BTreeSet<u64>,
    /// In the order of the plan.
    untold: VecDeque<u64>,
    under_way: BTreeSet<u64>,
    wants_more: bool,
    /// Nothing more will be played.
    has_ended: bool,
    failures_in_a_row: usize,
    progress: Progress,
}

impl Dispatch<'_> {
    /// Whether an earlier sitting has left an outcome that will do. One that will not is removed.
    fn resume(&mut self, trial: &Trial) -> anyhow::Result<bool> {
        if !self.stored.remove(&trial.number) {
            return Ok(false);
        }
        let (outcome, number, shown) = (self.store.load(trial.number)?, trial.number, self.store.folder.display());
        let (is_sealed, fingerprints) =
            (self.experiment.is_sealed, trial.teams.each_ref().map(|team| &team.fingerprint));
        ensure!(
            is_sealed || (outcome.seed == trial.seed && outcome.fingerprints.each_ref() == fingerprints),
            "game {number} in {shown} is not the one that this command calls for; give another --out"
        );
        // Once nothing more will be played, a result counts even without its logs.
        let is_unrecorded = !self.has_ended && outcome.is_valid() && !self.store.has_kept(trial, self.stage.required);
        if is_unrecorded {
            self.check_replayable(trial).inspect_err(|_| self.untold.push_back(number))?;
        }
        let is_short = outcome.is_valid() && outcome.size() < trial.size();
        if !is_sealed && (is_unrecorded || is_short || (self.stage.is_retried)(&outcome)) {
            if !self.has_ended {
                self.store.remove(number).inspect_err(|_| self.untold.push_back(number))?;
            }
            return Ok(false);
        }
        self.experiment.runner.done.fetch_add(trial.size(), Ordering::Relaxed);
        self.progress.skip();
        Ok(true)
    }

    fn check_replayable(&self, trial: &Trial) -> anyhow::Result<()> {
        let (number, shown) = (trial.number, self.store.folder.display());
        ensure!(
            !self.experiment.is_sealed && trial.is_repeatable(self.experiment.conditions()),
            "game {number} in {shown} was played without the logs or traces that are now asked for, and would not \
             go the same way again; leave that option out, or give another --out"
        );
        Ok(())
    }

    fn tell(&mut self) -> anyhow::Result<()> {
        while let Some(&number) = self.untold.front().filter(|number| !self.under_way.contains(number)) {
            self.untold.pop_front();
            if std::mem::take(&mut self.wants_more) {
                self.wants_more = (self.take)(self.store.load(number)?)?;
            }
        }
        Ok(())
    }

    /// After a stop or a failure, passes over the trials that have no outcome.
    fn tell_the_rest(&mut self) -> anyhow::Result<()> {
        self.has_ended = true;
        self.untold.retain(|number| !self.under_way.contains(number));
        self.tell()?;
        self.next().map(drop)
    }
}

impl Queue for Dispatch<'_> {
    fn next(&mut self) -> anyhow::Result<Option<Trial>> {
        while self.wants_more && !(self.has_ended && self.stored.is_empty()) {
            let Some(trial) = self.trials.next() else { break };
            if self.resume(&trial)? {
                self.untold.push_back(trial.number);
                self.tell()?;
            } else if !self.has_ended {
                self.experiment.check_open()?;
                self.untold.push_back(trial.number);
                self.under_way.insert(trial.number);
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    fn finish(&mut self, outcome: &Outcome) -> anyhow::Result<bool> {
        self.under_way.remove(&outcome.number);
        self.experiment.runner.done.fetch_add(outcome.size(), Ordering::Relaxed);
        let news = format!("{}: {outcome}", self.progress.advance());
        match outcome.status {
            Status::Invalid { .. } => self.progress.say(&news),
            _ => self.progress.status(news, self.stage.tells_each),
        }
        self.tell()?;
        let failures = if (self.stage.is_failure)(outcome) { self.failures_in_a_row + 1 } else { 0 };
        self.failures_in_a_row = failures;
        ensure!(failures < MOST_INVALID_IN_A_ROW, "gave up after {failures} invalid games in a row");
        Ok(self.wants_more)
    }
}
