//! Numbers as they were written, and which of them are rounded.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::terms::rational::{Integer, Rational, whole};

/// Decimals with fewer significant digits, such as 0.125, are exact.
pub(crate) const ROUNDED_FROM_DIGITS: usize = 4;

/// Coefficients that come from roots and other irrational numbers are kept to this many places.
pub(crate) const IRRATIONAL_PLACES: usize = 40;

/// Exact numbers are noted only as possible misprints, which are not sought in a long source.
const MOST_EXACT_NUMBERS: usize = 100;

/// An unsigned number as it was written: `digits × 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    digits: Integer,
    exponent: i32,
    /// The significant digits of a decimal, and 0 for a whole number.
    pub(crate) significant: usize,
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

    pub(crate) fn value(&self) -> Rational {
        match self.exponent {
            0 => whole(self.digits.clone()),
            exponent => whole(10).pow(exponent) * &self.digits,
        }
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.significant >= ROUNDED_FROM_DIGITS
    }

    /// A unit in the place of this significant digit of a decimal.
    pub(crate) fn unit(&self, digit: usize) -> Rational {
        whole(10).pow(self.exponent + self.significant as i32 - digit as i32)
    }
}

/// A number of a source that can change on its own. A rounded decimal is the same number wherever
/// its digits appear, and any other is known by its place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Number {
    pub(crate) literal: Literal,
    offset: Option<usize>,
}

/// What to add to some of the numbers of a source.
pub(crate) type Shifts = BTreeMap<Number, Rational>;

/// Gives literals their values during one reading of a source, and notes them.
#[derive(Clone, Default)]
pub(crate) struct Decimals {
    pub(crate) shifts: Shifts,
    /// Each number, with the bytes where it first stands.
    pub(crate) seen: BTreeMap<Number, Range<usize>>,
    /// The significant digits to which the source says that its decimals are right.
    pub(crate) stated_digits: Option<usize>,
    /// Whether a root or another function had a value that is not a fraction.
    pub(crate) has_irrational: bool,
}

impl Decimals {
    pub(crate) fn value(&mut self, literal: &Literal, place: Range<usize>) -> Rational {
        let number = Number {
            literal: literal.clone(),
            offset: (!literal.is_rounded()).then_some(place.start),
        };
        let value = match self.shifts.get(&number) {
            Some(shift) => literal.value() + shift,
            None => literal.value(),
        };
        if literal.is_rounded() || self.seen.len() < MOST_EXACT_NUMBERS {
            self.seen.entry(number).or_insert(place);
        }
        value
    }

    pub(crate) fn rounded(&self) -> impl Iterator<Item = &Number> {
        (self.seen.keys()).filter(|number| number.literal.is_rounded())
    }

    /// The significant digits to which a rounded decimal is right.
    pub(crate) fn digits_of(&self, number: &Number) -> usize {
        self.stated_digits.unwrap_or(number.literal.significant)
    }

    /// The significant digits to which every number is right, unless all are exact.
    pub(crate) fn digits(&self) -> Option<usize> {
        let written = self.rounded().map(|number| number.literal.significant);
        // Small coefficients have fewer significant digits than places.
        let computed = self.has_irrational.then_some(IRRATIONAL_PLACES - 8);
        self.stated_digits.or(written.chain(computed).min())
    }
}
