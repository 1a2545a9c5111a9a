//! A run: its choices, its loop, its outputs and its checkpoints.

mod check;
mod checkpoint;
mod driver;
mod identity;
mod outputs;
mod records;
mod request;
mod resume;
mod scout;
mod solution;
mod solver;
mod start;
mod stored;

pub use check::GridCheck;
pub use checkpoint::Checkpoint;
pub(crate) use driver::Ending;
pub use driver::Run;
pub use solution::Solution;
pub use solver::Solver;
