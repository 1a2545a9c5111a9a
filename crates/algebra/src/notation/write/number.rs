//! Writes coefficients as fractions or decimals.

use num_traits::Signed;

use crate::scheme::decimals::ROUNDED_FROM_DIGITS;
use crate::scheme::residue::SHOWN_DIGITS;
use crate::terms::rational::{Integer, Rational, digits, to_f64};

/// LaTeX shows a longer fraction as a decimal.
const LONGEST_FRACTION: usize = 12;
/// A longer decimal is no easier to read than its fraction.
const MOST_PLACES: usize = 200;

/// A number that reads back exactly. In a `rounded` scheme it is a decimal, or a decimal over a
/// whole number, wherever that has enough digits to be read as rounded again.
pub(super) fn exact(value: &Rational, rounded: bool) -> String {
    let decimal = rounded.then(|| decimal_over_whole(value)).flatten();
    decimal.unwrap_or_else(|| value.to_string())
}

/// A positive number that has an end as a decimal.
pub(super) fn decimal(value: &Rational) -> String {
    let scaled = |places| value * Integer::from(10).pow(places);
    match (1..=MOST_PLACES).find(|&places| scaled(places).is_integer()) {
        Some(places) => with_point(&scaled(places).to_string(), places),
        None => value.to_string(),
    }
}

/// A short fraction, or else six digits and a power of ten.
pub(super) fn scientific(value: &Rational) -> String {
    match is_long(value) {
        true => format!("{:.5e}", to_f64(value)),
        false => value.to_string(),
    }
}

fn decimal_over_whole(value: &Rational) -> Option<String> {
    let mut rest = value.denom().clone();
    let [twos, fives] = [2, 5].map(|prime| {
        let (prime, mut count) = (Integer::from(prime), 0);
        while count <= MOST_PLACES && (&rest % &prime).is_zero() {
            rest /= &prime;
            count += 1;
        }
        count
    });
    let places = twos.max(fives);
    let scaled = value.numer().abs() * Integer::from(10).pow(places) * &rest / value.denom();
    let figures = scaled.to_string();
    // Fractions such as 1/32 end too, but did not come from decimals.
    let is_simple = fives < 2 || !rest.is_one() && digits(value.numer()) < 2;
    let is_short = figures.len() < ROUNDED_FROM_DIGITS && (fives < 6 || !rest.is_one());
    if is_simple || is_short || places > MOST_PLACES {
        return None;
    }
    let sign = if value.is_negative() { "-" } else { "" };
    let decimal = format!("{sign}{}", with_point(&figures, places));
    Some(if rest.is_one() {
        decimal
    } else {
        format!("{decimal}/{rest}")
    })
}

/// `figures × 10^−places`.
fn with_point(figures: &str, places: usize) -> String {
    let padded = format!("{figures:0>width$}", width = places + 1);
    let (integer, fraction) = padded.split_at(padded.len() - places);
    format!("{integer}.{fraction}")
}

/// Whether LaTeX shows `value` as a decimal.
pub(super) fn is_long(value: &Rational) -> bool {
    let limit = Integer::from(10).pow(LONGEST_FRACTION);
    value.numer().abs() >= limit || *value.denom() >= limit
}

pub(super) fn latex(value: &Rational) -> String {
    let sign = if value.is_negative() { "-" } else { "" };
    let (numerator, denominator) = (value.numer().abs(), value.denom());
    if is_long(value) {
        format!("{sign}{}", latex_decimal(&numerator, denominator))
    } else if denominator.is_one() {
        format!("{sign}{numerator}")
    } else {
        format!(r"{sign}\tfrac{{{numerator}}}{{{denominator}}}")
    }
}

fn latex_decimal(numerator: &Integer, denominator: &Integer) -> String {
    // Divide to a few more digits than are shown, then round those away.
    let ten = |power: usize| Integer::from(10).pow(power);
    let places = (SHOWN_DIGITS + 3 + digits(denominator)).saturating_sub(digits(numerator));
    let quotient = numerator * ten(places) / denominator;
    let spare = quotient.to_string().len() - SHOWN_DIGITS;
    let figures = (quotient + ten(spare - 1) * 5u8).to_string();
    let exponent = figures.len() as isize - 1 - places as isize;
    let figures = figures[..SHOWN_DIGITS].trim_end_matches('0');
    let times_ten_to = |exponent: isize| match (figures.len() as isize - 1 - exponent).try_into() {
        Ok(places @ 1..) => with_point(figures, places),
        _ => format!("{figures:0<width$}", width = exponent as usize + 1),
    };
    match exponent {
        -3..=5 => times_ten_to(exponent),
        _ => format!(r"{}{{\times}}10^{{{exponent}}}", times_ten_to(0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::rational::ratio;

    #[test]
    fn a_rounded_scheme_keeps_its_decimals() {
        assert_eq!(exact(&ratio(-617, 5000), true), "-0.1234");
        assert_eq!(exact(&ratio(617, 15_000), true), "0.1234/3");
        assert_eq!(exact(&ratio(617, 5000), false), "617/5000");
        assert_eq!(exact(&ratio(1, 24), true), "1/24");
    }

    #[test]
    fn latex_rounds_long_fractions() {
        let long = 3_000_000_000_000_001;
        assert_eq!(latex(&ratio(-7, 120)), r"-\tfrac{7}{120}");
        assert_eq!(latex(&ratio(2 * long / 3, long)), "0.6666666666666664");
        assert_eq!(latex(&ratio(2, long)), r"6.666666666666664{\times}10^{-16}");
        assert_eq!(latex(&ratio(1000 * long - 1, 1000 * long)), "1");
        assert_eq!(latex(&ratio(200 * long + 1, long)), "200");
        assert_eq!(latex(&ratio(long, 80_000_000_000_000)), "37.50000000000001");
        assert_eq!(latex(&ratio(long, 1)), r"3.000000000000001{\times}10^{15}");
    }
}
