//! What is to be solved, and what can be told of it before any step.

mod absorber;
mod analysis;
mod checks;
mod definition;
mod finite;
mod grid;
mod lines;
mod potential;
mod probes;
mod sampler;
mod values;

pub use absorber::Absorber;
pub(crate) use absorber::Sides;
pub(crate) use analysis::Analysis;
pub use definition::Problem;
pub use grid::Grid;
pub(crate) use lines::Line;
pub use potential::PotentialClass;
pub(crate) use potential::{Entry, Part};
pub(crate) use probes::Probes;
pub(crate) use sampler::{Coordinates, Sampler, largest_on, values_on};
pub(crate) use values::PotentialValues;
