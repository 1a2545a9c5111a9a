//! One step: its stages, their Krylov exponentials, and the state that they act on.

mod band;
mod diagonal;
mod hermitian;
mod hessenberg;
mod krylov;
mod lanczos;
mod limits;
mod peak;
mod phases;
mod plan;
mod propagator;
mod ramp;
mod settings;
mod spaces;
mod state;
mod tridiagonal;

pub(crate) use plan::{Plan, SchemeInfo};
pub(crate) use propagator::{EIGENBASIS, Propagator};
pub(crate) use settings::{Accuracy, Overrides};
pub(crate) use spaces::Spaces;
pub(crate) use state::{Space, State};
