//! A RoboCup 2D soccer team, and the three engines that it is built on.

mod geometry;

mod physics;

mod protocol;

mod steering;

mod cli;

#[doc(hidden)]
pub use cli::run_command_line;

mod gamelog;

mod trace;
