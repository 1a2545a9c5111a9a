//! Differential operators in normal order, `Σ f ∂^k`, multiplied by Leibniz's rule.
//!
//! The derivation works with Weyl symbols. The check has its own product, so that one slip cannot
//! be in both.

use crate::terms::monomial::{Commuting, Monomial};
use crate::terms::rational::{Integer, Rational, binomial, whole};
use crate::terms::sum::{Accumulator, Sum};

/// A sum in which the monomial `(k, f)` stands for `f ∂^k`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Normal(pub(super) Sum);

impl Normal {
    /// Orders a sum of anticommutators: `⟨f⟩_k = f ∂^k + ½ Σ over j ≥ 1 of C(k,j) f^(j) ∂^(k−j)`.
    pub(super) fn of(operator: &Sum) -> Self {
        let mut parts = vec![(whole(1), operator.clone())];
        for k in 1..=operator.operator_order() {
            let mut derivative = operator.filtered(|term| usize::from(term.k) == k);
            for j in 1..=k {
                derivative = derivative.divergence::<Commuting>();
                parts.push((Rational::new(binomial(k, j), 2.into()), derivative.clone()));
            }
        }
        Self(Sum::combine(
            parts.iter().map(|(w, part)| (w.clone(), part)),
        ))
    }

    /// The operator as a sum of anticommutators, found from the highest power of `∂` down.
    pub(super) fn anticommutators(self) -> Sum {
        let (mut operator, mut rest) = (Sum::default(), self.0);
        while !rest.is_zero() {
            let highest = rest.filtered(|term| usize::from(term.k) == rest.operator_order());
            rest = rest.minus(&Self::of(&highest).0);
            operator = operator.plus(&highest);
        }
        operator
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// `Σ weight · operator`.
    pub(super) fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self {
        let sums = parts.into_iter().map(|(weight, part)| (weight, &part.0));
        Self(Sum::combine(sums))
    }

    pub(super) fn commutator(&self, other: &Self) -> Self {
        let mut total = Accumulator::default();
        add_leibniz_terms(&mut total, &self.0, &other.0, 1);
        add_leibniz_terms(&mut total, &other.0, &self.0, -1);
        Self(total.over(self.0.denominator() * other.0.denominator()))
    }
}

/// Adds `sign` times the terms `j ≥ 1` of `f ∂^k · g ∂^l = Σ C(k,j) f g^(j) ∂^(k+l−j)`.
/// The term `j = 0` cancels in a commutator.
fn add_leibniz_terms(total: &mut Accumulator, left: &Sum, right: &Sum, sign: i32) {
    if left.is_contracted() || right.is_contracted() {
        let weight = |j, backwards| if j > 0 && backwards == 0 { sign } else { 0 };
        return total.add_exchanges::<Commuting>(left, right, weight);
    }
    let mut derivative = Vec::new();
    for j in 1..=left.operator_order() {
        let previous = if j == 1 {
            right.numerators()
        } else {
            &derivative
        };
        derivative = Accumulator::derivative::<Commuting>(previous).into_terms();
        for terms in left.numerators().chunk_by(same_order) {
            let k = terms[0].0.k.into();
            if j <= k {
                let scale = binomial(k, j) * sign;
                total.add_product::<Commuting>(terms, &derivative, &scale, j as u16);
            }
        }
    }
}

fn same_order(a: &(Monomial, Integer), b: &(Monomial, Integer)) -> bool {
    a.0.k == b.0.k
}
