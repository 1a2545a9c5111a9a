//! The error estimate, the size of the steps, and the choice of method.

mod budget;
mod candidates;
mod carriers;
mod controller;
mod gain;
mod gaps;
mod method;
mod pair;
mod ripple;
mod round_off;
mod sampling;
mod selection;
mod smoothing;
mod stops;
mod trial;

pub(crate) use budget::ErrorBudget;
pub(crate) use candidates::{Scales, first_choice, working_memory};
pub(crate) use controller::{Advance, ControlState, StepController};
pub(crate) use method::Method;
pub(crate) use ripple::Trajectory;
pub(crate) use round_off::least_tolerance;
pub(crate) use selection::Selection;
pub(crate) use smoothing::Smoothing;
