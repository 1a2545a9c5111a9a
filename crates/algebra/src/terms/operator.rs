//! A differential operator, as users see it.

use crate::terms::atom::Atoms;
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, to_digits};
use crate::terms::sum::Sum;

/// A sum of symmetrised operators `⟨f⟩_k`, with exact coefficients.
///
/// It displays as [`Operator::text`] does, without the final line break.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    pub(crate) atoms: Atoms,
    pub(crate) sum: Sum,
    /// Whether the coefficients are written as decimals.
    pub(crate) rounded: bool,
    pub(crate) dimensions: Dimensions,
    /// If it comes from rounded nodes, the size below which a term is their residue.
    pub(crate) residue: Option<Rational>,
}

#[allow(clippy::len_without_is_empty, reason = "a sum with no terms `is_zero`")]
impl Operator {
    pub(crate) fn new(atoms: &Atoms, sum: Sum) -> Self {
        let (atoms, mut sums) = atoms.canonical(&[sum]);
        let sum = sums.remove(0);
        Self {
            atoms,
            sum,
            rounded: false,
            dimensions: Dimensions::One,
            residue: None,
        }
    }

    pub(crate) fn with_residue(self, residue: Option<Rational>) -> Self {
        Self { residue, ..self }
    }

    /// Says which dimensions the terms are for, which a term without derivatives does not show.
    pub(crate) fn written_for(self, dimensions: Dimensions) -> Self {
        Self { dimensions, ..self }
    }

    /// The operator with its coefficients rounded to this many significant `digits`.
    /// Fractions that are as short stay exact.
    pub(crate) fn rounded(self, digits: usize) -> Self {
        let round = |(term, value): (&Monomial, _)| (term.clone(), to_digits(value, digits));
        Self {
            sum: self.sum.terms().map(round).collect(),
            rounded: true,
            ..self
        }
    }

    /// Whether every term has cancelled.
    pub fn is_zero(&self) -> bool {
        self.sum.is_zero()
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.sum.len()
    }
}
