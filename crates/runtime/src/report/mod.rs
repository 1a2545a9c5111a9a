//! What the layers above report: errors, and the measurements of a step.

mod error;
mod place;
mod step;

pub use error::Error;
pub(crate) use error::{require, require_memory};
pub(crate) use place::AXIS_NAMES;
pub(crate) use step::StepReport;
