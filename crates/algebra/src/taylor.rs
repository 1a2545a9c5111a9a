//! Expansion about the midpoint of the step: the unique form in which two formulas compare.

use rustc_hash::FxHashMap;

use crate::atom::{Atom, Atoms, Integral};
use crate::kernel::Kernel;
use crate::monomial::{Commuting, Factor, Factors, Monomial};
use crate::rational::{Rational, factorial, ratio};
use crate::sum::Sum;

/// Rewrites sums over `source` atoms as sums over midpoint derivatives, through a power of `h`.
pub(crate) struct Taylor<'a> {
    source: &'a Atoms,
    /// The power of `h` that each source atom carries before any cancellation.
    nominal: Vec<i32>,
    target: Atoms,
    /// The part of a factor that lies a given number of powers above its nominal one.
    parts: FxHashMap<(Factor, usize), Sum>,
}

impl<'a> Taylor<'a> {
    pub(crate) fn new(source: &'a Atoms) -> Self {
        let nominal = |atom: &Atom| atom.integral().map_or(0, |i| i.power_of_h() as i32);
        Self {
            source,
            nominal: source.all().iter().map(nominal).collect(),
            target: Atoms::default(),
            parts: FxHashMap::default(),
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
            by_excess[0] = Sum::from(Monomial {
                factors: Factors::new(),
                ..term.clone()
            });
            for &factor in &term.factors {
                let mut next = vec![Sum::default(); spare + 1];
                for (excess, so_far) in by_excess.iter().enumerate() {
                    for more in (0..=spare - excess).filter(|_| !so_far.is_zero()) {
                        let product = so_far.times(self.part(factor, more));
                        next[excess + more] = next[excess + more].plus(&product);
                    }
                }
                by_excess = next;
            }
            Sum::combine(by_excess.iter().map(|part| (ratio(1, 1), part)))
        })
    }

    fn part(&mut self, factor: Factor, excess: usize) -> &Sum {
        if !self.parts.contains_key(&(factor, excess)) {
            let part = match factor.dx() {
                0 => self.part_of_atom(self.source.of(factor), excess),
                dx => (self.part(Factor::new(factor.atom(), dx - 1), excess)).dx::<Commuting>(),
            };
            self.parts.insert((factor, excess), part);
        }
        &self.parts[&(factor, excess)]
    }

    fn part_of_atom(&mut self, atom: &Atom, excess: usize) -> Sum {
        match (atom, atom.integral()) {
            (_, Some(integral)) => self.part_of_integral(&integral, excess),
            (Atom::Sample(time), _) => {
                let term = Monomial {
                    h: excess as i16,
                    ..Monomial::of(self.target.factor(Atom::Taylor(excess), 0))
                };
                Sum::from(term).scaled(taylor_weight(excess).at(time))
            }
            _ if excess == 0 => Monomial::of(self.target.factor(atom.clone(), 0)).into(),
            _ => Sum::default(),
        }
    }

    /// Shares `excess` time derivatives among the integral's times in every way.
    fn part_of_integral(&mut self, integral: &Integral, excess: usize) -> Sum {
        let mut partial = vec![(Kernel::clone(&integral.kernel), Factors::new(), excess)];
        for (variable, &dx) in integral.derivatives.iter().enumerate() {
            let is_last = variable + 1 == integral.derivatives.len();
            let mut next = Vec::new();
            for (kernel, factors, left) in partial {
                for dt in if is_last { left } else { 0 }..=left {
                    let mut factors = factors.clone();
                    factors.push(self.target.factor(Atom::Taylor(dt), dx.into()));
                    let kernel = kernel.times_line(variable, &taylor_weight(dt));
                    next.push((kernel, factors, left - dt));
                }
            }
            partial = next;
        }
        let term = |(kernel, mut factors, _): (Kernel, Factors, usize)| {
            factors.sort_unstable();
            let monomial = Monomial {
                h: (integral.power_of_h() + excess) as i16,
                factors,
                ..Monomial::default()
            };
            (monomial, kernel.integral())
        };
        partial.into_iter().map(term).collect()
    }
}

/// `(s − 1/2)^n / n!`, the weight of `hⁿ ∂_tⁿ V` in `V` at time `s`.
pub(crate) fn taylor_weight(n: usize) -> Kernel {
    Kernel::centred_power(n).scaled(&Rational::new(1.into(), factorial(n)))
}
