//! Mamdani fuzzy inference over rule files.
//!
//! `&` is the minimum, `or` the maximum and `not` the complement. Each rule clips the labels that it concludes,
//! the clipped labels of an output are joined by their maximum, and the output is the exact centroid of that
//! shape, or 0 if no rule fires.
//!
//! ```
//! use abc2::fuzzy::{Evaluator, Rules};
//!
//! let text = "* Inputs\n{ Heat  High 20 30 50 50 }\n\
//!             * Outputs\n{ Fan  Fast 1 2 2 3 }\n\
//!             * Rules\nif Heat is High => Fan is Fast";
//! let rules = Rules::parse("fan.heuristics", text)?;
//! let fan = rules.output_index("Fan").expect("declared above");
//! let speed = Evaluator::new(&rules).output(fan, &mut |_input| 25.0);
//! assert!((speed - 2.0).abs() < 1e-12);
//! # Ok::<(), abc2::fuzzy::Error>(())
//! ```

mod centroid;
mod condition;
mod evaluator;
mod lint;
mod parse_rules;
mod parse_variables;
mod rules;
#[cfg(test)]
pub(crate) mod tests;
mod trapezoid;

pub use crate::text::{Error, Problem};
pub(crate) use condition::{Condition, Cursor};
pub use evaluator::{Evaluator, Firing};
pub(crate) use lint::{warn_of_gaps, warn_of_unused_labels};
pub(crate) use parse_rules::split_rules;
pub(crate) use parse_variables::parse as parse_variables;
pub(crate) use rules::{FORMAT, Label, Section, Token, Variable, Variables, stretches};
pub use rules::{Rule, Rules};
pub(crate) use trapezoid::Trapezoid;
