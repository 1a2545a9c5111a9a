//! A problem as a tree of values that know their places, before any of them is evaluated.
//!
//! It comes from the `text` of a file or from a program's `values`, and `overrides` edits it.

pub(super) mod keys;
mod node;
mod overrides;
mod place;
mod root;
mod text;
mod values;

pub(super) use node::{Entry, Node, Value};
pub(super) use place::Place;
pub use place::ProblemError;
pub use root::ProblemTree;
pub use values::ProblemValue;
