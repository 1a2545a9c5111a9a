//! A scheme whose coefficients and times are polynomials in unknowns.

use std::ops::Range;

use super::step::Claim;
use crate::terms::atom::Atoms;
use crate::terms::sum::Sum;

/// What the text of an ansatz says.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub(crate) claim: Claim,
    /// The names that `Atom::Unknown` indexes.
    pub(crate) unknowns: Vec<String>,
    pub(crate) atoms: Atoms,
    /// The fractions of the step that `Atom::SampleAt` indexes.
    pub(crate) times: Vec<Sum>,
    /// Every exponent, the first to act first. For a matrix potential they are sums of words.
    pub(crate) stages: Vec<Sum>,
    /// Polynomials that must not be negative.
    pub(crate) bounds: Vec<Sum>,
    /// The significant digits to which its decimals and roots are right, unless all is exact.
    pub(crate) digits: Option<usize>,
    /// The bytes of the statement `unknowns = …` in the source.
    pub(crate) declaration: Range<usize>,
    /// The bytes of each statement `bounds = …`.
    pub(crate) bound_statements: Vec<Range<usize>>,
}
