//! One step: its stages, their Krylov exponentials, and the state that they act on.
//!
//! `splitting` takes the stages of a `fitted` scheme in turn. A kinetic stage is a phase in
//! momentum space, which `transforms` applies axis by axis. A potential stage is `diagonal` on the
//! grid, and its linear part, the `ramp`, also factors by axis. Phase factors that recur are kept
//! in `phases`. Any other stage is the exponential of a differential operator, which `krylov`
//! computes by `lanczos` from the products in `hermitian`.

mod absorbed;
mod band;
mod diagonal;
mod fitted;
mod flows;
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

pub(crate) use absorbed::Absorbed;
pub(crate) use fitted::{FittedScheme, SchemeInfo};
pub(crate) use settings::{Accuracy, Overrides};
pub(crate) use splitting::{Splitting, StaticFlow};
pub(crate) use state::{Space, State};
pub(crate) use transforms::Transforms;
pub(crate) use watcher::{Action, UpcomingStage, Watcher};
