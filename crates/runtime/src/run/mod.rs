//! A run: its choices, its loop, its outputs and its checkpoints.

mod checkpoint;
mod diagnosis;
mod driver;
mod frame;
mod health;
mod memory;
mod solution;
mod solver;
mod spectrum;
#[cfg(test)]
mod tests;

pub use checkpoint::Checkpoint;
pub use driver::Run;
pub use frame::Frame;
pub use solution::Solution;
pub use solver::Solver;
pub use spectrum::{Spectrum, Window};
