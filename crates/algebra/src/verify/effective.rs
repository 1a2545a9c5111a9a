//! The order that a scheme reaches under processing.
//!
//! A run with a processor `e^X` applies `e^−X(t + h/2) · step · e^X(t − h/2)`, and the outer factors
//! of neighbouring steps cancel. To first order that adds `[T + U, X] − h ∂_t X` to the local error.
//! So each leading error of that form is removed in turn, with `X` a sum of commutators.

use super::algebra::Algebra;
use super::defects::Defects;
use super::fit::floats;
use super::normal::Normal;
use super::residual::{Truncation, exponents, residual};
use crate::terms::rational::{Rational, factorial, ratio, whole};
use crate::terms::span::Span;
use crate::terms::sum::Sum;

/// Processors are not sought for errors past this power of `h`.
const HIGHEST_POWER: usize = 10;
/// Decimals are trusted to at most this many digits here, less two that the elimination may lose.
const MOST_DIGITS: usize = 14;
/// An error that processing shrinks by less than this is not removed, however coarse the decimals.
const LEAST_GAIN: f64 = 1e3;

/// The effective order of a scheme of this `order` at fixed ε.
pub(super) fn effective_order(defects: &Defects, order: u32) -> u32 {
    let (algebra, mut processors, mut largest_error) = (&defects.algebra, Vec::new(), 0.0);
    let digits = defects
        .decimals()
        .and_then(|all| all.rounded().map(|n| all.digits_of(n)).max());
    let digits = digits
        .or(defects.scheme.digits)
        .map(|digits| digits.min(MOST_DIGITS));
    let largest = |sum: &Sum| {
        floats(sum)
            .values()
            .fold(0.0, |most, value| value.abs().max(most))
    };
    for power in order as usize + 1..=HIGHEST_POWER {
        // Most schemes are found out by their terms with few factors of V, at little cost.
        for potentials in [2, usize::MAX] {
            let cut = Truncation {
                top: power,
                potentials,
            };
            let error = processed_error(defects, &processors, cut);
            let (rest, processor) = removable(algebra, cut).reduce_complex(&error);
            largest_error = largest(&error).max(largest_error);
            let noise = digits.map_or(0.0, |digits| match 10f64.powi(2 - digits as i32) {
                noise if digits == MOST_DIGITS => noise,
                noise => noise.min(largest_error / LEAST_GAIN),
            });
            if !rest.is_zero() && largest(&rest) >= noise {
                return power as u32 - 1;
            }
            processors.extend((potentials == usize::MAX).then_some(Normal(processor)));
        }
    }
    order.max(HIGHEST_POWER as u32)
}

/// The error in `h^top`, between `processors` of which the first is the innermost.
fn processed_error(defects: &Defects, processors: &[Normal], cut: Truncation) -> Sum {
    let algebra = &defects.algebra;
    let mut stages = exponents(algebra, defects.scheme, cut);
    for processor in processors {
        let first = algebra.with_potentials(processor.clone(), cut.potentials);
        let derivatives = std::iter::successors(Some(first), |x| Some(algebra.time_derivative(x)));
        let derivatives: Vec<Normal> = derivatives.take(cut.top).collect();
        let at = |time: Rational, sign| {
            let weight = |n: usize| time.pow(n as i32) * whole(sign) / factorial(n);
            Normal::combine(derivatives.iter().enumerate().map(|(n, x)| (weight(n), x)))
        };
        stages.insert(0, at(ratio(-1, 2), 1));
        stages.push(at(ratio(1, 2), -1));
    }
    (residual(algebra, stages, cut).0).filtered(|term| term.h == cut.top as i16)
}

/// The errors in `h^top` that a processor removes, each with that processor.
fn removable(algebra: &Algebra, cut: Truncation) -> Span {
    let bracket =
        |x: &Normal, y: &Normal| algebra.with_potentials(algebra.commutator(x, y), cut.potentials);
    // Entry `n` is a basis of the commutators of size `hⁿ`.
    let mut bases: Vec<Vec<Normal>> = vec![Vec::new()];
    for n in 1..cut.top {
        let kinetic = (1, algebra.kinetic.clone());
        let letters = (1..=n)
            .map(|size| (size, algebra.potential(size - 1)))
            .chain([kinetic]);
        let (mut span, mut basis) = (Span::default(), Vec::new());
        for (size, letter) in letters {
            let longer = bases[n - size].iter().map(|x| bracket(&letter, x));
            let candidates = longer.chain((size == n).then(|| letter.clone()));
            basis.extend(candidates.filter(|x| span.insert(&x.0, &Sum::default())));
        }
        bases.push(basis);
    }
    let generator = Normal(algebra.kinetic.0.plus(&algebra.potential(0).0));
    let mut span = Span::default();
    for x in &bases[cut.top - 1] {
        span.insert(
            &algebra
                .time_derivative(x)
                .0
                .minus(&bracket(&generator, x).0),
            &x.0,
        );
    }
    span
}
