//! What a problem asks to have recorded: at which `times`, in which `columns`, and their `spectra`.

mod analysis;
mod columns;
mod request;
mod spectra;
mod times;

pub(crate) use analysis::Analysis;
pub(crate) use columns::{Columns, Kind};
pub(crate) use request::Output;
pub(super) use request::Request;
pub(crate) use spectra::Spectra;
pub(crate) use times::evenly;
