//! The free Lie algebra on `A` and `B`, inside the algebra of words, where `[X, Y] = XY − YX`.

use num_integer::Integer as _;
use num_traits::{One, Zero};

use super::lyndon::Word;
use crate::lie::series::Lie;
use crate::terms::rational::{Integer, Rational};

/// A Lie polynomial whose words all have one length.
#[derive(Clone)]
pub(crate) struct Polynomial {
    /// One entry for each word, in alphabetical order, or none if the polynomial is zero.
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Polynomial {
    pub(crate) fn letter(letter: Word) -> Self {
        let mut numerators = vec![Integer::zero(); 2];
        numerators[letter.rank()] = Integer::one();
        Self {
            numerators,
            denominator: Integer::one(),
        }
    }

    /// The coefficients in the Lyndon basis that are not zero, in alphabetical order.
    pub(crate) fn in_lyndon_basis(&self) -> Vec<(Word, Rational)> {
        let Some(length) = self.numerators.len().checked_ilog2() else {
            return Vec::new();
        };
        let terms = super::lyndon::coordinates(length, &self.numerators).into_iter();
        let reduced = |(word, n)| (word, Rational::new(n, self.denominator.clone()));
        terms.map(reduced).collect()
    }

    fn in_lowest_terms(mut self) -> Self {
        if self.numerators.iter().all(Zero::is_zero) {
            return <Self as Lie>::zero();
        }
        let mut divisor = self.denominator.clone();
        for numerator in &self.numerators {
            let remainder = numerator % &divisor;
            if !remainder.is_zero() {
                divisor = divisor.gcd(&remainder);
            }
        }
        self.numerators.iter_mut().for_each(|n| *n /= &divisor);
        self.denominator /= divisor;
        self
    }

    fn nonzero(&self) -> impl Iterator<Item = (usize, &Integer)> {
        let entries = self.numerators.iter().enumerate();
        entries.filter(|(_, numerator)| !numerator.is_zero())
    }
}

impl Lie for Polynomial {
    fn zero() -> Self {
        Self {
            numerators: Vec::new(),
            denominator: Integer::one(),
        }
    }

    fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self {
        let parts: Vec<_> = (parts.into_iter())
            .filter(|(weight, part)| !weight.is_zero() && !part.is_zero())
            .map(|(weight, part)| (weight / &part.denominator, part))
            .collect();
        let words = parts.first().map_or(0, |(_, part)| part.numerators.len());
        let denominator = (parts.iter()).fold(Integer::one(), |d, (w, _)| d.lcm(w.denom()));
        let mut numerators = vec![Integer::zero(); words];
        for (weight, part) in parts {
            debug_assert_eq!(part.numerators.len(), words, "the degrees differ");
            let scale = weight.numer() * (&denominator / weight.denom());
            for (word, numerator) in part.nonzero() {
                numerators[word] += numerator * &scale;
            }
        }
        let sum = Self {
            numerators,
            denominator,
        };
        sum.in_lowest_terms()
    }

    fn bracket(&self, other: &Self) -> Self {
        let (own_words, other_words) = (self.numerators.len(), other.numerators.len());
        let mut numerators = vec![Integer::zero(); own_words * other_words];
        for (u, x) in self.nonzero() {
            for (v, y) in other.nonzero() {
                let product = x * y;
                numerators[u * other_words + v] += &product;
                numerators[v * own_words + u] -= product;
            }
        }
        Self {
            numerators,
            denominator: &self.denominator * &other.denominator,
        }
    }
}
