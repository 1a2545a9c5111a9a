//! Looks for one change of a scheme's numbers that removes all its defects at once.
//!
//! This is the Levenberg–Marquardt method. Residuals are exact, and only the steps are floats.

use std::collections::BTreeMap;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::defects::{Defects, Scaling};
use super::least_squares;
use crate::scheme::decimals::{Number, Shifts};
use crate::terms::monomial::Monomial;
use crate::terms::rational::{Rational, from_f64, to_digits, to_f64, whole};
use crate::terms::sum::Sum;
use crate::{parallel, sorting};

/// A defect is gone once it is this small, against what doubling every number would do to it.
pub(super) const TOLERANCE: f64 = 1e-14;
/// A number that may move further than this, relative to its size, changes the slopes as it does.
const FAR: f64 = 1e-10;
/// Newton's method does much better than this near a solution.
const SLOWEST_PROGRESS: f64 = 0.8;
const MOST_ITERATIONS: usize = 25;

/// A number that may move, and how far.
#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    pub(super) number: &'a Number,
    pub(super) radius: f64,
}

/// The defects through one weight, as a function of some numbers.
pub(super) struct Fit<'a> {
    pub(super) defects: &'a Defects<'a>,
    pub(super) scaling: Scaling,
    pub(super) weight: usize,
    pub(super) variables: Vec<Variable<'a>>,
    /// For each weight, the size of defect that numbers other than the variables account for.
    pub(super) slack: BTreeMap<usize, f64>,
}

pub(super) type Floats = BTreeMap<Monomial, f64>;

pub(super) fn floats(sum: &Sum) -> Floats {
    let float = |numerator: &_| {
        to_f64(&Rational::new_raw(
            Clone::clone(numerator),
            sum.denominator().clone(),
        ))
    };
    (sum.numerators().iter())
        .map(|(term, n)| (term.clone(), float(n)))
        .collect()
}

/// The unit in which a number's changes are measured.
pub(super) fn size(number: &Number) -> f64 {
    Some(to_f64(&number.literal.value()))
        .filter(|size| size.is_normal())
        .unwrap_or(1.0)
}

impl Fit<'_> {
    fn residual(&self, shifts: &Shifts) -> Option<Sum> {
        self.defects.through(self.weight, self.scaling, shifts)
    }

    /// The derivative of the defects by each variable, in units of its [`size`].
    pub(super) fn slopes(&self, shifts: &Shifts) -> Option<Vec<Floats>> {
        let unshifted = Shifts::new();
        let slope = |&Variable { number, radius }: &Variable| {
            // Those at the scheme as it stands are good enough for small moves, and already known.
            let at = if radius > FAR * size(number) {
                shifts
            } else {
                &unshifted
            };
            let step = whole(10).pow(size(number).log10().floor() as i32 - 16);
            let mut moved = at.clone();
            *moved.entry(number.clone()).or_default() += &step;
            let change = self.residual(&moved)?.minus(&self.residual(at)?);
            Some(floats(&change.scaled(from_f64(size(number)) / step)))
        };
        self.residual(shifts)?;
        parallel::map(&self.variables, slope).into_iter().collect()
    }

    /// For each weight, the defect that counts as 1.
    fn scales(&self, slopes: &[Floats]) -> BTreeMap<usize, f64> {
        let mut totals = FxHashMap::<&Monomial, f64>::default();
        for (term, slope) in slopes.iter().flatten() {
            *totals.entry(term).or_default() += slope.abs();
        }
        let mut scales = sorting::map_of(self.slack.iter().map(|(w, s)| (*w, s / TOLERANCE)));
        for (term, total) in totals {
            let scale = scales.entry(self.scaling.weight(term)).or_default();
            *scale = scale.max(total);
        }
        scales
    }

    /// Improves `shifts` until the largest defect is below `goal`, or stops falling. Returns the
    /// best shifts, and that defect.
    pub(super) fn descend(&self, mut shifts: Shifts, goal: f64) -> Option<(Shifts, f64)> {
        let mut slopes = self.slopes(&shifts)?;
        let scales = self.scales(&slopes);
        // A defect that no variable moves has no scale, and is infinitely large.
        let scaled = |all: &Floats, term: &Monomial| match all.get(term) {
            Some(value) => value / scales.get(&self.scaling.weight(term)).unwrap_or(&0.0),
            None => 0.0,
        };
        let largest = |all: &Floats| all.keys().map(|t| scaled(all, t).abs()).fold(0.0, f64::max);
        let length = |all: &Floats| all.keys().map(|t| scaled(all, t)).fold(0.0, f64::hypot);

        let mut residual = floats(&self.residual(&shifts)?);
        for _ in 0..MOST_ITERATIONS {
            if largest(&residual) <= goal || !length(&residual).is_finite() {
                break;
            }
            let mut terms = sorting::distinct(slopes.iter().flat_map(Floats::keys).collect());
            terms.retain(|term| scales.contains_key(&self.scaling.weight(term)));
            let vector = |all: &Floats| terms.iter().map(|term| -scaled(all, term)).collect();
            let columns: Vec<Vec<f64>> = slopes.iter().map(vector).collect();
            let damping = (0.01 * length(&residual)).clamp(1e-12, 0.1);
            let step =
                least_squares::bounded(&columns, &vector(&residual), &self.room(&shifts), damping);

            let trial = self.stepped(&shifts, &step)?;
            let next = floats(&self.residual(&trial)?);
            let progress = length(&next) / length(&residual);
            if progress < 1.0 {
                (shifts, residual) = (trial, next);
            }
            if progress > SLOWEST_PROGRESS || largest(&residual) <= goal {
                break;
            }
            slopes = self.slopes(&shifts)?;
        }
        Some((shifts, largest(&residual)))
    }

    /// How far each variable can still go against its step, in units of its size.
    fn room(&self, shifts: &Shifts) -> Vec<[f64; 2]> {
        let room = |&Variable { number, radius }: &Variable| {
            let shift = shifts.get(number).map_or(0.0, to_f64);
            [(shift - radius).min(0.0), (shift + radius).max(0.0)].map(|end| end / size(number))
        };
        self.variables.iter().map(room).collect()
    }

    /// Takes `step` off the shifts.
    fn stepped(&self, shifts: &Shifts, step: &[f64]) -> Option<Shifts> {
        let mut shifts = shifts.clone();
        for (Variable { number, .. }, step) in self.variables.iter().zip(step) {
            let step = Some(step * size(number)).filter(|step| step.is_finite())?;
            // Short decimals keep the exact arithmetic quick.
            let step = from_f64(step);
            let places = 20 - size(number).log10().floor() as i32;
            let step =
                (to_digits(step, 10) * whole(10).pow(places)).round() / whole(10).pow(places);
            *shifts.entry((*number).clone()).or_default() -= step;
        }
        shifts.retain(|_, shift| !shift.is_zero());
        Some(shifts)
    }
}
