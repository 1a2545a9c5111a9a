//! From an expression to others: its derivatives, and its parts in time and in space.

mod jet;
mod separate;
mod shape;

pub(super) use jet::jet;
#[cfg(test)]
pub(super) use separate::MAX_MODES;
pub(crate) use separate::Separated;
