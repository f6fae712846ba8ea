//! What a person sees: the command line, the replay page and the studio.

#[cfg(feature = "benchmarks")]
pub mod benchmarks;
mod browser;
pub(crate) mod cli;
pub(crate) mod studio;
pub(crate) mod viewer;
