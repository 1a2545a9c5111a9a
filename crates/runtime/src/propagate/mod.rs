//! One step: its stages, their Krylov exponentials, and the state that they act on.

mod band;
mod hermitian;
mod lanczos;
mod limits;
mod phases;
mod propagator;
mod settings;
mod stages;
mod state;
mod tridiagonal;

pub(crate) use propagator::Propagator;
pub(crate) use settings::{Accuracy, Overrides};
pub(crate) use state::{Space, State};
