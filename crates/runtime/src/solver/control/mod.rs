//! Takes a run to its end within a tolerance.
//!
//! The `controller` moves two solutions on by step `doubling`. Their distance, over the `richardson`
//! ratio, estimates the error, provided that the steps obey the `sampling` rule. The `budget` turns
//! that estimate into the next step size, and `stops` says where a step must end. The `method` is the
//! best of the `candidates` at first, and `selection` may change it on the way.

mod budget;
mod candidates;
mod carriers;
mod controller;
mod doubling;
mod gaps;
mod method;
mod richardson;
mod ripple;
mod round_off;
mod sampling;
mod selection;
mod smoothing;
mod stops;

pub(crate) use budget::ErrorBudget;
pub(crate) use candidates::{Scales, first_choice, working_memory};
pub(crate) use controller::{Advance, ControlState, StepController};
pub(crate) use method::Method;
pub(crate) use ripple::Trajectory;
pub(crate) use round_off::least_tolerance;
pub(crate) use selection::{Progress, Selection};
pub(crate) use smoothing::Smoothing;
