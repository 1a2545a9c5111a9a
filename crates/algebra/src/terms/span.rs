//! Exact linear algebra on sums.

use std::collections::BTreeMap;

use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, whole};
use crate::terms::sum::Sum;

/// Sums in echelon form, by their last terms, each with what a linear map made it from.
#[derive(Default)]
pub(crate) struct Span(BTreeMap<Monomial, (Sum, Sum)>);

impl Span {
    /// What is left of `sum`, and the origin of what was taken off it.
    pub(crate) fn reduce(&self, sum: &Sum) -> (Sum, Sum) {
        let (mut rest, mut origin) = (sum.clone(), Sum::default());
        for (pivot, (row, row_origin)) in self.0.iter().rev() {
            let coefficient = |sum: &Sum| {
                let place = sum
                    .numerators()
                    .binary_search_by(|(term, _)| term.cmp(pivot))
                    .ok()?;
                Some(Rational::new(
                    sum.numerators()[place].1.clone(),
                    sum.denominator().clone(),
                ))
            };
            if let Some(weight) = coefficient(&rest).and_then(|own| Some(own / coefficient(row)?)) {
                rest = Sum::combine([(whole(1), &rest), (-&weight, row)]);
                origin = Sum::combine([(whole(1), &origin), (weight, row_origin)]);
            }
        }
        (rest, origin)
    }

    /// The same with complex weights.
    pub(crate) fn reduce_complex(&self, sum: &Sum) -> (Sum, Sum) {
        let times_i = |sum: &Sum| -> Sum {
            let turned = |(term, value): (&Monomial, Rational)| {
                (
                    Monomial {
                        i: !term.i,
                        ..term.clone()
                    },
                    if term.i { -value } else { value },
                )
            };
            sum.terms().map(turned).collect()
        };
        let (rest, real) = self.reduce(sum);
        let (rest, turned) = self.reduce(&times_i(&rest));
        (rest, real.minus(&times_i(&turned)))
    }

    /// Adds `sum`, and says whether it was independent of the others.
    pub(crate) fn insert(&mut self, sum: &Sum, origin: &Sum) -> bool {
        let (rest, taken) = self.reduce(sum);
        let pivot = rest.monomials().last().cloned();
        pivot
            .map(|pivot| self.0.insert(pivot, (rest, origin.minus(&taken))))
            .is_some()
    }
}
