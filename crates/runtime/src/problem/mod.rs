//! What is to be solved, and what can be told of it before any step.

mod analysis;
mod definition;
mod grid;

pub(crate) use analysis::{Analysis, PROBED_POSITIONS, probed_positions};
pub use definition::Problem;
pub use grid::Grid;
