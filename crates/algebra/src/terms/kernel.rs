//! Polynomial weights of integrals over one step.

use std::collections::BTreeMap;

use num_integer::Integer as _;
use num_traits::{One, Signed, Zero};
use smallvec::{SmallVec, smallvec};

use crate::terms::rational::{Integer, Rational, bernoulli_numbers, binomial, ratio, whole};

/// One exponent for each time variable, the latest time first.
pub(crate) type Powers = SmallVec<[u8; 8]>;

/// A polynomial in the times `1 > s₁ > s₂ > … > 0`, measured in steps.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kernel {
    variables: usize,
    /// By rising powers. None is zero.
    terms: Vec<(Powers, Rational)>,
}

impl Kernel {
    pub(crate) fn new(
        variables: usize,
        terms: impl IntoIterator<Item = (Powers, Rational)>,
    ) -> Self {
        Self::new_dyn(variables, &mut terms.into_iter())
    }

    /// Compiled once for all the callers of [`new`](Self::new).
    #[inline(never)]
    fn new_dyn(variables: usize, terms: &mut dyn Iterator<Item = (Powers, Rational)>) -> Self {
        let mut gathered = BTreeMap::<Powers, Rational>::new();
        for (powers, value) in terms {
            *gathered.entry(powers).or_insert_with(Rational::zero) += value;
        }
        let terms = gathered.into_iter().filter(|(_, value)| !value.is_zero());
        Self {
            variables,
            terms: terms.collect(),
        }
    }

    /// A polynomial in one time, from its constant term upwards.
    pub(crate) fn line(coefficients: impl IntoIterator<Item = Rational>) -> Self {
        let terms = (0..).zip(coefficients);
        Self::new(1, terms.map(|(power, value)| (smallvec![power], value)))
    }

    /// The Bernoulli polynomial `B_j(s)`.
    pub(crate) fn bernoulli(j: usize) -> Self {
        let numbers = bernoulli_numbers(j);
        Self::line((0..=j).map(|power| &numbers[j - power] * binomial(j, power)))
    }

    /// The Legendre polynomial `P_j(2s − 1)`.
    pub(crate) fn legendre(j: usize) -> Self {
        Self::line((0..=j).map(|power| {
            let sign = if (j + power).is_multiple_of(2) { 1 } else { -1 };
            whole(binomial(j, power) * binomial(j + power, power) * sign)
        }))
    }

    /// The polynomial that is 1 at `node` and 0 at the other `nodes`.
    pub(crate) fn lagrange(node: &Rational, nodes: &[Rational]) -> Self {
        let others = nodes.iter().filter(|other| *other != node);
        others.fold(Self::line([whole(1)]), |product, other| {
            let slope = (node - other).recip();
            product.times_line(0, &Self::line([-other * &slope, slope]))
        })
    }

    /// `(s − 1/2)^power`.
    pub(crate) fn centred_power(power: usize) -> Self {
        Self::line((0..=power).map(|j| ratio(-1, 2).pow((power - j) as i32) * binomial(power, j)))
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (&Powers, &Rational)> {
        self.terms.iter().map(|(powers, value)| (powers, value))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The highest total degree of a term.
    pub(crate) fn degree(&self) -> usize {
        let total =
            |(powers, _): (&Powers, _)| powers.iter().map(|&power| usize::from(power)).sum();
        self.terms().map(total).max().unwrap_or(0)
    }

    pub(crate) fn scaled(&self, weight: &Rational) -> Self {
        let terms = self.terms().map(|(p, value)| (p.clone(), value * weight));
        Self::new(self.variables, terms)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        let terms = self.terms().chain(other.terms());
        Self::new(self.variables, terms.map(|(p, v)| (p.clone(), v.clone())))
    }

    /// The product with a polynomial in one of the times.
    pub(crate) fn times_line(&self, variable: usize, line: &Self) -> Self {
        let terms = self.terms().flat_map(|(powers, value)| {
            line.terms().map(move |(power, weight)| {
                let mut powers = powers.clone();
                powers[variable] += power[0];
                (powers, value * weight)
            })
        });
        Self::new(self.variables, terms)
    }

    /// Replaces each power `sⁿ` of every time by the polynomial `images[n]`.
    pub(crate) fn substituted(&self, images: &[Self]) -> Self {
        (0..self.variables).fold(self.clone(), |kernel, variable| {
            let terms = kernel.terms().flat_map(|(powers, value)| {
                let image = &images[usize::from(powers[variable])];
                image.terms().map(move |(power, weight)| {
                    let mut powers = powers.clone();
                    powers[variable] = power[0];
                    (powers, value * weight)
                })
            });
            Self::new(self.variables, terms)
        })
    }

    /// The value of a polynomial in one time.
    pub(crate) fn at(&self, time: &Rational) -> Rational {
        let term = |(power, value): (&Powers, &Rational)| value * time.pow(power[0].into());
        self.terms().map(term).sum()
    }

    /// The integral over the ordered times.
    pub(crate) fn integral(&self) -> Rational {
        let of_monomial = |powers: &Powers| {
            let (mut degree, mut denominator) = (0, Integer::one());
            for &power in powers.iter().rev() {
                degree += usize::from(power) + 1;
                denominator *= degree;
            }
            denominator
        };
        self.terms().map(|(p, value)| value / of_monomial(p)).sum()
    }

    /// The coefficients of a polynomial in one time, in a basis whose member `j` has degree `j`.
    pub(crate) fn expanded_in(&self, basis: impl Fn(usize) -> Self) -> Vec<Rational> {
        let mut coefficients = vec![Rational::zero(); self.degree() + 1];
        let mut rest = self.clone();
        while let Some((_, leading)) = rest.terms.last() {
            let degree = rest.degree();
            let member = basis(degree);
            let (_, members_leading) = &member.terms[member.terms.len() - 1];
            coefficients[degree] = leading / members_leading;
            rest = rest.plus(&member.scaled(&-&coefficients[degree]));
        }
        coefficients
    }

    /// Splits off the factor that leaves coprime whole coefficients, the leading one positive.
    pub(crate) fn primitive(&self) -> (Rational, Self) {
        let Some((_, leading)) = self.terms.last() else {
            return (Rational::one(), self.clone());
        };
        let (numerator, denominator) = (self.terms().map(|(_, value)| value)).fold(
            (leading.numer().clone(), Integer::one()),
            |(numerator, denominator), value| {
                (numerator.gcd(value.numer()), denominator.lcm(value.denom()))
            },
        );
        let factor = Rational::new(numerator, denominator).abs() * leading.signum();
        let kernel = self.scaled(&factor.recip());
        (factor, kernel)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn legendre_polynomials_are_orthogonal() {
        for (j, l) in [(0, 0), (3, 3), (2, 4), (1, 6)] {
            let product = Kernel::legendre(j).times_line(0, &Kernel::legendre(l));
            let expected = ratio((j == l).into(), 2 * j as i64 + 1);
            assert_eq!(product.integral(), expected);
        }
    }

    #[test]
    fn lagrange_weights_on_three_points_are_simpsons() {
        let nodes = [ratio(0, 1), ratio(1, 2), ratio(1, 1)];
        let weights = nodes
            .each_ref()
            .map(|c| Kernel::lagrange(c, &nodes).integral());
        assert_eq!(weights, [ratio(1, 6), ratio(2, 3), ratio(1, 6)]);
    }

    #[test]
    fn a_square_expands_in_bernoulli_polynomials() {
        let expansion = Kernel::centred_power(2).expanded_in(Kernel::bernoulli);
        assert_eq!(expansion, [ratio(1, 12), ratio(0, 1), ratio(1, 1)]);
    }

    #[test]
    fn the_later_time_comes_first() {
        let later = Kernel::new(2, [(smallvec![1, 0], whole(1))]);
        assert_eq!(later.integral(), ratio(1, 3));
    }
}
