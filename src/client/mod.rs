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

/// The `-v` flags with which a child logs as much as we do.
pub(crate) fn verbosity_flags() -> impl Iterator<Item = &'static str> {
    let levels = [tracing::Level::INFO, tracing::Level::DEBUG, tracing::Level::TRACE];
    levels.into_iter().filter(|level| *level <= tracing::level_filters::LevelFilter::current()).map(|_| "-v")
}

/// Runs `work` on a runtime with no thread but this one.
fn block_on<T>(work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work)
}
