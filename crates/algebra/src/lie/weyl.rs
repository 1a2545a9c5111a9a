//! Differential operators by their Weyl symbols, where one formula gives every commutator.
//!
//! With `q` for `2∂`, which keeps every structure constant whole,
//!
//! ```text
//! [f q^k, g q^l] = Σ over a+b odd of  2 (−1)^b C(k,a) C(l,b) · f^(b) g^(a) q^(k+l−a−b)
//! ⟨f⟩_k          = 2^−k Σ over even j of  C(k,j) · f^(j) q^(k−j)
//! ```
//!
//! In more dimensions the binomials count the ways to choose which `∂` move, and each choice is a
//! contraction of its own. The derivative in the second line becomes a divergence.

use std::marker::PhantomData;

use num_traits::One;

use crate::lie::series::Lie;
use crate::terms::monomial::{Commuting, Monomial, Product};
use crate::terms::rational::{Integer, Rational, binomial, whole};
use crate::terms::sum::{Accumulator, Sum};

/// A way to order a function among `k` derivatives that keeps the operator symmetric.
#[derive(Clone, Copy)]
pub(crate) enum Ordering {
    /// The paper's `⟨f⟩_k = (f ∂^k + ∂^k f)/2`.
    Anticommutator,
    /// `∂^a f ∂^a` for `k = 2a` and `∂^a ⟨f⟩_1 ∂^a` for `k = 2a + 1`, which take half the FFTs.
    Sandwich,
}

impl Ordering {
    /// The coefficient of `f^(j) q^(k−j)` in the symbol, for even `j`.
    fn coefficient(self, k: usize, j: usize) -> Rational {
        let numerator = match self {
            Self::Anticommutator => binomial(k, j),
            Self::Sandwich => binomial(k / 2, j / 2) * if j.is_multiple_of(4) { 1 } else { -1 },
        };
        Rational::new(numerator, Integer::one() << k)
    }

    /// The symbol of an operator whose terms all have order `k`.
    fn symbol<P: Product>(self, operator: &Sum, k: usize) -> Sum {
        let mut parts = vec![(self.coefficient(k, 0), operator.clone())];
        for j in (2..=k).step_by(2) {
            let previous = &parts[j / 2 - 1].1;
            let next = previous.divergence::<P>().divergence::<P>();
            parts.push((self.coefficient(k, j), next));
        }
        Sum::combine(parts.iter().map(|(weight, part)| (weight.clone(), part)))
    }
}

/// The Weyl symbol of an operator: a sum in which the monomial `(k, f)` stands for `f q^k`.
#[derive(Clone)]
pub(crate) struct Symbol<P = Commuting>(Sum, PhantomData<P>);

impl<P: Product> Symbol<P> {
    /// The symbol of a sum of anticommutators.
    pub(crate) fn of(operator: &Sum) -> Self {
        let parts: Vec<Sum> = (0..=operator.operator_order())
            .map(|k| Ordering::Anticommutator.symbol::<P>(&of_order(operator, k), k))
            .collect();
        let sum = Sum::combine(parts.iter().map(|part| (whole(1), part)));
        Self(sum, PhantomData)
    }

    /// The operator as a sum of anticommutators.
    pub(crate) fn operator(&self) -> Sum {
        self.ordered(Ordering::Anticommutator)
    }

    /// The operator in the given ordering. The change is triangular, so it inverts from the top.
    pub(crate) fn ordered(&self, ordering: Ordering) -> Sum {
        let (mut operator, mut rest) = (Sum::default(), self.0.clone());
        while !rest.is_zero() {
            let k = rest.operator_order();
            let top = of_order(&rest, k).scaled(ordering.coefficient(k, 0).recip());
            rest = rest.minus(&ordering.symbol::<P>(&top, k));
            operator = operator.plus(&top);
        }
        operator
    }

    /// The same terms, to be multiplied by another rule.
    pub(crate) fn with_product<Q>(self) -> Symbol<Q> {
        Symbol(self.0, PhantomData)
    }

    /// Applies a map that changes neither `k` nor any x-derivative.
    pub(crate) fn mapped(&self, map: impl FnMut(&Monomial) -> Monomial) -> Self {
        Self(self.0.mapped(map), PhantomData)
    }
}

fn of_order(sum: &Sum, k: usize) -> Sum {
    sum.filtered(|term| usize::from(term.k) == k)
}

/// The coefficient of one power of `q`, with the x-derivatives asked for so far.
struct Coefficient {
    k: usize,
    derivatives: Vec<Vec<(Monomial, Integer)>>,
}

impl Coefficient {
    fn all(symbol: &Sum) -> Vec<Self> {
        let groups = symbol.numerators().chunk_by(|(a, _), (b, _)| a.k == b.k);
        groups
            .map(|terms| Self {
                k: terms[0].0.k.into(),
                derivatives: vec![terms.to_vec()],
            })
            .collect()
    }

    fn derivative<P: Product>(&mut self, order: usize) -> &[(Monomial, Integer)] {
        for known in self.derivatives.len()..=order {
            let next = Accumulator::derivative::<P>(&self.derivatives[known - 1]);
            self.derivatives.push(next.into_terms());
        }
        &self.derivatives[order]
    }
}

impl<P: Product> Lie for Symbol<P> {
    fn zero() -> Self {
        Self(Sum::default(), PhantomData)
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self
    where
        Self: 'a,
    {
        let sums = parts.into_iter().map(|(weight, part)| (weight, &part.0));
        Self(Sum::combine(sums), PhantomData)
    }

    fn bracket(&self, other: &Self) -> Self {
        let mut total = Accumulator::default();
        let denominator = self.0.denominator() * other.0.denominator();
        if self.0.is_contracted() || other.0.is_contracted() {
            total.add_exchanges::<P>(&self.0, &other.0, bracket_weight);
            return Self(total.over(denominator), PhantomData);
        }
        // In one dimension the choices merge, so whole coefficients can be differentiated at once.
        let mut right = Coefficient::all(&other.0);
        for mut f in Coefficient::all(&self.0) {
            for g in &mut right {
                for (a, b) in odd_pairs(f.k, g.k) {
                    let scale = binomial(f.k, a) * binomial(g.k, b) * bracket_weight(a, b);
                    let f_b = f.derivative::<P>(b);
                    if !f_b.is_empty() {
                        total.add_product::<P>(f_b, g.derivative::<P>(a), &scale, (a + b) as u16);
                    }
                }
            }
        }
        Self(total.over(denominator), PhantomData)
    }
}

/// `2 (−1)^b` where `a + b` is odd, and otherwise 0.
fn bracket_weight(a: usize, b: usize) -> i32 {
    2 * ((a % 2) as i32 - (b % 2) as i32)
}

fn odd_pairs(k: usize, l: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=k).flat_map(move |a| ((a + 1) % 2..=l).step_by(2).map(move |b| (a, b)))
}

/// The commutator of two sums of anticommutators.
pub(crate) fn commutator(left: &Sum, right: &Sum) -> Sum {
    Symbol::<Commuting>::of(left)
        .bracket(&Symbol::of(right))
        .operator()
}

#[cfg(test)]
mod tests;
