//! A RoboCup 2D soccer team whose tactics are text files, and the three engines that it is built on.
//!
//! In each cycle a player's *skills* offer *candidates*: passes, shots, places to run to. The fuzzy rules in the
//! team's files weigh each one, and an agenda plays the heaviest. Skills know what is possible, and the files say
//! what is wanted. So to teach the team something new, write a [`Skill`](skill::Skill) and name it in the files.
//!
//! ```
//! use abc2::Vector;
//! use abc2::skill::{Declaration, Offers, Situation, Skill};
//!
//! #[derive(Default)]
//! struct BackHeel;
//!
//! impl Skill for BackHeel {
//!     fn declaration() -> Declaration {
//!         Declaration::new("Back_Heel", "Rolls the ball ten metres back")
//!     }
//!
//!     fn offer(&self, situation: &Situation, offers: &mut Offers) {
//!         if let Some(kick) = situation.kick(situation.ball() - Vector::new(10.0, 0.0), 1.2) {
//!             offers.push(kick);
//!         }
//!     }
//! }
//!
//! abc2::add_skill::<BackHeel>()?;
//! let folder = tempfile::tempdir()?;
//! let tactics = "* Extends\nbuiltin\n* Skills\nForwards: Back_Heel 5\n\
//!                * Rules\nif Pressure is High => Back_Heel is Up";
//! std::fs::write(folder.path().join("team.tactics"), tactics)?;
//! let [ours, theirs] = abc2::play_match(folder.path(), "builtin", 1, &["server::half_time=5"])?;
//! println!("{ours}-{theirs}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A program that adds its skills and then calls [`run_command_line`] is a whole `abc2`: it plays series and drills,
//! and joins rcssserver. `examples/custom_skill` is one.
//!
//! The engines know nothing of soccer, and can be used by themselves: [`fuzzy`] for rules, [`agenda`] for choosing
//! among skills, and [`ekm`] for steering by cooperative Extended Kohonen Maps.

#![warn(missing_docs)]

// Each module imports only from those above it in docs/architecture.md, and a test holds that.
mod app;
mod client;
mod engines;
#[cfg(test)]
mod fuzzing;
mod lab;
mod server;
mod soccer;
mod system;
mod team;
mod text;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use app::benchmarks;
pub use app::cli::run_command_line;
pub use engines::{agenda, ekm, fuzzy};
pub use lab::play_match;
pub use soccer::geometry::Vector;
pub use team::skills::add_skill;
pub use text::Error;

/// What the Python package in `python/` is built on: episodes with learners, and a team that a policy steers.
pub mod training {
    pub use crate::app::cli::play_with_policy;
    pub use crate::client::Policy;
    pub use crate::lab::{Episode, Scenario, Setting};
    pub use crate::team::player::{Action, MOST_CANDIDATES, Observation, Waking};
}

/// What is needed to write a skill.
pub mod skill {
    pub use crate::team::skills::{Candidate, Declaration, Intent, Offers, Situation, Skill};
    pub use crate::team::vocabulary::{Parameter, Unit};
}
