//! Finds the one number whose change would give a scheme the order that it claims.

use std::ops::Range;

use num_traits::Signed;

use super::defects::{Defects, Scaling};
use super::fit::{Fit, TOLERANCE, Variable, size};
use super::rounding::{MOST_VARIABLES, Rounding};
use crate::scheme::decimals::{Number, Shifts};
use crate::terms::rational::{Rational, fraction_near, to_digits, to_f64, whole};
use crate::terms::sum::Sum;
use crate::{parallel, sorting};

/// Each number costs several verifications, so larger schemes are not searched.
const MOST_TERMS: usize = 500;
const HIGHEST_CLAIM: u32 = 10;
/// The most digits of a suggestion.
const DIGITS: usize = 15;

/// A number of the source, and the value that would do.
#[derive(Clone, Debug)]
pub(crate) struct Misprint {
    /// The bytes where it first stands. They leave out any sign before it, and so does the value.
    pub(crate) place: Range<usize>,
    pub(crate) value: Rational,
    pub(crate) is_decimal: bool,
}

/// The numbers that each explain why the scheme has only this `order`. Rounded decimals are
/// suspected first, and whole numbers and short decimals only if `exact_too`.
pub(super) fn misprints(
    defects: &Defects,
    scaling: Scaling,
    order: u32,
    exact_too: bool,
) -> Vec<Misprint> {
    let (scheme, rounding) = (defects.scheme, Rounding::new(defects, scaling));
    let is_small = scheme.stages.iter().map(Sum::len).sum::<usize>() <= MOST_TERMS;
    let Some(decimals) = defects
        .decimals()
        .filter(|_| is_small && scheme.order() <= HIGHEST_CLAIM)
    else {
        return Vec::new();
    };
    let among = |is_rounded: bool| -> Vec<Misprint> {
        let mut numbers: Vec<_> = decimals.seen.iter().collect();
        numbers.retain(|(number, _)| number.literal.is_rounded() == is_rounded);
        sorting::sort_by_key(&mut numbers, |(_, place)| place.start);
        if numbers.len() > MOST_VARIABLES || rounding.numbers().count() > MOST_VARIABLES {
            return Vec::new();
        }
        let misprint = |&(number, place): &(&Number, &Range<usize>)| {
            let value = corrected(
                &rounding,
                number,
                order as usize + 1,
                scheme.order() as usize,
            )?;
            let near = fraction_near(&value, &(value.abs() * whole(10).pow(-13)), 5);
            let fraction = near.filter(|_| !is_rounded);
            let digits = if is_rounded {
                decimals.digits_of(number).min(DIGITS)
            } else {
                DIGITS
            };
            Some(Misprint {
                place: place.clone(),
                is_decimal: fraction.is_none(),
                value: fraction.unwrap_or_else(|| to_digits(value, digits)),
            })
        };
        parallel::map(&numbers, misprint)
            .into_iter()
            .flatten()
            .collect()
    };
    match among(true) {
        none if none.is_empty() && exact_too => among(false),
        found => found,
    }
}

/// The value of `number` with which the defects from the weight `failed` through `claimed` vanish.
fn corrected<'a>(
    rounding: &Rounding<'a>,
    number: &'a Number,
    failed: usize,
    claimed: usize,
) -> Option<Rational> {
    let written = number.literal.value();
    let suspect = Variable {
        number,
        radius: 100.0 * size(number).max(1.0),
    };
    let shift = |shifts: &Shifts| shifts.get(number).cloned().unwrap_or_default();
    let from = |start: Rational| {
        let mut shifts = sorting::map_of([(number.clone(), start)]);
        for weight in (failed..=claimed).filter(|w| *w == claimed || w % 2 == 0) {
            let mut fit = rounding.fit(weight);
            fit.variables.retain(|other| other.number != number);
            // Alone first, so that the others do not drift and blur its last digits.
            let others = std::mem::replace(&mut fit.variables, vec![suspect]);
            let start = sorting::map_of([(number.clone(), shift(&shifts))]);
            let (alone, _) = fit.descend(start, TOLERANCE / 1000.0)?;
            let variables = others.into_iter().chain([suspect]).collect();
            let (together, defect) = Fit { variables, ..fit }.descend(alone.clone(), TOLERANCE)?;
            let drift = to_f64(&(shift(&together) - shift(&alone))).abs();
            shifts =
                (defect <= TOLERANCE).then_some(if drift < 1e-10 { alone } else { together })?;
        }
        Some(&written + shift(&shifts))
    };
    // A lost sign is too far from the right value for Newton's method.
    from(whole(0)).or_else(|| from(&written * whole(-2)))
}
