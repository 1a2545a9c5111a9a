//! The expression language of potentials and initial states.
//!
//! Text (`token`, `parser`) or Rust operators (`build`) make an [`Expr`]. Whatever is done with it
//! walks its `graph`, a flat list in which equal subexpressions are one, so nothing recurses and
//! nothing is computed twice.
//!
//! - To evaluate: `jet` differentiates, `compile` makes a `program` of vector instructions, and a
//!   `tape` runs it. `complex` serves initial states.
//! - To split a potential into products of time and space: `separate`, with `shape`.
//! - To find what sampling would miss: `interval` arithmetic drives a `search` for each `switch`
//!   and each `pulse`, which `survey` gathers. `diagnose` explains failures.

mod build;
mod compile;
mod complex;
mod diagnose;
mod error;
mod graph;
mod interval;
mod jet;
mod node;
mod op;
mod parser;
mod program;
mod pulse;
mod scope;
mod search;
mod separate;
mod shape;
mod survey;
mod switch;
mod tape;
#[cfg(test)]
mod tests;
mod token;

pub use build::Potential;
pub use error::ExprError;
pub use node::Expr;
pub use scope::Scope;
pub(crate) use separate::Separated;
pub(crate) use survey::Kink;
pub(crate) use tape::Tape;
