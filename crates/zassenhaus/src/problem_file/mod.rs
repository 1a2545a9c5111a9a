//! Problem files: an equation, its grid, its span of time and its outputs.
//!
//! The text becomes a `tree` of values, which a program may also give directly. Its `names` are
//! defined first, some from `data` files. Then `file` evaluates the `grid`, the `equation`, the
//! `initial` state and the `output`.

mod absorber;
pub mod bindings;
mod data;
mod equation;
// Without the command line, nothing asks for a file's outputs.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod file;
mod grid;
mod initial;
mod names;
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
pub(crate) mod output;
#[cfg(test)]
mod tests;
mod tree;

pub use file::ProblemFile;
pub use tree::{ProblemError, ProblemTree, ProblemValue};
