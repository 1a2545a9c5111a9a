//! Which defects the rounding of a scheme's decimals accounts for.
//!
//! Defects are excused if one change of the decimals, within their last places, removes them all.
//! A longer decimal than 12 digits is trusted only that far, since tables often print noise.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::defects::{Defects, Scaling};
use super::fit::{Fit, Floats, TOLERANCE, Variable, floats, size};
use crate::scheme::decimals::{Number, Shifts};
use crate::sorting;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, to_f64, whole};
use crate::terms::sum::Sum;

/// Conditions that hold to this many digits hold.
const TRUSTED_DIGITS: usize = 12;
/// A decimal this long may be off by two units in its last place, as one printed from a double can
/// be. A shorter one gets one unit, which allows for digits that were cut off rather than rounded.
const TWO_UNITS_FROM_DIGITS: usize = 6;
/// Each variable costs as much as the scheme itself, so further decimals only move all together.
pub(super) const MOST_VARIABLES: usize = 64;
/// How often all the decimals are moved together, under other signs.
const TRIALS: usize = 4;

/// How far the defects were excused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Accuracy {
    /// The conditions hold to this many digits, though more are printed.
    Digits(usize),
    AsStated,
}

/// The decimals of a scheme that may move, each with the digits to which it is right.
#[derive(Clone)]
pub(super) struct Rounding<'a> {
    defects: &'a Defects<'a>,
    scaling: Scaling,
    /// The shortest first.
    decimals: Vec<(&'a Number, usize)>,
}

fn radius(number: &Number, digits: usize) -> Rational {
    number.literal.unit(digits) * whole(1 + u8::from(digits >= TWO_UNITS_FROM_DIGITS))
}

impl<'a> Rounding<'a> {
    pub(super) fn new(defects: &'a Defects<'a>, scaling: Scaling) -> Self {
        let all = defects.decimals().into_iter();
        let mut decimals: Vec<_> = all
            .flat_map(|d| d.rounded().map(|n| (n, d.digits_of(n))))
            .collect();
        sorting::sort_by_key(&mut decimals, |(_, digits)| *digits);
        Self {
            defects,
            scaling,
            decimals,
        }
    }

    /// The same with the short decimals held fixed, if there are long ones too. A short decimal in
    /// such a table is most often a parameter that its author chose.
    pub(super) fn long_only(&self) -> Option<Self> {
        let short = self
            .decimals
            .partition_point(|(_, digits)| *digits < TRUSTED_DIGITS);
        (1..self.decimals.len()).contains(&short).then(|| Self {
            decimals: self.decimals[short..].to_vec(),
            ..*self
        })
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = (&'a Number, usize)> {
        self.decimals.iter().copied()
    }

    /// How far rounding accounts for the defects through `weight`, if it does.
    pub(super) fn excuses(&self, weight: usize) -> Option<Accuracy> {
        let &(_, shortest) = self.decimals.first()?;
        let residual = self.defects.through(weight, self.scaling, &Shifts::new())?;
        // With long decimals the conditions then hold to 12 digits, and no search is needed.
        if shortest > TRUSTED_DIGITS && self.beyond(&residual, weight).is_zero() {
            return Some(Accuracy::AsStated);
        }
        let fit = self.fit(weight);
        let (_, defect) = fit.descend(Shifts::new(), TOLERANCE)?;
        (defect <= TOLERANCE).then(|| self.accuracy(&fit, &floats(&residual)))
    }

    /// The `terms`, of at most this `weight`, that are larger than rounding makes them.
    pub(super) fn beyond(&self, terms: &Sum, weight: usize) -> Sum {
        let (mut beyond, mut rest) = (terms.clone(), floats(terms));
        for trial in (0..TRIALS).filter(|_| !self.decimals.is_empty()) {
            if rest.is_empty() {
                break;
            }
            let change = self.change(&self.decimals, trial, weight, usize::MAX);
            let by_weight = self.largest_by_weight(&change);
            rest.retain(|term, value| {
                // Among thousands of terms, some hardly move by chance.
                let bound = match self.decimals.len() > MOST_VARIABLES {
                    true => by_weight.get(&self.scaling.weight(term)),
                    false => change.get(term),
                };
                value.abs() > bound.map_or(0.0, |bound| bound.abs())
            });
            beyond = beyond.filtered(|term| rest.contains_key(term));
        }
        beyond
    }

    /// The search for a change of the decimals that removes the defects through `weight`.
    pub(super) fn fit(&self, weight: usize) -> Fit<'a> {
        let count = match self.decimals.len() {
            count @ ..=MOST_VARIABLES => count,
            _ => self.decimals[..MOST_VARIABLES]
                .partition_point(|(_, digits)| *digits < TRUSTED_DIGITS),
        };
        let (own, others) = self.decimals.split_at(count);
        let variable = |&(number, digits): &(&'a Number, usize)| Variable {
            number,
            radius: to_f64(&radius(number, digits).max(number.literal.unit(TRUSTED_DIGITS))),
        };
        let trials = (0..TRIALS).filter(|_| !others.is_empty());
        let changes: Vec<_> = trials
            .map(|trial| self.change(others, trial, weight, TRUSTED_DIGITS))
            .collect();
        Fit {
            defects: self.defects,
            scaling: self.scaling,
            weight,
            variables: own.iter().map(variable).collect(),
            slack: self.largest_by_weight(changes.iter().flatten()),
        }
    }

    /// The most digits in which the decimals can be wrong by enough to make each defect.
    fn accuracy(&self, fit: &Fit, residual: &Floats) -> Accuracy {
        let (slopes, longest) = (
            fit.slopes(&Shifts::new()),
            self.decimals[self.decimals.len() - 1].1,
        );
        let holds_to = |most: usize| {
            let mut bounds = FxHashMap::<&Monomial, f64>::default();
            for (slopes, &(number, digits)) in slopes.iter().flatten().zip(&self.decimals) {
                let radius = to_f64(&radius(number, digits.min(most))) / size(number);
                for (term, slope) in slopes {
                    *bounds.entry(term).or_default() += radius * slope.abs();
                }
            }
            (residual.iter()).all(|(term, value)| bounds.get(term) >= Some(&value.abs()))
        };
        match (TRUSTED_DIGITS..=longest).rfind(|&most| holds_to(most)) {
            _ if longest <= TRUSTED_DIGITS => Accuracy::AsStated,
            Some(digits) if digits == longest => Accuracy::AsStated,
            digits => Accuracy::Digits(digits.unwrap_or(TRUSTED_DIGITS)),
        }
    }

    /// What the defects change by when all of `decimals` move as far as they may, under fixed
    /// pseudo-random signs. None counts as right to more than `most` digits.
    fn change(
        &self,
        decimals: &[(&Number, usize)],
        trial: usize,
        weight: usize,
        most: usize,
    ) -> Floats {
        let shift = |(index, &(number, digits)): (usize, &(&Number, usize))| {
            let radius = radius(number, digits.min(most));
            (
                number.clone(),
                if coin(TRIALS * index + trial) {
                    radius
                } else {
                    -radius
                },
            )
        };
        let through = |shifts| self.defects.through(weight, self.scaling, &shifts);
        let both = through(sorting::map_of(decimals.iter().enumerate().map(shift)))
            .zip(through(Shifts::new()));
        both.map(|(moved, own)| floats(&moved.minus(&own)))
            .unwrap_or_default()
    }

    fn largest_by_weight<'t>(
        &self,
        terms: impl IntoIterator<Item = (&'t Monomial, &'t f64)>,
    ) -> BTreeMap<usize, f64> {
        let mut largest = BTreeMap::<usize, f64>::new();
        for (term, value) in terms {
            let entry = largest.entry(self.scaling.weight(term)).or_default();
            *entry = entry.max(value.abs());
        }
        largest
    }
}

/// A fixed pseudo-random bit, from the mixing step of SplitMix64.
fn coin(index: usize) -> bool {
    let z = (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 63 == 1
}
