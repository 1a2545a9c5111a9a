//! What is to be solved, and what can be told of it before any step.

mod absorber;
mod analysis;
mod checks;
mod definition;
mod finite;
mod grid;
mod hermitian;
mod lines;
mod memory;
mod potential;
mod probes;
mod regrid;
mod sampler;
mod values;

pub use absorber::Absorber;
pub(crate) use absorber::Sides;
pub(crate) use analysis::Analysis;
pub(crate) use checks::SPREAD_TIMES;
pub use definition::Problem;
pub use grid::Grid;
pub(crate) use lines::Line;
pub use potential::PotentialClass;
pub(crate) use potential::{Entry, Part};
pub(crate) use probes::Probes;
pub(crate) use regrid::Regridding;
pub(crate) use sampler::{Coordinates, Sampler, largest_on, values_on};
pub(crate) use values::PotentialValues;
