//! Functions given by their values: a table of `rows` with its `spline`, a smooth `fit` to one,
//! `samples` on a grid, or `snapshots` of such samples in time.

mod error;
mod fit;
mod gradient;
pub(super) mod polynomial;
mod ringing;
mod rows;
mod samples;
mod snapshots;
mod spline;

pub use error::TableError;
pub(super) use fit::{Datum, Fit};
pub(crate) use gradient::TableGradient;
pub(crate) use ringing::Ringing;
pub use rows::{Interpolation, Outside, Table};
pub(crate) use samples::Axis;
pub(super) use samples::Samples;
pub(super) use snapshots::Snapshots;
