//! Stopping in good order: on a signal, or when enough games are in.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::system::is_interrupted;

/// Tells the games under way to give up.
#[derive(Default)]
pub(crate) struct Stop {
    is_requested: AtomicBool,
    /// A request to this one counts too.
    outer: Option<Arc<Self>>,
}

impl Stop {
    pub(super) fn within(outer: &Arc<Self>) -> Self {
        Self { outer: Some(Arc::clone(outer)), ..Self::default() }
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
