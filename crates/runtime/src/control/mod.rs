//! The error estimate, the size of the steps, and the choice of scheme.

mod adaptive;
mod choice;
mod jitter;

pub(crate) use adaptive::{Adaptive, Advance, ControlState};
pub(crate) use choice::{Selection, candidates};
