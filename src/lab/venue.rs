//! Where games are played: on this machine's cores, or on a cluster.

use std::sync::{Arc, Mutex, mpsc};

use anyhow::{bail, ensure};

use super::stop::{Stop, is_interrupted};
use super::store::Store;
use super::trial::{Outcome, Trial};
use super::{Conditions, Slurm, game};

/// So many invalid games in a row are no accident, and the rest would go the same way.
const MOST_INVALID_IN_A_ROW: usize = 5;

pub(crate) enum Venue {
    Local {
        jobs: usize,
    },
    /// On this machine until `stop` is requested, which drops the games under way and is no error.
    Stoppable {
        jobs: usize,
        stop: Arc<Stop>,
    },
    Slurm(Slurm),
}

/// Takes a result that has been stored, and says whether more are wanted.
pub(super) type Listener<'a> = &'a mut dyn FnMut(Outcome) -> anyhow::Result<bool>;

impl Venue {
    /// Results come in any order. Being interrupted is an error, which tells how to resume.
    pub(super) fn play(
        &self,
        conditions: &Conditions,
        store: &Store,
        trials: impl Iterator<Item = Trial> + Send,
        listener: Listener,
    ) -> anyhow::Result<()> {
        self.play_with(|result| result.played().is_none(), conditions, store, trials, listener)
    }

    /// As `play`, with the caller's own idea of an invalid game.
    pub(super) fn play_with(
        &self,
        is_invalid: fn(&Outcome) -> bool,
        conditions: &Conditions,
        store: &Store,
        trials: impl Iterator<Item = Trial> + Send,
        listener: Listener,
    ) -> anyhow::Result<()> {
        let mut invalid_in_a_row = 0;
        let mut watchful = |result: Outcome| {
            invalid_in_a_row = if is_invalid(&result) { invalid_in_a_row + 1 } else { 0 };
            let wants_more = listener(result)?;
            ensure!(
                invalid_in_a_row < MOST_INVALID_IN_A_ROW,
                "gave up after {invalid_in_a_row} invalid games in a row"
            );
            Ok(wants_more)
        };
        let outcome = match self {
            Self::Local { jobs } => play_here(*jobs, None, conditions, store, trials, &mut watchful),
            Self::Stoppable { jobs, stop } => {
                play_here(*jobs, Some(Arc::clone(stop)), conditions, store, trials, &mut watchful)
            }
            Self::Slurm(slurm) => slurm.play(conditions, store, trials, &mut watchful),
        };
        game::Seconds::of_series(&store.folder).forget();
        outcome?;
        if is_interrupted() {
            bail!("interrupted");
        }
        Ok(())
    }
}

pub(super) fn play_here(
    jobs: usize,
    outer_stop: Option<Arc<Stop>>,
    conditions: &Conditions,
    store: &Store,
    trials: impl Iterator<Item = Trial> + Send,
    listener: Listener,
) -> anyhow::Result<()> {
    let (queue, stop) = (Mutex::new(trials), Stop::within(outer_stop));
    let next = || queue.lock().ok()?.next().filter(|_| !stop.is_requested());
    let (sender, results) = mpsc::channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; jobs] {
            let (next, stop) = (&next, &stop);
            scope.spawn(move || {
                while let Some(trial) = next() {
                    let Some(result) = game::play(conditions, &trial, store, stop) else {
                        break;
                    };
                    if sender.send(store.save(&result).map(|()| result)).is_err() {
                        break;
                    }
                }
            });
        }
        let ending = results.into_iter().map(|result| listener(result?)).find(|heard| !matches!(heard, Ok(true)));
        stop.request();
        ending.transpose().map(drop)
    })
}
