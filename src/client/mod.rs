//! UDP clients for the players and the coach, and the launcher that runs a team of them.

#[cfg(test)]
mod accuracy;
mod agent;
mod clock;
mod histogram;
mod join;
mod launcher;
mod link;
mod pace;
mod process;
pub(crate) mod recording;
mod report;
mod session;
mod stop;
mod wakings;

pub(crate) use agent::{CoachAgent, PlayerAgent};
pub(crate) use join::{Request, Seat};
pub(crate) use launcher::Launch;
pub(crate) use link::resolve;
pub(crate) use process::Client;

/// Runs `work` on a runtime with no thread but this one.
fn block_on<T>(work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work)
}
