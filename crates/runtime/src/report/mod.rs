//! What the layers above report: errors, warnings, and the measurements of a step.

mod error;
mod step;
mod warning;

pub use error::Error;
pub(crate) use error::require;
pub(crate) use step::StepReport;
pub use warning::Warning;
