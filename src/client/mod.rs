//! UDP clients for the players and the coach, and the launcher that runs a team of them.

#[cfg(test)]
mod accuracy;
mod agent;
mod join;
mod launcher;
mod link;
mod notice;
mod pace;
mod process;
pub(crate) mod recording;
mod session;

pub use agent::Policy;
pub(crate) use agent::{CoachAgent, PlayerAgent};
pub(crate) use join::{Place, Request};
pub(crate) use launcher::launch;
pub(crate) use link::resolve;
pub(crate) use process::Client;

/// No wait is longer, so that a request to stop is noticed.
const LONGEST_WAIT: std::time::Duration = std::time::Duration::from_millis(100);

/// The `-v` flags with which a child logs as much as we do.
pub(crate) fn verbosity_flags() -> impl Iterator<Item = &'static str> {
    let levels = [tracing::Level::INFO, tracing::Level::DEBUG, tracing::Level::TRACE];
    levels.into_iter().filter(|level| *level <= tracing::level_filters::LevelFilter::current()).map(|_| "-v")
}
