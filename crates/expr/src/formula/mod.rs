//! What an expression is made of.
//!
//! An [`Expr`] is a `node` that holds an `op`. Whatever is done with it walks its `graph`, a flat
//! list in which equal subexpressions are one, so nothing recurses and nothing is computed twice.

mod build;
mod data;
mod function;
mod graph;
mod node;
mod op;
mod regrid;
mod series;
mod substitute;
mod variable;

pub(super) use function::{Elementary, Function, NamedTable, power_digits};
pub(super) use graph::{Graph, Node};
pub use node::Expr;
pub(super) use node::mix;
pub(super) use op::{CellMeans, Op, Operator};
pub(super) use series::{Expansion, Fault, Series};
pub use substitute::Potential;
pub(super) use variable::{Coordinates, Point, Variable};
