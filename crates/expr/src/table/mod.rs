//! Functions given by their values: a table of `rows` with its `spline`, a smooth `fit` to one,
//! `samples` on a grid, or `snapshots` of such samples in time.

mod error;
mod external;
mod fit;
mod gradient;
pub(super) mod polynomial;
mod ringing;
mod rows;
mod samples;
mod snapshots;
mod spline;

pub use error::TableError;
pub use external::Derivatives;
pub(super) use external::{External, Partial};
pub(super) use fit::{Datum, Fit};
pub use gradient::TableGradient;
pub use ringing::Ringing;
pub use rows::{Interpolation, Outside, Table};
pub use samples::Axis;
pub(super) use samples::Samples;
pub(super) use snapshots::Snapshots;
