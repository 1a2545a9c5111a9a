//! From an expression to others: its derivatives, and its parts of several kinds.

mod dyad;
mod jet;
mod partials;
mod parts;
mod recurrence;
mod sensitivity;
mod separate;
mod shape;

pub(super) use jet::jet;
#[cfg(test)]
pub(super) use separate::MAX_MODES;
pub use separate::{Mode, Separated};
