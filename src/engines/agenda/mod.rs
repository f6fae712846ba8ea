//! The agenda of Matellán and Borrajo, "ABC² an Agenda Based Multi-Agent Model for Robots Control and Cooperation".
//!
//! A [`Definition`] is read from an ADL file and its rules. An [`Agenda`] runs it, one [`Agenda::cycle`] at a time,
//! over your [`Skill`]s and your [`Context`]. `examples/box_pushing` is a whole program.
//!
//! Skills and inputs are known by their place in the lists of names that the definition was loaded with, and
//! agents by a number.
//!
#![doc = include_str!("reference.md")]

mod act;
mod adl;
mod binding;
mod contract;
mod cycle;
mod definition;
mod mind;
mod names;
mod skill;
mod speech;
mod state;
#[cfg(test)]
mod tests;

pub use crate::text::{Error, Problem};
pub use act::Act;
pub(crate) use binding::{ATTRIBUTES, Attribute, Binding, EFFECTS, InputSource};
pub use definition::Definition;
pub(crate) use definition::{ADL_VERSION, Reader, Section, lines_of, read_entries};
pub(crate) use mind::{Acts, Mind, Veto};
pub(crate) use names::Names;
pub use skill::{Context, Skill};
pub use speech::{Content, Message, Outcome, Speech};
pub use state::Agenda;
