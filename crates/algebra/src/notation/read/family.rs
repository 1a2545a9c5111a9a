//! Bounds on how many terms differentiating a sum can make.

use rustc_hash::FxHashMap;

use crate::sorting;
use crate::terms::rational::shares;
use crate::terms::sum::Sum;

/// Terms that differ only in where their derivatives are, and so can merge when differentiated.
#[derive(Default)]
pub(super) struct Family {
    terms: usize,
    pub(super) factors: usize,
    /// The highest operator order.
    pub(super) k: usize,
    /// The operator order and the derivatives on the factors, together.
    derivatives: usize,
}

impl Family {
    pub(super) fn all(sum: &Sum) -> Vec<Self> {
        let mut families = FxHashMap::<_, Self>::default();
        for term in sum.monomials() {
            let k = usize::from(term.k);
            let derivatives = k + term.factors.iter().map(|f| f.dx()).sum::<usize>();
            let atoms: Vec<usize> = term.factors.iter().map(|f| f.atom()).collect();
            let key = (term.h, term.eps, term.i, derivatives, atoms);
            let family = families.entry(key).or_default();
            *family = Self {
                terms: family.terms + 1,
                factors: term.factors.len(),
                k: family.k.max(k),
                derivatives,
            };
        }
        let mut families = Vec::from_iter(families);
        sorting::sort_by(&mut families, |a, b| a.0.cmp(&b.0));
        families.into_iter().map(|(_, family)| family).collect()
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            terms: self.terms.saturating_mul(other.terms),
            factors: self.factors + other.factors,
            k: self.k + other.k,
            derivatives: self.derivatives + other.derivatives,
        }
    }

    /// A bound on the terms made by moving the operator's derivatives, and `more`, onto the factors.
    pub(super) fn reach(&self, more: usize) -> usize {
        let one_by_one = shares(self.k + more, self.factors).saturating_mul(self.terms);
        one_by_one.min(shares(self.derivatives + more, self.factors))
    }
}
