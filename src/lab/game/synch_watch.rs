//! Notices a client that knows nothing of synch mode. The server waits in vain for it in every cycle, and before the
//! kick-off it would do so for minutes without a word.

use std::time::{Duration, Instant};

use super::{Game, fault};
use crate::server::Settings;

/// A cycle is late if it takes this share of the server's wait for a `(done)`.
const LATE_SHARE: f64 = 0.88;
/// After so many late cycles in a row, the user is told.
const SUSPICIOUS_CYCLES: u32 = 3;
/// A team may be slow to get going, so it has this part of the patience to start answering.
const PATIENCE_DIVISOR: u32 = 5;

pub(super) struct SynchWatch<'a> {
    game: &'a Game<'a>,
    /// The latest cycle, and when it began.
    cycle: Option<(u64, Instant)>,
    late_cycles: u32,
}

impl<'a> SynchWatch<'a> {
    pub(super) fn new(game: &'a Game<'a>) -> Self {
        Self { game, cycle: None, late_cycles: 0 }
    }

    /// Call it several times a second, with a count of the server's cycles.
    pub(super) fn note(&mut self, cycle: u64) -> anyhow::Result<()> {
        if !self.game.is_synchronous() || self.cycle.is_some_and(|(latest, _)| latest == cycle) {
            return Ok(());
        }
        let Some((latest, began)) = self.cycle.replace((cycle, Instant::now())) else { return Ok(()) };
        let wait = self.game.conditions.number("synch_wait").unwrap_or(Settings::default().rules.synch_wait.into());
        let late_cycle = Duration::from_secs_f64(LATE_SHARE * wait / 1000.0);
        self.late_cycles = if cycle == latest + 1 && began.elapsed() > late_cycle { self.late_cycles + 1 } else { 0 };
        let news = || format!("a client does not answer the server's (think){}", synch_mode_advice(self.game));
        if self.late_cycles == SUSPICIOUS_CYCLES {
            tracing::warn!("game {} is held up: {}", self.game.trial.number, news());
        }
        let is_in_time = late_cycle * self.late_cycles < self.game.patience() / PATIENCE_DIVISOR;
        if self.late_cycles > SUSPICIOUS_CYCLES && !is_in_time {
            return Err(fault(self.game.only_foreign_side(), news()));
        }
        Ok(())
    }
}

/// The end of a sentence. Our own players do know synch mode.
pub(super) fn synch_mode_advice(game: &Game) -> String {
    let suspects: Vec<&str> = game.sides.iter().filter(|team| team.files().is_none()).map(|team| team.name()).collect();
    if suspects.is_empty() {
        return String::new();
    }
    let slow = "; if it is only slow, raise server::synch_wait (1250 ms)";
    let slow = if game.conditions.server == crate::lab::Server::Embedded { slow } else { "" };
    let suspects = suspects.join(" or ");
    format!("; if {suspects} has no synch mode, play in real time with --set server::synch_mode=false{slow}")
}
