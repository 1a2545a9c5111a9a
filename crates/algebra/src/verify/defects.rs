//! The terms by which a scheme misses the flow, also with the numbers of its source moved.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use num_traits::Signed;

use super::algebra::Algebra;
use super::residual::{Truncation, exponents, residual};
use crate::scheme::Scheme;
use crate::scheme::decimals::{Decimals, IRRATIONAL_PLACES, Shifts};
use crate::scheme::potential::PotentialClass;
use crate::terms::dimensions::Dimensions;
use crate::terms::monomial::Monomial;
use crate::terms::rational::whole;
use crate::terms::sum::Sum;

/// The places that rounded roots may lose as they pass through the stages of a scheme.
const PLACES_LOST: usize = 12;

/// How the size of a term is measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scaling {
    FixedEpsilon,
    /// `h = O(ε^σ)` for every `0 < σ ≤ 1`, where each `∂` on the solution costs `1/ε`.
    /// Among terms no larger than `1/ε`, the hardest case is `σ = 1`.
    Semiclassical,
}

impl Scaling {
    /// A scheme has order `P` when its local error has no term of weight `P` or less.
    pub(super) fn weight(self, term: &Monomial) -> usize {
        let weight = match self {
            Self::FixedEpsilon => term.h.into(),
            Self::Semiclassical => term.semiclassical_weight(term.h.into()),
        };
        weight.max(0) as usize
    }
}

/// One scheme under examination, with the residuals found so far.
pub(super) struct Defects<'a> {
    pub(super) scheme: &'a Scheme,
    pub(super) algebra: Algebra,
    /// Those that are judged, which may be fewer than the scheme's.
    pub(super) dimensions: Dimensions,
    known: Mutex<FxHashMap<(Truncation, Shifts), Arc<Sum>>>,
}

impl<'a> Defects<'a> {
    /// For a matrix potential, the scheme must be in words.
    pub(super) fn new(scheme: &'a Scheme, class: PotentialClass, dimensions: Dimensions) -> Self {
        Self {
            scheme,
            algebra: Algebra::new(scheme, class),
            dimensions,
            known: Mutex::default(),
        }
    }

    pub(super) fn decimals(&self) -> Option<&'a Decimals> {
        (self.scheme.source.as_ref()).map(|source| &source.reading.decimals)
    }

    /// The residual of the scheme as it stands.
    pub(super) fn within(&self, cut: Truncation) -> Arc<Sum> {
        (self.shifted_within(&Shifts::new(), cut)).expect("no shift, so nothing is read again")
    }

    /// The terms of at most this `weight`, unless the `shifts` make the source unreadable.
    /// Weights go in pairs, since a symmetric scheme gets the even one for nothing.
    pub(super) fn through(&self, weight: usize, scaling: Scaling, shifts: &Shifts) -> Option<Sum> {
        let cut = Truncation::through(weight.next_multiple_of(2));
        Some((self.shifted_within(shifts, cut)?).filtered(|term| scaling.weight(term) <= weight))
    }

    /// The terms of just this `weight`, for no more work than they need.
    pub(super) fn at(&self, weight: usize, scaling: Scaling) -> Sum {
        let paired = Truncation::through(weight.next_multiple_of(2));
        let is_known = self.find(&(paired, Shifts::new())).is_some();
        let residual = self.within(if is_known {
            paired
        } else {
            Truncation::through(weight)
        });
        residual.filtered(|term| scaling.weight(term) == weight)
    }

    fn find(&self, key: &(Truncation, Shifts)) -> Option<Arc<Sum>> {
        self.known.lock().ok()?.get(key).cloned()
    }

    fn shifted_within(&self, shifts: &Shifts, cut: Truncation) -> Option<Arc<Sum>> {
        let key = (cut, shifts.clone());
        if let Some(known) = self.find(&key) {
            return Some(known);
        }
        let stages = match shifts.is_empty() {
            true => exponents(&self.algebra, self.scheme, cut),
            false => exponents(&self.algebra, &self.scheme.shifted(shifts.clone())?, cut),
        };
        let sum = self.algebra.operator(residual(&self.algebra, stages, cut));
        let mut sum = sum.restricted(self.dimensions);
        if self
            .decimals()
            .is_some_and(|decimals| decimals.has_irrational)
        {
            let noise = whole(10).pow(PLACES_LOST as i32 - IRRATIONAL_PLACES as i32);
            let kept = sum.terms().filter(|(_, value)| value.abs() > noise);
            sum = kept.map(|(term, value)| (term.clone(), value)).collect();
        }
        let sum = Arc::new(sum);
        if let Ok(mut known) = self.known.lock() {
            known.insert(key, sum.clone());
        }
        Some(sum)
    }
}
