//! The team: its files, and the players and coach that play by them.

pub(crate) mod coach;
pub(crate) mod files;
pub(crate) mod formation;
pub(crate) mod inquiry;
pub(crate) mod model;
pub(crate) mod player;
pub(crate) mod prediction;
pub(crate) mod skills;
pub(crate) mod steering;
pub(crate) mod terms;
pub(crate) mod trace;
pub(crate) mod vocabulary;
pub(crate) mod world;
