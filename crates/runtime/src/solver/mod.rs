//! Everything that the feature `solver` adds to a bare step. Each module uses only those before it in
//! docs/architecture.md.

mod control;
mod diagnose;
mod eigen;
mod gradient;
mod observe;
mod run;
mod setting;
mod spectral;
mod warning;

pub use eigen::Eigenstates;
pub use gradient::{Gradient, Objective};
pub use observe::{EnergyYields, FluxPlane, FluxRecorder, Frame, Observable, Spectrum, Window};
pub use run::{Checkpoint, GridCheck, Run, Solution, Solver};
pub use warning::Warning;
