//! The search for the first power at which a scheme fails.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::obstruction::{HIGHEST_ORDER, MOST_MISSING_POWERS, Obstacle, Obstruction};
use super::residual::{Residual, Truncation, midpoint_table};
use crate::scheme::Rounding;
use crate::scheme::Scheme;
use crate::terms::atom::Atoms;
use crate::terms::monomial::Monomial;
use crate::terms::operator::Operator;
use crate::terms::rational::{Rational, whole};
use crate::terms::sum::Sum;

/// A decimal may be off by this many half units in its last place. That allows for digits that were
/// cut off rather than rounded, and for a last digit printed from a double.
const SAFETY: usize = 4;

/// Shorter decimals get no [`SAFETY`], which would hide the true error of an optimised splitting.
const SAFETY_FROM_DIGITS: usize = 6;

/// The significant digits of an error that comes from rounded decimals.
const SHOWN_DIGITS: usize = 6;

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
    fn weight(self, term: &Monomial) -> usize {
        let weight = match self {
            Self::FixedEpsilon => term.h.into(),
            Self::Semiclassical => term.semiclassical_weight(term.h.into()),
        };
        weight.max(0) as usize
    }
}

/// One scheme under examination, with the residuals found so far.
pub(super) struct OrderSearch<'a> {
    claimed: usize,
    /// The significant digits of the shortest rounded decimal, if there is one.
    digits: Option<usize>,
    obstruction: Option<&'a Obstruction>,
    table: Atoms,
    residual: Residual<'a>,
    perturbed: Vec<Residual<'a>>,
    residuals: FxHashMap<Truncation, Sum>,
}

impl<'a> OrderSearch<'a> {
    /// `perturbed` holds one scheme for each rounded decimal, with that decimal moved.
    pub(super) fn new(
        scheme: &'a Scheme,
        perturbed: &'a [Scheme],
        obstruction: Option<&'a Obstruction>,
    ) -> Self {
        let powers = HIGHEST_ORDER as usize + MOST_MISSING_POWERS + 2;
        let table = midpoint_table(scheme, powers);
        Self {
            claimed: scheme.order() as usize,
            digits: scheme.rounding.as_ref().map(Rounding::digits),
            obstruction,
            residual: Residual::new(scheme, &table),
            perturbed: perturbed.iter().map(|p| Residual::new(p, &table)).collect(),
            residuals: FxHashMap::default(),
            table,
        }
    }

    /// The true order. Weights go in pairs, since a symmetric scheme gets the even one for nothing.
    pub(super) fn order(&mut self, scaling: Scaling) -> u32 {
        if self.obstruction(scaling).is_some() {
            return 0;
        }
        for top in (2..=HIGHEST_ORDER as usize).step_by(2) {
            // Past the claim an error is expected, and one term proves it. Those with few
            // factors of V cost next to nothing.
            let probes = if top - 1 > self.claimed { 1..3 } else { 0..0 };
            for potentials in probes {
                if self.fails_at(top - 1, scaling, Truncation { top, potentials }) {
                    return top as u32 - 2;
                }
            }
            for weight in [top - 1, top] {
                if self.fails_at(weight, scaling, Truncation::through(top)) {
                    return weight as u32 - 1;
                }
            }
        }
        HIGHEST_ORDER
    }

    /// The leading terms of the local error of a scheme of this order. Terms that rounding
    /// explains are left out, unless there are no others.
    pub(super) fn error(&mut self, order: u32, scaling: Scaling) -> Operator {
        if let Some(Obstruction { atoms, terms, .. }) = self.obstruction(scaling) {
            return Operator::new(atoms, terms.clone());
        }
        let weight = order as usize + 1;
        let paired = Truncation::through(weight.next_multiple_of(2));
        let known = self.residuals.contains_key(&paired);
        let cut = if known {
            paired
        } else {
            Truncation::through(weight)
        };
        let terms = self.terms(weight, scaling, cut);
        let significant = self.beyond_rounding(&terms, cut);
        let shown = if significant.is_zero() {
            terms
        } else {
            significant
        };
        let error = Operator::new(&self.table, shown);
        match self.digits {
            Some(_) => error.rounded(SHOWN_DIGITS),
            None => error,
        }
    }

    fn obstruction(&self, scaling: Scaling) -> Option<&'a Obstruction> {
        (self.obstruction).filter(|found| {
            found.obstacle != Obstacle::Oversize || scaling == Scaling::Semiclassical
        })
    }

    /// Rounding excuses terms only up to the claim, so it never raises the order above it.
    fn fails_at(&mut self, weight: usize, scaling: Scaling, cut: Truncation) -> bool {
        let terms = self.terms(weight, scaling, cut);
        !terms.is_zero() && (weight > self.claimed || !self.beyond_rounding(&terms, cut).is_zero())
    }

    fn terms(&mut self, weight: usize, scaling: Scaling, cut: Truncation) -> Sum {
        let residual = self.residuals.entry(cut);
        let residual = residual.or_insert_with(|| self.residual.within(cut));
        residual.filtered(|term| scaling.weight(term) == weight)
    }

    /// The `terms` of a residual that exceed what all the rounded decimals together can move them.
    fn beyond_rounding(&mut self, terms: &Sum, cut: Truncation) -> Sum {
        let is_coarse = self.digits < Some(SAFETY_FROM_DIGITS);
        let safety = whole(if is_coarse { 1 } else { SAFETY });
        let mut unexplained: BTreeMap<&Monomial, Rational> = (terms.terms())
            .map(|(term, value)| (term, value.abs()))
            .collect();
        for batch in self.perturbed.chunks_mut(rayon::current_num_threads()) {
            if unexplained.is_empty() {
                break;
            }
            let moved: Vec<Sum> = batch.par_iter_mut().map(|p| p.within(cut)).collect();
            for residual in moved {
                for (term, change) in residual.minus(terms).terms() {
                    if let Some(rest) = unexplained.get_mut(term) {
                        *rest -= change.abs() * &safety;
                    }
                }
            }
            unexplained.retain(|_, rest| *rest > Rational::zero());
        }
        terms.filtered(|term| unexplained.contains_key(term))
    }
}
