//! Evaluates a scheme's fields for one step, by the fastest method that the potential allows.

mod batch;
mod evaluator;
mod fold;
pub(crate) mod gauss;
mod lanes;
mod planes;
mod pointwise;
mod profiles;
mod quadrature;
mod quiver;
mod ramps;
mod rule;
mod sampled;
mod separable;
mod signals;
mod span;
mod specialise;
mod statics;
mod store;
mod sweep;
mod tiles;
mod words;

pub(crate) use evaluator::{Fields, arrays_needed};
pub(crate) use ramps::Ramp;
pub(crate) use span::Span;
