//! Decimals that stand for rounded numbers, and the schemes that they could have meant.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use num_traits::Signed;
use rayon::prelude::*;

use crate::error::Error;
use crate::rational::{Integer, Rational, ratio, whole};
use crate::scheme::Scheme;

/// Decimals with fewer significant digits, such as 0.125, are exact.
pub(crate) const ROUNDED_FROM_DIGITS: usize = 4;

/// An unsigned number as it was written: `digits × 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal {
    digits: Integer,
    exponent: i32,
    /// The significant digits of a decimal, and 0 for a whole number.
    significant: usize,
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
    fn radius(&self, digits: Option<usize>) -> Rational {
        let unwritten = digits.map_or(0, |digits| digits as i32 - self.significant as i32);
        whole(10).pow(self.exponent - unwritten) * ratio(1, 2)
    }
}

/// Gives literals their values during one reading of a source, and notes the rounded ones.
#[derive(Default)]
pub(crate) struct Decimals {
    /// The significant digits to which the source says that its decimals are right.
    pub(crate) stated_digits: Option<usize>,
    shifts: BTreeMap<Literal, Rational>,
    seen: BTreeSet<Literal>,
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

pub(crate) type Reader = fn(&str, &mut Decimals) -> Result<Scheme, Error>;

/// The source of a scheme with rounded decimals, kept so that it can be read with other values.
#[derive(Clone)]
pub(crate) struct Rounding {
    source: Arc<str>,
    reader: Reader,
    literals: Vec<Literal>,
    stated_digits: Option<usize>,
}

impl Rounding {
    /// Reads a scheme, and attaches its rounding if it has any.
    pub(crate) fn read(source: &str, reader: Reader) -> Result<Scheme, Error> {
        let mut decimals = Decimals::default();
        let mut scheme = reader(source, &mut decimals)?;
        if decimals.stated_digits.is_some() || !decimals.seen.is_empty() {
            scheme.rounding = Some(Self {
                source: source.into(),
                reader,
                literals: decimals.seen.into_iter().collect(),
                stated_digits: decimals.stated_digits,
            });
        }
        Ok(scheme)
    }

    /// The significant digits to which every decimal is right.
    pub(crate) fn digits(&self) -> usize {
        let shortest = self
            .literals
            .iter()
            .map(|literal| literal.significant)
            .min();
        self.stated_digits.or(shortest).unwrap_or_default()
    }

    /// The scheme with every `stride`-th literal from `first` moved by its radius.
    fn moved(&self, first: usize, stride: usize) -> Result<Scheme, Error> {
        let group = self.literals.iter().enumerate().skip(first).step_by(stride);
        let shifts = group.map(|(index, literal)| {
            let radius = literal.radius(self.stated_digits);
            let upwards = index == first || coin(index);
            (literal.clone(), if upwards { radius } else { -radius })
        });
        let mut decimals = Decimals {
            shifts: shifts.collect(),
            ..Decimals::default()
        };
        (self.reader)(&self.source, &mut decimals)
    }
}

/// Two spellings of one scheme are equal when they are right to the same digits.
impl PartialEq for Rounding {
    fn eq(&self, other: &Self) -> bool {
        self.digits() == other.digits()
    }
}

impl Eq for Rounding {}

impl fmt::Debug for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Rounding({} digits)", self.digits())
    }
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

/// A fixed pseudo-random bit, from the mixing step of SplitMix64.
fn coin(index: usize) -> bool {
    let z = (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb) >> 63 == 1
}

impl Scheme {
    /// For each distinct rounded decimal in the source, the scheme with that decimal moved by half
    /// a unit in its last place. An exact scheme has none.
    ///
    /// Each has its stages in the same positions, and its own table of atoms.
    #[cfg(test)]
    pub(crate) fn perturbed(&self) -> Vec<Self> {
        self.perturbed_at_most(usize::MAX)
    }

    /// At most `count` perturbed schemes. Where there are more decimals than that, several move at
    /// once, under fixed pseudo-random signs.
    pub(crate) fn perturbed_at_most(&self, count: usize) -> Vec<Self> {
        let Some(rounding) = &self.rounding else {
            return Vec::new();
        };
        let groups = rounding.literals.len().min(count);
        // A move that crosses a limit, or that revives a stage that had cancelled, says nothing
        // about this scheme.
        (0..groups)
            .into_par_iter()
            .filter_map(|group| rounding.moved(group, groups).ok())
            .filter(|moved| moved.stages.len() == self.stages.len())
            .collect()
    }
}
