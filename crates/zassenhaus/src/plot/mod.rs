//! SVG plots. Each is a file here, drawn on the `canvas`, some from a `record` that a run gathers.
//!
//! The output is deterministic and bounded in size, and values that cannot be drawn are left out.

mod canvas;
mod density;
mod eigenstates;
mod log_log;
mod observables;
mod planes;
mod ranges;
mod record;
mod spectra;
mod states;
mod stills;
#[cfg(test)]
mod tests;

pub(crate) use canvas::Dash;
pub(crate) use density::density;
pub(crate) use eigenstates::eigenstates;
pub(crate) use log_log::{Chart, Series, log_log};
pub(crate) use observables::{Quantity, observables};
pub(crate) use record::{DensityMap, Stills};
pub(crate) use spectra::{Intensities, spectra};
pub(crate) use states::states;
pub(crate) use stills::{animation, gallery};
