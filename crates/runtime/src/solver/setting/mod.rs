//! What the solver works out from a problem before any step, beyond what a step itself needs.

mod analysis;
mod memory;
mod regrid;
mod values;

pub(crate) use analysis::Analysis;
pub(crate) use regrid::Regridding;
pub(crate) use values::PotentialValues;
