//! What a person sees: the command line, the replay page and the studio.

#[cfg(feature = "benchmarks")]
pub mod benchmarks;
pub(crate) mod cli;
mod site;
pub(crate) mod studio;
pub(crate) mod viewer;
