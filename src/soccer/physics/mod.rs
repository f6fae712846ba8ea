//! The server's parameters, and one step of its motion, kicks, stamina and sensor noise.
//! The players' predictions and the embedded server share this one copy.

pub(crate) mod ball;
pub(crate) mod body;
mod parameters;
pub(crate) mod pitch;
mod player_type;
pub(crate) mod vision;

pub(crate) use parameters::{ParameterError, ParameterValue, ServerParameters, named_parameters};
pub(crate) use player_type::PlayerType;

/// The generator behind every seeded choice. Its stream is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;
