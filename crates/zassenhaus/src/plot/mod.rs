//! SVG plots of a run and of a comparison, from plain slices.
//!
//! The output is deterministic and bounded in size, and values that cannot be drawn are left out.

mod axis;
mod density;
mod density_map;
mod legend;
mod log_log;
mod marker;
mod observables;
mod panel;
mod states;
mod style;
mod svg;
#[cfg(test)]
mod tests;

pub(crate) use density::density;
pub(crate) use density_map::DensityMap;
pub(crate) use log_log::{Chart, Series, log_log};
pub(crate) use observables::{Observables, observables};
pub(crate) use states::{Snapshot, states};
pub(crate) use style::Dash;
