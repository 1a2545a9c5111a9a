//! What generated code is written against.
//!
//! A stepper has two parts. Its [`Formulas`] are tables that say how real functions of x, the
//! *fields*, follow from the potential over one step. The runtime specialises them to each
//! potential, which drops vanishing derivatives and turns the integrals of a separable potential
//! into scalars. Its [`step`](Stepper::step) then lists the exponentials of those fields.

mod classical;
mod components;
mod contraction;
mod formulas;
mod interface;
mod sequence;
mod signature;

pub use formulas::{Formulas, IndexedTerm, Probe, Reading, Term};
pub(crate) use formulas::{Functional, Monomial, Orders};
pub use interface::Stepper;

pub use crate::problem::PotentialClass;
pub(crate) use classical::{Fractions, WithFlows};
pub(crate) use components::{Component, Components, Equation, Source, Sources};
pub(crate) use sequence::Stage;
pub use sequence::Step;
pub(crate) use signature::{Signature, format_1_fingerprint};
