//! Linear combinations of monomials with exact coefficients.

use num_integer::Integer as _;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::terms::contraction::{Contraction, Edges};
use crate::terms::monomial::{Commuting, Monomial, Product};
use crate::terms::rational::{Integer, Rational, whole};

/// A linear combination of monomials, sorted and in lowest terms.
///
/// Unless a wrapper says otherwise, the monomial `(k, f)` stands for the symmetrised operator
/// `⟨f⟩_k = (f ∂^k + ∂^k f)/2`. All terms share one denominator, so that the inner loops multiply
/// and add integers and never look for a common divisor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    numerators: Vec<(Monomial, Integer)>,
    denominator: Integer,
}

impl Default for Sum {
    fn default() -> Self {
        Self {
            numerators: Vec::new(),
            denominator: Integer::one(),
        }
    }
}

impl From<Monomial> for Sum {
    fn from(monomial: Monomial) -> Self {
        Self {
            numerators: vec![(monomial, Integer::one())],
            denominator: Integer::one(),
        }
    }
}

impl FromIterator<(Monomial, Rational)> for Sum {
    fn from_iter<I: IntoIterator<Item = (Monomial, Rational)>>(terms: I) -> Self {
        Self::from_iter_dyn(&mut terms.into_iter())
    }
}

// The generic methods only pass their argument on as a trait object. They have many callers, and
// this way each loop is compiled once.
impl Sum {
    #[inline(never)]
    fn from_iter_dyn(terms: &mut dyn Iterator<Item = (Monomial, Rational)>) -> Self {
        let terms: Vec<_> = terms.collect();
        let denominator = common_multiple(terms.iter().map(|(_, value)| value.denom()));
        let mut total = Accumulator::default();
        for (monomial, value) in terms {
            total.add(monomial, value.numer() * (&denominator / value.denom()));
        }
        total.over(denominator)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerators.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.numerators.len()
    }

    pub(crate) fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.numerators.iter().map(|(monomial, _)| monomial)
    }

    /// The terms, each coefficient in lowest terms.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, Rational)> {
        self.numerators
            .iter()
            .map(|(monomial, numerator)| (monomial, self.coefficient(numerator)))
    }

    #[inline(never)]
    fn coefficient(&self, numerator: &Integer) -> Rational {
        Rational::new(numerator.clone(), self.denominator.clone())
    }

    pub(crate) fn numerators(&self) -> &[(Monomial, Integer)] {
        &self.numerators
    }

    pub(crate) fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The highest power of `∂`.
    pub(crate) fn operator_order(&self) -> usize {
        self.numerators.last().map_or(0, |(last, _)| last.k.into())
    }

    /// Whether the sum is written for more than one dimension, and has a derivative.
    pub(crate) fn is_contracted(&self) -> bool {
        self.monomials().any(|term| !term.contraction.is_empty())
    }

    /// Whether both are diagonal in x, or both in the wave number, so that their exponentials merge.
    pub(crate) fn is_diagonal_with(&self, other: &Self) -> bool {
        let terms = || self.monomials().chain(other.monomials());
        terms().all(|term| term.k == 0) || terms().all(|term| term.factors.is_empty())
    }

    /// `Σ weight · sum`.
    pub(crate) fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self {
        Self::combine_dyn(&mut parts.into_iter())
    }

    #[inline(never)]
    fn combine_dyn(parts: &mut dyn Iterator<Item = (Rational, &Self)>) -> Self {
        let parts: Vec<_> = parts
            .filter(|(weight, sum)| !weight.is_zero() && !sum.is_zero())
            .map(|(weight, sum)| (weight.denom() * &sum.denominator, weight, sum))
            .collect();
        if let [(denominator, weight, sum)] = &parts[..] {
            // The terms of one sum are already gathered and in order.
            let scaled =
                |(monomial, n): &(Monomial, Integer)| (monomial.clone(), n * weight.numer());
            return Self::reduced(
                sum.numerators.iter().map(scaled).collect(),
                denominator.clone(),
            );
        }
        let denominator = common_multiple(parts.iter().map(|(denominator, ..)| denominator));
        let mut total = Accumulator::default();
        for (own_denominator, weight, sum) in parts {
            let scale = weight.numer() * (&denominator / own_denominator);
            for (monomial, numerator) in &sum.numerators {
                total.add(monomial.clone(), numerator * &scale);
            }
        }
        total.over(denominator)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::combine([(whole(1), self), (whole(1), other)])
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self::combine([(whole(1), self), (whole(-1), other)])
    }

    pub(crate) fn scaled(&self, weight: Rational) -> Self {
        Self::combine([(weight, self)])
    }

    /// The product as commuting functions, in which the powers `k` add.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut total = Accumulator::default();
        total.add_product::<Commuting>(&self.numerators, &other.numerators, &Integer::one(), 0);
        total.over(&self.denominator * &other.denominator)
    }

    /// The derivative of every coefficient function, in one dimension.
    pub(crate) fn dx<P: Product>(&self) -> Self {
        Accumulator::derivative::<P>(&self.numerators).over(self.denominator.clone())
    }

    pub(crate) fn filtered(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        self.filtered_dyn(&keep)
    }

    #[inline(never)]
    fn filtered_dyn(&self, keep: &dyn Fn(&Monomial) -> bool) -> Self {
        let kept = self.numerators.iter().filter(|(term, _)| keep(term));
        Self::reduced(kept.cloned().collect(), self.denominator.clone())
    }

    pub(crate) fn mapped(&self, mut map: impl FnMut(&Monomial) -> Monomial) -> Self {
        self.mapped_dyn(&mut map)
    }

    #[inline(never)]
    fn mapped_dyn(&self, map: &mut dyn FnMut(&Monomial) -> Monomial) -> Self {
        let mut total = Accumulator::default();
        for (monomial, numerator) in &self.numerators {
            total.add(map(monomial), numerator.clone());
        }
        total.over(self.denominator.clone())
    }

    /// The linear map that sends each monomial to its `image`.
    pub(crate) fn substituted(&self, mut image: impl FnMut(&Monomial) -> Self) -> Self {
        self.substituted_dyn(&mut image)
    }

    #[inline(never)]
    fn substituted_dyn(&self, image: &mut dyn FnMut(&Monomial) -> Self) -> Self {
        let images: Vec<Self> = self.monomials().map(image).collect();
        let weights = self.numerators.iter().map(|(_, n)| whole(n.clone()));
        let sum = Self::combine(weights.zip(&images));
        Self::reduced(sum.numerators, sum.denominator * &self.denominator)
    }

    /// Replaces each factor by a sum. `image` gets the factor as a term of its own, with its edges.
    pub(crate) fn with_factors_replaced(&self, mut image: impl FnMut(&Monomial) -> Self) -> Self {
        self.with_factors_replaced_dyn(&mut image)
    }

    fn with_factors_replaced_dyn(&self, image: &mut dyn FnMut(&Monomial) -> Self) -> Self {
        self.substituted(|term| {
            let (scalar, factors) = term.split();
            factors.fold(scalar.into(), |product: Self, f| product.times(&image(&f)))
        })
    }

    fn reduced(mut numerators: Vec<(Monomial, Integer)>, mut denominator: Integer) -> Self {
        let mut divisor = denominator.clone();
        for (_, numerator) in &numerators {
            if divisor.is_one() {
                break;
            }
            let remainder = numerator % &divisor;
            if !remainder.is_zero() {
                divisor = divisor.gcd(&remainder);
            }
        }
        if !divisor.is_one() {
            numerators.iter_mut().for_each(|(_, n)| *n /= &divisor);
            denominator /= divisor;
        }
        Self {
            numerators,
            denominator,
        }
    }
}

fn common_multiple<'a>(numbers: impl Iterator<Item = &'a Integer>) -> Integer {
    numbers.fold(Integer::one(), |multiple, number| {
        if (&multiple % number).is_zero() {
            multiple
        } else {
            multiple.lcm(number)
        }
    })
}

/// Gathers like terms with integer coefficients.
#[derive(Default)]
pub(crate) struct Accumulator(FxHashMap<Monomial, Integer>);

impl Accumulator {
    pub(crate) fn add(&mut self, monomial: Monomial, value: Integer) {
        *self.0.entry(monomial).or_default() += value;
    }

    /// Adds `scale · left · right`, with the powers `k` added and then lowered by `lowering`.
    pub(crate) fn add_product<P: Product>(
        &mut self,
        left: &[(Monomial, Integer)],
        right: &[(Monomial, Integer)],
        scale: &Integer,
        lowering: u16,
    ) {
        for (f, f_value) in left {
            let scaled = f_value * scale;
            for (g, g_value) in right {
                let value = &scaled * g_value;
                let value = if f.i && g.i { -value } else { value };
                let mut add = |factors, contraction| {
                    let monomial = f.scalar_times(g, lowering, factors, contraction);
                    *self.0.entry(monomial).or_default() += &value;
                };
                if f.contraction.is_empty() && g.contraction.is_empty() {
                    P::multiply(&f.factors, &g.factors, |all| {
                        add(all, Contraction::default())
                    });
                } else {
                    let right = g.contraction.shifted(f.factors.len());
                    let edges: Edges = f.contraction.shifted(0).chain(right).collect();
                    P::contract(&f.factors, &g.factors, &edges, add);
                }
            }
        }
    }

    /// The product rule, applied to each term.
    pub(crate) fn derivative<P: Product>(terms: &[(Monomial, Integer)]) -> Self {
        let mut total = Self::default();
        for (monomial, value) in terms {
            for position in 0..monomial.factors.len() {
                let mut term = monomial.clone();
                term.factors[position] = term.factors[position].differentiated();
                P::normalise(&mut term);
                *total.0.entry(term).or_default() += value;
            }
        }
        total
    }

    /// The terms that did not cancel, in no particular order.
    pub(crate) fn into_terms(self) -> Vec<(Monomial, Integer)> {
        self.0.into_iter().filter(|(_, n)| !n.is_zero()).collect()
    }

    /// The gathered terms, divided by a positive denominator.
    pub(crate) fn over(self, denominator: Integer) -> Sum {
        let mut numerators = self.into_terms();
        numerators.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        Sum::reduced(numerators, denominator)
    }
}
