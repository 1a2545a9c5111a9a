//! The numbers of a layout file.

use num_traits::Zero;

use super::arithmetic::as_number;
use super::evaluator::{Evaluator, Scope};
use crate::derive::nodes;
use crate::scheme::Reading;
use crate::terms::rational::{Integer, Rational, digits, ratio, to_places, whole};

pub(super) const MOST_DIGITS: usize = 60;

/// Shorter decimals, such as 0.25, are taken to be exact.
const ROUNDED_FROM_PLACES: usize = 6;

/// A number, and how far rounding may have moved it.
#[derive(Clone, Default)]
pub(super) struct Rounded {
    pub(super) value: Rational,
    pub(super) slack: Rational,
}

/// A decimal, a fraction, or a formula such as `1/2 - sqrt(3)/6`.
pub(super) fn number(written: &str) -> Option<Rounded> {
    let plain = written.replace('−', "-").replace([' ', '_'], "");
    let fraction = || {
        let (numerator, denominator) = plain.split_once('/')?;
        let (numerator, denominator) = (decimal(numerator)?.value, decimal(denominator)?.value);
        (!denominator.is_zero()).then(|| Rounded {
            value: numerator / denominator,
            slack: Rational::zero(),
        })
    };
    (decimal(&plain).or_else(fraction)).or_else(|| formula(written))
}

fn decimal(written: &str) -> Option<Rounded> {
    let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((written, "0"));
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let places = fraction.len() as i64 - i64::from(exponent.parse::<i8>().ok()?);
    if mantissa.len().max(places.unsigned_abs() as usize) > MOST_DIGITS + 2
        || !fraction.bytes().all(|digit| digit.is_ascii_digit())
    {
        return None;
    }
    let digits: Integer = format!("{integer}{fraction}").parse().ok()?;
    let unit = ratio(1, 10).pow(places as i32);
    let rounded = places >= ROUNDED_FROM_PLACES as i64;
    Some(Rounded {
        slack: if rounded { unit.clone() } else { whole(0) },
        value: unit * digits,
    })
}

/// An irrational value is rounded as the nodes of the built-in layouts are.
fn formula(written: &str) -> Option<Rounded> {
    let mut reading = Reading::default();
    let value = Evaluator::new(written, &mut reading).formula(written, Scope::Scheme);
    let mut value = as_number(&value.ok()?)?;
    let decimals = &reading.decimals;
    let units = decimals
        .rounded()
        .map(|n| n.literal.unit(n.literal.significant));
    let is_rounded = |unit: &Rational| digits(unit.denom()) >= ROUNDED_FROM_PLACES;
    // Such a formula is most often `1 - 2 (b1 + b2)`.
    let mut slack = units.filter(is_rounded).sum::<Rational>() * whole(2);
    if decimals.has_irrational {
        value = to_places(&value, nodes::DIGITS);
        slack += ratio(1, 10).pow(nodes::DIGITS as i32);
    }
    (digits(value.numer()).max(digits(value.denom())) <= MOST_DIGITS)
        .then_some(Rounded { value, slack })
}
