//! Exact numbers, and the classical sequences that the series need.

use dashu_int::ops::BitTest;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

/// An integer of any size. Up to 128 bits it lives inline and costs no allocation.
pub type Integer = dashu_int::IBig;

/// An exact coefficient.
pub type Rational = Ratio<Integer>;

pub(crate) fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

pub(crate) fn whole(value: impl Into<Integer>) -> Rational {
    Rational::from_integer(value.into())
}

pub(crate) fn factorial(n: usize) -> Integer {
    (1..=n).map(Integer::from).product()
}

pub(crate) fn binomial(n: usize, k: usize) -> Integer {
    if k > n {
        return Integer::zero();
    }
    (0..k.min(n - k)).fold(Integer::one(), |value, j| value * (n - j) / (j + 1))
}

/// The Bernoulli numbers `B_0 … B_n`, with `B_1 = −1/2`.
pub(crate) fn bernoulli_numbers(n: usize) -> Vec<Rational> {
    let mut numbers = vec![Rational::one()];
    for m in 1..=n {
        let sum: Rational = (0..m).map(|j| &numbers[j] * binomial(m + 1, j)).sum();
        numbers.push(-sum / Integer::from(m + 1));
    }
    numbers
}

/// `value` to this many significant `digits`, unless its numerator has no more than that.
pub(crate) fn to_digits(value: Rational, digits: usize) -> Rational {
    let limit = whole(10).pow(digits as i32);
    if whole(value.numer().clone()).abs() < limit {
        return value;
    }
    let length = |number: &Integer| number.abs().to_string().len() as i32;
    let mut scale = whole(10).pow(digits as i32 + length(value.denom()) - length(value.numer()));
    if value.abs() * &scale >= limit {
        scale /= whole(10);
    }
    (value * &scale).round() / scale
}

/// At least the number of digits of `number`, less one.
pub(crate) fn digits(number: &Integer) -> usize {
    number.bit_len() * 30_103 / 100_000
}

/// The ways to share at most `items` among `places`, or `usize::MAX` if that is too many to count.
pub(crate) fn shares(items: usize, places: usize) -> usize {
    let step = |ways: usize, place| Some(ways.checked_mul(items + place)? / place);
    (1..=places).try_fold(1, step).unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bernoulli_numbers_match_the_tables() {
        let numbers = bernoulli_numbers(20);
        assert_eq!(numbers[1], ratio(-1, 2));
        assert_eq!(numbers[12], ratio(-691, 2730));
        assert_eq!(numbers[19], ratio(0, 1));
        assert_eq!(numbers[20], ratio(-174_611, 330));
    }

    #[test]
    fn integers_do_not_overflow() {
        assert_eq!(
            binomial(200, 100).to_string(),
            "90548514656103281165404177077484163874504589675413336841320"
        );
    }
}
