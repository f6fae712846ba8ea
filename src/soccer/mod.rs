//! What every side of the game shares: geometry, physics, the protocol and game logs.

pub(crate) mod gamelog;
pub(crate) mod geometry;
pub(crate) mod physics;
pub(crate) mod protocol;
