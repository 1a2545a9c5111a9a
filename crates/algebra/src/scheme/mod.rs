//! A scheme: its stages, what it claims, what it costs, and how its numbers were rounded.

pub(crate) mod cost;
pub(crate) mod decimals;
pub(crate) mod order;
mod origin;
mod step;

pub use step::Scheme;
pub(crate) use step::{Claim, Reader, Rounding};
