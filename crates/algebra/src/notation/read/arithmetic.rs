//! Operations on sums that refuse to outgrow the limits.
//!
//! Each operation is priced before it runs, so that a short formula which would expand without
//! end is refused at once. The allowance grows with the source, so a long formula written out in
//! full always fits.

use std::ops::Range;

use dashu_int::ops::BitTest;
use num_integer::Integer as _;
use num_traits::One;

use super::family::Family;
use super::limits;
use crate::lie::weyl;
use crate::terms::contraction::End;
use crate::terms::elementary::Complex;
use crate::terms::monomial::{Commuting, Factor, Monomial};
use crate::terms::rational::{Integer, Rational, digits, shares, whole};
use crate::terms::sum::Sum;

/// Work is counted in operations on one machine word. This much takes well under a second.
const FREE_WORK: usize = 60_000_000;
const WORK_PER_BYTE: usize = 100;
const FREE_REORDERING: usize = 300_000;
const REORDERING_PER_BYTE: usize = 30;
/// The words that all live values may take.
const MEMORY: usize = 48_000_000;

pub(super) const NOT_A_WORD: &str = "this is not made of ∂², V and their commutators";

pub(super) type Checked<T = Sum> = Result<T, String>;

pub(super) struct Arithmetic {
    work_left: usize,
    /// The words taken by the values that are still needed.
    pub(super) held: usize,
    /// The atoms that are unknown coefficients, and so do not depend on x.
    pub(super) unknowns: Range<usize>,
    /// Whether factors are the letters of words, which have no product or derivative.
    in_words: bool,
}

impl Arithmetic {
    pub(super) fn for_source(source: &str, in_words: bool) -> Self {
        Self {
            work_left: FREE_WORK + WORK_PER_BYTE * source.len().min(MEMORY / 2),
            held: 0,
            unknowns: 0..0,
            in_words,
        }
    }

    pub(super) fn is_unknown(&self, factor: Factor) -> bool {
        self.unknowns.contains(&factor.atom())
    }

    /// Whether nothing depends on x.
    pub(super) fn is_constant(&self, sum: &Sum) -> bool {
        (sum.monomials().flat_map(|term| &term.factors)).all(|&factor| self.is_unknown(factor))
    }

    /// Whether `sum` commutes with everything.
    pub(super) fn is_coefficient(&self, sum: &Sum) -> bool {
        is_function(sum) && self.is_constant(sum)
    }

    /// Drops the terms in which an unknown was differentiated.
    fn with_constant_unknowns(&self, sum: Sum) -> Checked {
        let is_zero = |&factor: &Factor| self.is_unknown(factor) && factor.dx() > 0;
        within_limits(match self.unknowns.is_empty() {
            true => sum,
            false => sum.filtered(|term| !term.factors.iter().any(is_zero)),
        })
    }

    /// Pays for making `terms` terms whose numbers take `words` words.
    pub(super) fn spend(&mut self, terms: usize, words: usize) -> Checked<()> {
        let work = terms.saturating_mul(32 + words + words * words / 4);
        if work > self.work_left || terms.saturating_mul(8 + words) > MEMORY {
            return Err(too_large());
        }
        self.work_left -= work;
        Ok(())
    }

    /// Counts `value` as taking memory.
    pub(super) fn hold(&mut self, value: &Sum) -> Checked<()> {
        self.held += value.len() * (8 + words(value));
        if self.held > MEMORY {
            return Err(too_large());
        }
        Ok(())
    }

    pub(super) fn copy(&mut self, value: &Sum) -> Checked {
        self.spend(value.len(), words(value))?;
        Ok(value.clone())
    }

    /// Adds all the terms at once. Those marked `true` are subtracted.
    pub(super) fn add(&mut self, terms: &[(bool, Sum)]) -> Checked {
        let mut denominator = Integer::one();
        for (_, term) in terms {
            if !(&denominator % term.denominator()).is_zero() {
                denominator = denominator.lcm(term.denominator());
                check_digits(&denominator)?;
            }
        }
        let count = terms.iter().map(|(_, term)| term.len()).sum();
        let widest = terms.iter().map(|(_, term)| words(term)).max();
        self.spend(count, widest.unwrap_or(0) + denominator.bit_len() / 64)?;
        let sign = |negative: bool| whole(if negative { -1 } else { 1 });
        let signed = terms.iter().map(|(negative, term)| (sign(*negative), term));
        within_limits(Sum::combine(signed))
    }

    /// The product of two operators that commute. No other product is a sum of `⟨f⟩_k` term by term.
    pub(super) fn multiply(&mut self, left: &Sum, right: &Sum) -> Checked {
        let commute = self.is_coefficient(left)
            || self.is_coefficient(right)
            || self.is_constant(left) && self.is_constant(right)
            || is_function(left) && is_function(right) && !self.in_words;
        if !commute {
            return Err(
                "this multiplies operators that do not commute; write <f>_k or the pair \
                 f ∂^k + ∂^k f for a function among derivatives, or [A, B] for a commutator"
                    .into(),
            );
        }
        self.multiply_inside(left, right)
    }

    /// The product of the functions inside the brackets, in which the orders `k` add.
    pub(super) fn multiply_inside(&mut self, left: &Sum, right: &Sum) -> Checked {
        let terms = left.len().saturating_mul(right.len());
        self.spend(terms, words(left) + words(right))?;
        within_limits(left.times(right))
    }

    pub(super) fn power(&mut self, base: &Sum, exponent: i32) -> Checked {
        let base = match exponent {
            ..0 => reciprocal(base)?,
            _ => self.copy(base)?,
        };
        match exponent.unsigned_abs() {
            0 => Ok(constant(whole(1))),
            count => (1..count).try_fold(base.clone(), |power, _| self.multiply(&power, &base)),
        }
    }

    /// Differentiates along each direction in turn. One dimension has no need of any.
    pub(super) fn differentiate(
        &mut self,
        function: Sum,
        mut directions: impl Iterator<Item = Option<End>>,
    ) -> Checked {
        if !is_function(&function) {
            return Err("only a function has a derivative, and this is an operator".into());
        }
        directions.try_fold(function, |function, direction| {
            if self.in_words {
                return Err(NOT_A_WORD.into());
            }
            self.spend(count_factors(&function), words(&function))?;
            self.with_constant_unknowns(match direction {
                Some(direction) => function.derivative_along(direction),
                None => function.dx::<Commuting>(),
            })
        })
    }

    pub(super) fn commutator(&mut self, left: &Sum, right: &Sum) -> Checked {
        match left.is_contracted() || right.is_contracted() {
            true => self.pay_for_contracted(left, right)?,
            false => self.pay_for_commutator(left, right)?,
        }
        self.with_constant_unknowns(weyl::commutator(left, right))
    }

    /// Each `∂` on the solution ends up on any factor of either side, or stays.
    fn pay_for_contracted(&mut self, left: &Sum, right: &Sum) -> Checked<()> {
        let longest = |sum: &Sum| sum.monomials().map(|t| t.factors.len()).max().unwrap_or(0);
        let factors = longest(left) + longest(right);
        let outcomes = |sum: &Sum| {
            let each = sum
                .monomials()
                .map(|t| t.contraction.count_sharings(factors));
            each.fold(0, usize::saturating_add)
        };
        let terms = outcomes(left).saturating_mul(outcomes(right));
        self.spend(terms, words(left) + words(right) + factors)
    }

    fn pay_for_commutator(&mut self, left: &Sum, right: &Sum) -> Checked<()> {
        let (k, l) = (left.operator_order(), right.operator_order());
        let (left_families, right_families) = (Family::all(left), Family::all(right));
        self.spend(left_families.len().saturating_mul(right_families.len()), 0)?;
        let width = words(left) + words(right) + (k + l) / 16;

        // Each side is differentiated as often as the other's order, and then they multiply.
        let reach = |families: &[Family], more| {
            (families.iter()).fold(0, |total, family| family.reach(more).saturating_add(total))
        };
        let products = reach(&left_families, l).saturating_mul(reach(&right_families, k));
        self.spend(products / 4, width)?;
        // Going back to anticommutators differentiates the result, once for each order.
        for f in &left_families {
            for g in &right_families {
                let family = f.times(g);
                let passes = 1 + family.factors * family.k / 8;
                self.spend(family.reach(0).saturating_mul(passes), width)?;
            }
        }
        Ok(())
    }
}

/// Every use of a scheme moves the `k` derivatives of `⟨f⟩_k` onto the factors of `f`. This refuses
/// stages for which that is out of all proportion to their source.
pub(super) fn check_reordering(stages: &[Sum], source: &str) -> Checked<()> {
    let terms = stages.iter().flat_map(Sum::monomials);
    let reordered = terms.map(|term| {
        let k = usize::from(term.k);
        let contracted = term.contraction.count_sharings(term.factors.len());
        (shares(k, term.factors.len()).max(contracted)).saturating_mul(1 + k / 8)
    });
    if reordered.fold(0, usize::saturating_add)
        > FREE_REORDERING + REORDERING_PER_BYTE * source.len()
    {
        return Err(too_large());
    }
    Ok(())
}

pub(super) fn constant(value: Rational) -> Sum {
    [(Monomial::default(), value)].into_iter().collect()
}

/// The value of a sum that is a plain number.
pub(super) fn as_number(sum: &Sum) -> Option<Rational> {
    let is_number = sum.monomials().all(|term| *term == Monomial::default());
    is_number.then(|| sum.terms().next().map_or(whole(0), |(_, value)| value))
}

pub(super) fn complex(Complex { re, im }: Complex) -> Sum {
    let part = |i| Monomial {
        i,
        ..Monomial::default()
    };
    [(part(false), re), (part(true), im)].into_iter().collect()
}

/// The value of a sum that is a real or complex number.
pub(super) fn as_complex(sum: &Sum) -> Option<Complex> {
    let part = |i| {
        as_number(&sum.filtered(|t| t.i == i).mapped(|t| Monomial {
            i: false,
            ..t.clone()
        }))
    };
    Some(Complex::new(part(false)?, part(true)?))
}

/// Whether no derivative acts on the solution.
pub(super) fn is_function(sum: &Sum) -> bool {
    sum.operator_order() == 0
}

pub(super) fn is_scalar(sum: &Sum) -> bool {
    is_function(sum) && sum.monomials().all(|term| term.factors.is_empty())
}

pub(super) fn count_factors(sum: &Sum) -> usize {
    sum.monomials().map(|term| term.factors.len()).sum()
}

/// The most words that one term takes beyond its fixed part.
pub(super) fn words(sum: &Sum) -> usize {
    let of_term = |(term, n): &(Monomial, Integer)| term.factors.len() / 4 + n.bit_len() / 64;
    sum.numerators().iter().map(of_term).max().unwrap_or(0) + sum.denominator().bit_len() / 64
}

fn reciprocal(divisor: &Sum) -> Checked {
    let first = divisor.monomials().next().ok_or("this divides by zero")?;
    let inverse = Sum::from(Monomial {
        h: -first.h,
        eps: -first.eps,
        ..Monomial::default()
    });
    let number = as_complex(&divisor.times(&inverse));
    let number = number.ok_or("only a product of numbers, h and ε can divide")?;
    within_limits(inverse.times(&complex(number.inv())))
}

fn too_large() -> String {
    "the formula expands to more than the limits on time and memory allow".into()
}

pub(super) fn at_most(found: usize, limit: usize, what: &str) -> Checked<()> {
    if found > limit {
        return Err(format!("{what} is past the limit of {limit}"));
    }
    Ok(())
}

fn check_digits(number: &Integer) -> Checked<()> {
    at_most(digits(number), limits::DIGITS, "the number of digits")
}

pub(super) fn within_limits(sum: Sum) -> Checked {
    at_most(sum.len(), limits::TERMS, "the number of terms")?;
    at_most(
        sum.operator_order(),
        limits::OPERATOR_ORDER,
        "the k of <f>_k",
    )?;
    check_digits(sum.denominator())?;
    for (term, numerator) in sum.numerators() {
        check_digits(numerator)?;
        let power = term.h.unsigned_abs().max(term.eps.unsigned_abs());
        at_most(power.into(), limits::POWER, "the power of h or ε")?;
        at_most(term.factors.len(), limits::FACTORS, "the number of factors")?;
        let indices = term.contraction.edges().len();
        at_most(indices, limits::INDICES, "the number of indices in a term")?;
        let dx = term.factors.iter().map(|f| f.dx()).max().unwrap_or(0);
        at_most(dx, limits::DERIVATIVE, "the order of a derivative")?;
    }
    Ok(sum)
}
