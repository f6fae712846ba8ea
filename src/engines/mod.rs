//! Fuzzy rules, the agenda and the Kohonen maps. They know nothing of soccer.

pub mod agenda;
pub mod ekm;
pub mod fuzzy;
