//! Numbers as they were written, and which of them are rounded.

use std::collections::{BTreeMap, BTreeSet};

use crate::terms::rational::{Integer, Rational, ratio, whole};

/// Decimals with fewer significant digits, such as 0.125, are exact.
pub(crate) const ROUNDED_FROM_DIGITS: usize = 4;

/// An unsigned number as it was written: `digits × 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal {
    digits: Integer,
    exponent: i32,
    /// The significant digits of a decimal, and 0 for a whole number.
    pub(super) significant: usize,
}

impl Literal {
    pub(crate) fn new(digits: &str, exponent: i32, is_decimal: bool) -> Self {
        let significant = digits.trim_start_matches('0').len();
        Self {
            digits: digits.parse().expect("a literal is made of ASCII digits"),
            exponent,
            significant: if is_decimal { significant } else { 0 },
        }
    }

    /// Half a unit in the last place, which is the last written unless `digits` is stated.
    pub(super) fn radius(&self, digits: Option<usize>) -> Rational {
        let unwritten = digits.map_or(0, |digits| digits as i32 - self.significant as i32);
        whole(10).pow(self.exponent - unwritten) * ratio(1, 2)
    }
}

/// Gives literals their values during one reading of a source, and notes the rounded ones.
#[derive(Default)]
pub(crate) struct Decimals {
    /// The significant digits to which the source says that its decimals are right.
    pub(crate) stated_digits: Option<usize>,
    pub(super) shifts: BTreeMap<Literal, Rational>,
    pub(super) seen: BTreeSet<Literal>,
}

impl Decimals {
    pub(crate) fn value(&mut self, literal: &Literal) -> Rational {
        let value = match literal.exponent {
            0 => whole(literal.digits.clone()),
            exponent => whole(10).pow(exponent) * &literal.digits,
        };
        if literal.significant < ROUNDED_FROM_DIGITS {
            return value;
        }
        self.seen.insert(literal.clone());
        match self.shifts.get(literal) {
            Some(shift) => value + shift,
            None => value,
        }
    }
}
