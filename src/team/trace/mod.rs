//! Decision traces: what one player believed, weighed and chose in each cycle. `file.rs` gives the format.

mod agreement;
pub(crate) mod columns;
mod file;
mod migration;
mod record;
mod sections;
mod summary;
#[cfg(test)]
mod tests;
mod thinning;
mod tracer;

pub(crate) use agreement::open_for;
pub(crate) use file::{Trace, TraceError, TraceWriter, folder_beside};
pub(crate) use record::{Act, BelievedPlayer, Candidate, Effect, Header, Neuron, PlannedPlace, Record, Rule};
pub(crate) use summary::Summary;
pub(crate) use tracer::{Tracer, last_decision};
