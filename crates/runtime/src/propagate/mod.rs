//! One step: its stages, their Krylov exponentials, and the state that they act on.

mod band;
mod diagonal;
mod fitted;
mod hermitian;
mod hessenberg;
mod krylov;
mod lanczos;
mod phases;
mod ramp;
mod settings;
mod splitting;
mod state;
mod transforms;
mod tridiagonal;
mod watcher;

pub(crate) use fitted::{FittedScheme, SchemeInfo};
pub(crate) use settings::{Accuracy, Overrides};
pub(crate) use splitting::{Splitting, StaticFlow};
pub(crate) use state::{Space, State};
pub(crate) use transforms::Transforms;
pub(crate) use watcher::{Action, UpcomingStage, Watcher};
