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

use super::algebra::Algebra;
use super::normal::Normal;
use super::obstruction::potentials;
use crate::parallel;
use crate::scheme::Scheme;
use crate::scheme::potential::PotentialClass;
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

/// The exponents of `scheme` in the Taylor basis, the first to act first.
pub(super) fn exponents(algebra: &Algebra, scheme: &Scheme, cut: Truncation) -> Vec<Normal> {
    let mut taylor = Taylor::onto(&scheme.atoms, algebra.table.clone());
    let mut expanded: Vec<Normal> = Vec::new();
    for (index, stage) in scheme.stages.iter().enumerate() {
        let partner = scheme.stages.len() - 1 - index;
        if partner < index && scheme.stages[partner] == *stage {
            expanded.push(expanded[partner].clone());
            continue;
        }
        // In a word, some of the factors are `∂²`.
        let is_word = algebra.class == PotentialClass::Matrix;
        let kept = stage.filtered(|t| is_word || potentials(&scheme.atoms, t) <= cut.potentials);
        let element = algebra.element(&taylor.expand(&kept, cut.top as i32));
        expanded.push(algebra.with_potentials(element, cut.potentials));
    }
    expanded
}

/// An element whose lowest-order terms are those of `log(scheme) − log(flow)`, both at fixed ε and
/// under the semiclassical scaling.
pub(super) fn residual(algebra: &Algebra, exponents: Vec<Normal>, cut: Truncation) -> Normal {
    let [forward, backward] = halves(exponents.into_iter().map(|x| x.0).collect());
    let rate = |exponents: &[Sum], cut| rate(algebra, exponents, cut);
    let difference = if forward == backward {
        // The two rates are each other's mirror images, so their even powers agree.
        let top = (cut.top - 1) | 1;
        let rate = rate(&forward, Truncation { top, ..cut });
        rate.minus(&mirrored(&rate))
    } else {
        let rates = parallel::map(&[forward, backward], |exponents| rate(exponents, cut));
        rates[0].minus(&mirrored(&rates[1]))
    };
    let powers = by_power(&difference, cut.top);
    Normal::combine((1..=cut.top).map(|n| (whole(n).recip(), &powers[n])))
}

/// The exponents on the two sides, the first to act first, with `h` reversed on the right.
fn halves(mut forward: Vec<Sum>) -> [Vec<Sum>; 2] {
    if !forward.len().is_multiple_of(2) {
        let middle = forward.len() / 2;
        forward[middle] = forward[middle].scaled(ratio(1, 2));
        forward.insert(middle, forward[middle].clone());
    }
    let second_half = forward.split_off(forward.len() / 2);
    let undone = |stage| mirrored(stage).scaled(whole(-1));
    [forward, second_half.iter().rev().map(undone).collect()]
}

/// Entry `n` holds the terms in `hⁿ`. Entry 0 is zero.
type Powers = Vec<Normal>;

/// The rate of `e^Xₘ ⋯ e^X₁ F(−h)`.
fn rate(algebra: &Algebra, exponents: &[Sum], cut: Truncation) -> Sum {
    let start = by_power(&rate_of_flow(algebra, cut.top).0, cut.top);
    let next = |rate, x| after_stage(algebra, &rate, &by_power(x, cut.top), cut);
    let rate = exponents.iter().fold(start, next);
    Normal::combine(rate.iter().map(|part| (whole(1), part))).0
}

/// The rate of `F(−h)`, which is `−(h/2) A(−h/2)` with `A = iε∂² − (i/ε) V`.
fn rate_of_flow(algebra: &Algebra, top: usize) -> Normal {
    let potentials: Vec<Normal> = (0..top).map(|dt| algebra.potential(dt)).collect();
    let weight = |dt: usize| ratio(-1, 2).pow(dt as i32 + 1) / factorial(dt);
    let terms = potentials
        .iter()
        .enumerate()
        .map(|(dt, term)| (weight(dt), term));
    Normal::combine(terms.chain([(ratio(-1, 2), &algebra.kinetic)]))
}

/// The rate of `e^X U`, from the rate `R` of `U`: `R + Σ ad_Xⁿ (h ∂_h X + [X, R]) / (n+1)!`.
fn after_stage(algebra: &Algebra, rate: &Powers, x: &Powers, cut: Truncation) -> Powers {
    let Some(lowest) = x.iter().position(|part| !part.is_zero()) else {
        return rate.clone();
    };
    let plus_commutator = |n: usize, base: (Rational, &Normal), weight: Rational, y: &Powers| {
        let powers: Vec<usize> = (lowest..n)
            .filter(|&own| !x[own].is_zero() && !y[n - own].is_zero())
            .collect();
        let commutators = parallel::map(&powers, |&own| algebra.commutator(&x[own], &y[n - own]));
        let weighted = commutators.iter().map(|part| (weight.clone(), part));
        algebra.with_potentials(Normal::combine(weighted.chain([base])), cut.potentials)
    };
    let seed: Powers = parallel::map_range(0..cut.top + 1, &|n| {
        plus_commutator(n, (whole(n), &x[n]), whole(1), rate)
    });

    // Horner's rule. Each commutator still to come raises the power of h by at least `lowest`.
    let depth = (cut.top - 1) / lowest;
    let mut sum = seed[..=cut.top - depth * lowest].to_vec();
    for level in (0..depth).rev() {
        let weight = whole(level + 2).recip();
        sum = parallel::map_range(0..cut.top - level * lowest + 1, &|n| {
            plus_commutator(n, (whole(1), &seed[n]), weight.clone(), &sum)
        });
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
