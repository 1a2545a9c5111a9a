//! What is left when a scheme is put into the equation.
//!
//! Let `F(h)` be the exact flow of `u' = A(t) u` from the midpoint of the step to its end. Then
//! `F(−h)` leads back to its start, and the exponents `X₁ … Xₙ` are exact when
//!
//! ```text
//! e^Xₘ ⋯ e^X₁ F(−h)  =  e^−Xₘ₊₁ ⋯ e^−Xₙ F(h).
//! ```
//!
//! Both sides are 1 at `h = 0`, so it is enough to compare their rates `h ∂_h U · U⁻¹`. The equation
//! itself gives the rate of `F(h)`, which is `(h/2) A(h/2)`, so no series for `F` is needed. If the
//! local error starts with `hⁿ C`, then the rates first differ by `n hⁿ C`.

use rayon::prelude::*;

use super::normal::Normal;
use super::obstruction::potentials;
use crate::scheme::Scheme;
use crate::terms::atom::{Atom, Atoms};
use crate::terms::generators::kinetic_in;
use crate::terms::monomial::{Factor, Monomial};
use crate::terms::rational::{Rational, factorial, ratio, whole};
use crate::terms::sum::Sum;
use crate::terms::taylor::Taylor;

/// The terms that a calculation keeps. What it drops never feeds back into them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Truncation {
    /// The highest power of `h`.
    pub(super) top: usize,
    /// The most factors of `V` in a term.
    pub(super) potentials: usize,
}

impl Truncation {
    /// Every term through `h^top`.
    pub(super) fn through(top: usize) -> Self {
        Self {
            top,
            potentials: usize::MAX,
        }
    }
}

/// A scheme, ready to be put into the equation.
pub(super) struct Residual<'a> {
    scheme: &'a Scheme,
    taylor: Taylor<'a>,
}

impl<'a> Residual<'a> {
    /// Results are written over `table`, which must come from [`midpoint_table`].
    pub(super) fn new(scheme: &'a Scheme, table: &Atoms) -> Self {
        Self {
            scheme,
            taylor: Taylor::onto(&scheme.atoms, table.clone()),
        }
    }

    /// A sum of anticommutators whose lowest-order terms are those of `log(scheme) − log(flow)`,
    /// both at fixed ε and under the semiclassical scaling.
    pub(super) fn within(&mut self, cut: Truncation) -> Sum {
        let [forward, backward] = self.halves(cut);
        let kinetic = kinetic_in(self.scheme.dimensions());
        let rate = |exponents: &[Sum], cut| rate(exponents, &kinetic, cut);
        let difference = if forward == backward {
            // The two rates are each other's mirror images, so their even powers agree.
            let odd_top = (cut.top - 1) | 1;
            let rate = rate(
                &forward,
                Truncation {
                    top: odd_top,
                    ..cut
                },
            );
            rate.minus(&mirrored(&rate))
        } else {
            let (left, right) = rayon::join(|| rate(&forward, cut), || rate(&backward, cut));
            left.minus(&mirrored(&right))
        };
        let powers = by_power(&difference, cut.top);
        let errors = (1..=cut.top).map(|n| (whole(n).recip(), &powers[n]));
        Normal::combine(errors).anticommutators()
    }

    /// The exponents on the two sides, the first to act first, with `h` reversed on the right.
    fn halves(&mut self, cut: Truncation) -> [Vec<Sum>; 2] {
        let Scheme { atoms, stages, .. } = self.scheme;
        let expand = |stage: &Sum| {
            let kept = stage.filtered(|term| potentials(atoms, term) <= cut.potentials);
            self.taylor.expand(&kept, cut.top as i32)
        };
        let mut forward: Vec<Sum> = stages.iter().map(expand).collect();
        if !stages.len().is_multiple_of(2) {
            let middle = stages.len() / 2;
            forward[middle] = forward[middle].scaled(ratio(1, 2));
            forward.insert(middle, forward[middle].clone());
        }
        let second_half = forward.split_off(forward.len() / 2);
        let undone = |stage| mirrored(stage).scaled(whole(-1));
        [forward, second_half.iter().rev().map(undone).collect()]
    }
}

/// A table in which entry `n` is `∂_tⁿ V` for `n < powers`, followed by whatever else the Taylor
/// form of `scheme` mentions.
pub(super) fn midpoint_table(scheme: &Scheme, powers: usize) -> Atoms {
    let own = scheme.atoms.all().iter();
    let own = own.filter(|atom| matches!(atom, Atom::Taylor(_) | Atom::Function(_)));
    let mut table = Atoms::default();
    for atom in (0..powers).map(Atom::Taylor).chain(own.cloned()) {
        table.intern(atom);
    }
    table
}

/// Entry `n` holds the terms in `hⁿ`. Entry 0 is zero.
type Powers = Vec<Normal>;

/// The rate of `e^Xₘ ⋯ e^X₁ F(−h)`, in normal order.
fn rate(exponents: &[Sum], kinetic: &Sum, cut: Truncation) -> Sum {
    let start = by_power(&rate_of_flow(kinetic, cut.top), cut.top);
    let rate = exponents.iter().fold(start, |rate, exponent| {
        let kept = exponent.filtered(|term| term.h <= cut.top as i16);
        after_stage(&rate, &by_power(&Normal::of(&kept).0, cut.top), cut)
    });
    Normal::combine(rate.iter().map(|part| (whole(1), part))).0
}

/// The rate of `F(−h)`, which is `−(h/2) A(−h/2)` with `A = iε∂² − (i/ε) V`.
fn rate_of_flow(kinetic: &Sum, top: usize) -> Sum {
    let potential = (0..top).map(|dt| {
        let term = Monomial {
            h: dt as i16 + 1,
            eps: -1,
            i: true,
            ..Monomial::of(Factor::new(dt, 0))
        };
        (term, -ratio(-1, 2).pow(dt as i32 + 1) / factorial(dt))
    });
    kinetic.scaled(ratio(-1, 2)).plus(&potential.collect())
}

/// The rate of `e^X U`, from the rate `R` of `U`: `R + Σ ad_Xⁿ (h ∂_h X + [X, R]) / (n+1)!`.
fn after_stage(rate: &Powers, x: &Powers, cut: Truncation) -> Powers {
    let Some(lowest) = x.iter().position(|part| !part.is_zero()) else {
        return rate.clone();
    };
    let plus_commutator = |n: usize, base: (Rational, &Normal), weight: Rational, y: &Powers| {
        let commutators: Vec<Normal> = (lowest..n)
            .into_par_iter()
            .filter(|&own| !x[own].is_zero() && !y[n - own].is_zero())
            .map(|own| x[own].commutator(&y[n - own]))
            .collect();
        let weighted = commutators.iter().map(|part| (weight.clone(), part));
        let sum = Normal::combine(weighted.chain([base]));
        if cut.potentials == usize::MAX {
            return sum;
        }
        Normal(sum.0.filtered(|term| term.factors.len() <= cut.potentials))
    };
    let seed: Powers = (0..=cut.top)
        .into_par_iter()
        .map(|n| plus_commutator(n, (whole(n), &x[n]), whole(1), rate))
        .collect();

    // Horner's rule. Each commutator still to come raises the power of h by at least `lowest`.
    let depth = (cut.top - 1) / lowest;
    let mut sum = seed[..=cut.top - depth * lowest].to_vec();
    for level in (0..depth).rev() {
        let weight = whole(level + 2).recip();
        sum = (0..=cut.top - level * lowest)
            .into_par_iter()
            .map(|n| plus_commutator(n, (whole(1), &seed[n]), weight.clone(), &sum))
            .collect();
    }
    let add = |(old, new): (&Normal, &Normal)| Normal(old.0.plus(&new.0));
    rate.iter().zip(&sum).map(add).collect()
}

fn by_power(sum: &Sum, top: usize) -> Powers {
    let power = |n: usize| Normal(sum.filtered(|term| n > 0 && term.h == n as i16));
    (0..=top).map(power).collect()
}

/// The sum with `−h` for `h`.
fn mirrored(sum: &Sum) -> Sum {
    let odd = sum.filtered(|term| term.h % 2 != 0);
    Sum::combine([(whole(1), sum), (whole(-2), &odd)])
}
