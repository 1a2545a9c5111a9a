//! A differential operator, as users see it.

use std::fmt;

use crate::atom::Atoms;
use crate::monomial::Monomial;
use crate::notation::{self, JsonTerm, JsonWriter};
use crate::rounding::to_digits;
use crate::sum::Sum;

/// A sum of symmetrised operators `⟨f⟩_k`, with exact coefficients.
///
/// It displays as [`Operator::text`] does, without the final line break.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    atoms: Atoms,
    sum: Sum,
    /// Whether the coefficients are written as decimals.
    rounded: bool,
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
        }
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

    /// The operator in the notation that [`simplify`](crate::simplify()) reads, as whole lines.
    pub fn text(&self) -> String {
        format!("{self}\n")
    }

    /// A complete LaTeX document that shows the operator.
    pub fn latex(&self) -> String {
        notation::operator_latex(&self.atoms, &self.sum)
    }

    /// The JSON document `{"terms": […]}`.
    pub fn json(&self) -> String {
        JsonWriter::new(&self.atoms, self.rounded).operator(&self.sum)
    }

    /// The terms, ready to be serialised within another document.
    pub(crate) fn json_terms(&self) -> Vec<JsonTerm> {
        JsonWriter::new(&self.atoms, self.rounded).terms(&self.sum)
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&notation::operator_text(
            &self.atoms,
            &self.sum,
            self.rounded,
        ))
    }
}
