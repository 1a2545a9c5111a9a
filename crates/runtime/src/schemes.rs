//! The steppers that are compiled in.
//!
//! `MzP` has the paper's layout at order `P`. The Gauss and Lobatto layouts are usually much
//! cheaper. The rest are published methods, for comparison and for potentials with kinks.

pub use crate::generated::*;
use crate::stepper::Stepper;

/// Every compiled stepper.
pub fn all() -> impl Iterator<Item = &'static dyn Stepper> {
    ALL.iter().copied()
}

/// The compiled stepper with this name, such as `gauss8`.
pub fn named(name: &str) -> Option<&'static dyn Stepper> {
    all().find(|stepper| stepper.name() == name)
}
