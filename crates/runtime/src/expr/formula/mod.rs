//! What an expression is made of.
//!
//! An [`Expr`] is a `node` that holds an `op`. Whatever is done with it walks its `graph`, a flat
//! list in which equal subexpressions are one, so nothing recurses and nothing is computed twice.

mod build;
mod graph;
mod node;
mod op;

pub use build::Potential;
pub(super) use graph::{Graph, Node};
pub use node::Expr;
pub(super) use node::mix;
pub(super) use op::{Elementary, Function, NamedTable, Op, Operator, Variable, power_digits};
