//! The steppers that are compiled in.
//!
//! `MzP` has the paper's layout at order `P`. The Gauss and Lobatto layouts are usually much
//! cheaper. The rest are published methods, for comparison and for potentials with kinks.
//!
//! For levels under a carrier, [`S6_FLOWS`] and [`S10_FLOWS`] take steps that span many cycles.

pub use crate::generated::*;
use crate::stepper::{Stepper, WithFlows};

/// `s6-flows`: [`S6`] with each potential stage replaced by the potential's flow in time at each point.
/// It needs coupled levels, and a potential that is a sum of functions of time times functions of position.
pub static S6_FLOWS: &dyn Stepper = &WithFlows {
    name: "s6-flows",
    splitting: &S6,
};

/// `s10-flows`: the same for [`S10`].
pub static S10_FLOWS: &dyn Stepper = &WithFlows {
    name: "s10-flows",
    splitting: &S10,
};

/// Every generated stepper.
pub fn all() -> impl Iterator<Item = &'static dyn Stepper> {
    ALL.iter().copied()
}

/// The steppers that take flows, and are for coupled levels alone.
pub fn with_flows() -> impl Iterator<Item = &'static dyn Stepper> {
    [S6_FLOWS, S10_FLOWS].into_iter()
}

/// The compiled stepper with this name, such as `gauss8` or `s6-flows`.
pub fn named(name: &str) -> Option<&'static dyn Stepper> {
    all()
        .chain(with_flows())
        .find(|stepper| stepper.name() == name)
}
