//! A RoboCup 2D soccer team, and the three engines that it is built on.

pub mod ekm;

mod geometry;

pub mod agenda;
mod formation;
#[cfg(test)]
mod fuzzing;
pub mod fuzzy;
mod team;
mod text;
mod vocabulary;

mod physics;

mod protocol;

mod coach;
mod net;
mod sim;

mod steering;

mod player;
mod skills;
mod world;

mod arena;

mod cli;

#[doc(hidden)]
pub use cli::run_command_line;

mod gamelog;

mod trace;

mod export;

mod viewer;
