//! Where trials are played: on this machine's cores, or on a cluster.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};

use anyhow::anyhow;

use super::Slurm;
use super::store::Store;
use crate::lab::trial::{Outcome, Trial};
use crate::lab::{Conditions, Stop, game};

#[derive(Clone)]
pub(crate) enum Venue {
    Local { jobs: usize },
    Slurm(Slurm),
}

/// The trials that are to be played.
pub(super) trait Queue {
    fn next(&mut self) -> anyhow::Result<Option<Trial>>;

    /// Takes an outcome that has been stored, and says whether more are wanted. They come in any order.
    fn finish(&mut self, outcome: &Outcome) -> anyhow::Result<bool>;
}

impl Venue {
    pub(super) fn play(
        &self,
        conditions: &Conditions,
        store: &Store,
        stop: &Arc<Stop>,
        queue: &mut dyn Queue,
    ) -> anyhow::Result<()> {
        match self {
            Self::Local { jobs } => play_here(*jobs, conditions, store, &Stop::within(stop), queue),
            Self::Slurm(slurm) => slurm.play(conditions, store, queue),
        }
    }
}

fn play_here(
    jobs: usize,
    conditions: &Conditions,
    store: &Store,
    stop: &Stop,
    queue: &mut dyn Queue,
) -> anyhow::Result<()> {
    let (sender, outcomes) = mpsc::channel();
    std::thread::scope(|scope| {
        let mut busy = 0;
        let mut keep_busy = || loop {
            while busy < jobs && !stop.is_requested() {
                let (Some(trial), sender) = (queue.next()?, sender.clone()) else { break };
                let play = move || {
                    game::play(conditions, &trial, store, stop).map(|outcome| store.save(&outcome).map(|()| outcome))
                };
                std::thread::Builder::new()
                    .spawn_scoped(scope, move || drop(sender.send(catch_unwind(AssertUnwindSafe(play)))))?;
                busy += 1;
            }
            if busy == 0 {
                return Ok(());
            }
            busy -= 1;
            if let Some(outcome) = outcomes.recv()?.map_err(|_| anyhow!("abc2 crashed"))?
                && !queue.finish(&outcome?)?
            {
                return Ok(());
            }
        };
        let ending = keep_busy();
        stop.request();
        ending
    })
}
