//! Expansion about the midpoint of the step: the unique form in which two formulas compare.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::terms::atom::{Atom, Atoms, Integral};
use crate::terms::contraction::End;
use crate::terms::elementary::Complex;
use crate::terms::kernel::Kernel;
use crate::terms::leibniz::under_the_integral;
use crate::terms::monomial::{Commuting, Factor, Monomial};
use crate::terms::rational::{Integer, Rational, factorial, ratio};
use crate::terms::sum::Sum;

/// Rewrites sums over `source` atoms as sums over midpoint derivatives, through a power of `h`.
pub(crate) struct Taylor<'a> {
    source: &'a Atoms,
    /// The power of `h` that each source atom carries before any cancellation.
    nominal: Vec<i32>,
    target: Atoms,
    /// The part of a factor that lies a given number of powers above its nominal one.
    parts: FxHashMap<(Monomial, usize), Sum>,
    /// The [`centred_moments`] of each integral, which serve all its contractions.
    moments: FxHashMap<(usize, usize), Vec<(Counts, Rational)>>,
}

impl<'a> Taylor<'a> {
    pub(crate) fn new(source: &'a Atoms) -> Self {
        Self::onto(source, Atoms::default())
    }

    /// Writes the expansions over `target`, which grows if it must.
    pub(crate) fn onto(source: &'a Atoms, target: Atoms) -> Self {
        let nominal = |atom: &Atom| atom.integral().map_or(0, |i| i.power_of_h() as i32);
        Self {
            source,
            nominal: source.all().iter().map(nominal).collect(),
            target,
            parts: FxHashMap::default(),
            moments: FxHashMap::default(),
        }
    }

    /// The table for the expansions made so far.
    pub(crate) fn into_atoms(self) -> Atoms {
        self.target
    }

    /// The power of `h` below which the expansion of `term` has nothing.
    pub(crate) fn nominal_power(&self, term: &Monomial) -> i32 {
        let of_factors: i32 = term.factors.iter().map(|f| self.nominal[f.atom()]).sum();
        i32::from(term.h) + of_factors
    }

    /// The terms of `sum` through `h^top`.
    pub(crate) fn expand(&mut self, sum: &Sum, top: i32) -> Sum {
        sum.substituted(|term| {
            let Ok(spare) = usize::try_from(top - self.nominal_power(term)) else {
                return Sum::default();
            };
            let mut by_excess = vec![Sum::default(); spare + 1];
            let (scalar, factors) = term.split();
            by_excess[0] = scalar.into();
            for factor in factors {
                let mut next = vec![Sum::default(); spare + 1];
                for (excess, so_far) in by_excess.iter().enumerate() {
                    for more in (0..=spare - excess).filter(|_| !so_far.is_zero()) {
                        let product = so_far.times(self.part(&factor, more));
                        next[excess + more] = next[excess + more].plus(&product);
                    }
                }
                by_excess = next;
            }
            Sum::combine(by_excess.iter().map(|part| (ratio(1, 1), part)))
        })
    }

    /// `factor` is a term of one factor, as [`Monomial::split`] gives it.
    fn part(&mut self, factor: &Monomial, excess: usize) -> &Sum {
        let key = (factor.clone(), excess);
        if !self.parts.contains_key(&key) {
            let (atom, dx) = (factor.factors[0].atom(), factor.factors[0].dx());
            let part = if dx > 0 && factor.contraction.is_empty() {
                let undifferentiated = Monomial::of(Factor::new(atom, dx - 1));
                self.part(&undifferentiated, excess).dx::<Commuting>()
            } else {
                self.part_of_atom(factor, excess)
            };
            self.parts.insert(key.clone(), part);
        }
        &self.parts[&key]
    }

    fn part_of_atom(&mut self, factor: &Monomial, excess: usize) -> Sum {
        let atom = self.source.of(factor.factors[0]);
        match (atom, atom.integral()) {
            (_, Some(integral)) => self.part_of_integral(factor, &integral, excess),
            (Atom::Sample(time), _) => {
                let term = Monomial {
                    h: excess as i16,
                    ..factor.with_atom(self.target.intern(Atom::Taylor(excess)))
                };
                Sum::from(term).scaled(taylor_weight(excess).at(time))
            }
            (Atom::ComplexSample(time), _) => {
                let offset = Complex::new(&time[0] - ratio(1, 2), time[1].clone());
                let weight = offset.powu(excess as u32) / Rational::from(factorial(excess));
                let derivative = factor.with_atom(self.target.intern(Atom::Taylor(excess)));
                let part = |i| Monomial {
                    h: excess as i16,
                    i,
                    ..derivative.clone()
                };
                [(part(false), weight.re), (part(true), weight.im)]
                    .into_iter()
                    .collect()
            }
            _ if excess == 0 => factor.with_atom(self.target.intern(atom.clone())).into(),
            _ => Sum::default(),
        }
    }

    /// Shares `excess` time derivatives among the integral's times in every way.
    fn part_of_integral(&mut self, factor: &Monomial, integral: &Integral, excess: usize) -> Sum {
        let moments = (self.moments.entry((factor.factors[0].atom(), excess)))
            .or_insert_with(|| centred_moments(&integral.kernel, excess));
        let mut terms = Vec::new();
        for (derivatives, contraction, ways) in under_the_integral(factor, &integral.derivatives) {
            let contraction = contraction.mapped(|end| end.as_time().map_or(end, End::factor));
            for (shares, moment) in moments.iter() {
                let factor = |(&dt, &dx)| self.target.factor(Atom::Taylor(dt), usize::from(dx));
                let monomial = Monomial {
                    h: (integral.power_of_h() + excess) as i16,
                    factors: shares.iter().zip(&derivatives).map(factor).collect(),
                    contraction: contraction.clone(),
                    ..Monomial::default()
                };
                let factorials: Integer = shares.iter().map(|&dt| factorial(dt)).product();
                terms.push((monomial.normalised(), moment * &ways / factorials));
            }
        }
        terms.into_iter().collect()
    }
}

/// One number for each time, the latest first.
type Counts = SmallVec<[usize; 8]>;

/// A polynomial in the times, with whole coefficients.
type Integrand = FxHashMap<Counts, Integer>;

/// `∫ κ(s) (s₁ − ½)^n₁ (s₂ − ½)^n₂ ⋯` over the ordered times, for all `n` that add up to `total`.
///
/// The times are integrated out one by one, the earliest first. Each divides by a larger degree
/// than the one before, so a factorial put in at the start keeps every number whole.
fn centred_moments(kernel: &Kernel, total: usize) -> Vec<(Counts, Rational)> {
    let (content, kernel) = kernel.primitive();
    let room = factorial(kernel.degree() + kernel.variables() + total);
    let scaled = kernel.terms().map(|(powers, value)| {
        let powers = powers.iter().map(|&power| usize::from(power)).collect();
        (powers, value.numer() * &room)
    });
    let mut partial: Vec<(Counts, Integrand)> = vec![(Counts::new(), scaled.collect())];
    for time in (0..kernel.variables()).rev() {
        let mut next = Vec::new();
        for (shares, mut integrand) in partial {
            let left = total - shares.iter().sum::<usize>();
            for share in 0..=left {
                if share > 0 {
                    integrand = times_centred(integrand, time);
                }
                if time > 0 || share == left {
                    let shares = [share].iter().chain(&shares).copied().collect();
                    next.push((shares, integrated(&integrand)));
                }
            }
        }
        partial = next;
    }
    let unit = content / (room << total);
    let value = |constant: Integrand| &unit * constant.into_values().sum::<Integer>();
    (partial
        .into_iter()
        .map(|(n, constant)| (n, value(constant))))
    .collect()
}

/// The product with `2s − 1` in one of the times.
fn times_centred(integrand: Integrand, time: usize) -> Integrand {
    let mut product = Integrand::default();
    for (mut powers, value) in integrand {
        *product.entry(powers.clone()).or_default() -= &value;
        powers[time] += 1;
        *product.entry(powers).or_default() += value << 1;
    }
    product
}

/// The integral over the earliest time, from 0 to the next time, or to 1 if there is none.
fn integrated(integrand: &Integrand) -> Integrand {
    let mut integral = Integrand::default();
    for (powers, value) in integrand {
        let mut powers = powers.clone();
        let degree = powers.pop().unwrap_or(0) + 1;
        if let Some(next) = powers.last_mut() {
            *next += degree;
        }
        *integral.entry(powers).or_default() += value / degree;
    }
    integral
}

/// `(s − 1/2)^n / n!`, the weight of `hⁿ ∂_tⁿ V` in `V` at time `s`.
pub(crate) fn taylor_weight(n: usize) -> Kernel {
    Kernel::centred_power(n).scaled(&Rational::new(1.into(), factorial(n)))
}
