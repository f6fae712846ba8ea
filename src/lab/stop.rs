//! Stopping in good order: on a signal, or when enough games are in.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio::signal::unix::{SignalKind, signal};

/// Signals this close together are one request: `timeout`, for one, signals both a process and its group.
const ECHO: Duration = Duration::from_secs(1);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on SIGINT and SIGTERM ask for a stop, and a second one ends the program at once.
pub(crate) fn catch_signals() -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let (mut interrupt, mut terminate) = {
        let _inside = runtime.enter();
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
    };
    std::thread::spawn(move || {
        runtime.block_on(async {
            let mut first = None;
            loop {
                tokio::select! {
                    _ = interrupt.recv() => {}
                    _ = terminate.recv() => {}
                }
                IS_INTERRUPTED.store(true, Ordering::Relaxed);
                if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                    std::process::exit(1);
                }
            }
        })
    });
    Ok(())
}

pub(super) fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Tells the games under way to give up.
#[derive(Default)]
pub(crate) struct Stop {
    is_requested: AtomicBool,
    /// A request to this one counts too.
    outer: Option<Arc<Self>>,
}

impl Stop {
    pub(super) fn within(outer: Option<Arc<Self>>) -> Self {
        Self { outer, ..Self::default() }
    }

    pub(crate) fn request(&self) {
        self.is_requested.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_requested(&self) -> bool {
        let is_outer_requested = self.outer.as_ref().is_some_and(|outer| outer.is_requested());
        self.is_requested.load(Ordering::Relaxed) || is_outer_requested || is_interrupted()
    }

    /// For a game, which can only end early with an error.
    pub(super) fn check(&self) -> anyhow::Result<()> {
        anyhow::ensure!(!self.is_requested(), "stopped");
        Ok(())
    }
}
