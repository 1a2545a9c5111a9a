//! The one recursion behind the Magnus expansion, the BCH series and the Zassenhaus splitting.
//!
//! Let `E` multiply each part of a series by its grade. A group element `U` is known by its
//! logarithmic derivative `D = (E U) U⁻¹`, which is easy to follow through a product or a
//! differential equation. Its logarithm `Z` then solves `E Z = Σ B_n/n! · ad_Z^n D`, grade by grade.

use crate::lie::series::{Lie, Series};
use crate::terms::rational::{Rational, bernoulli_numbers, factorial, whole};

/// A group element `U`, held as its logarithmic derivative.
#[derive(Clone)]
pub(crate) struct Flow<L>(pub(crate) Series<L>);

impl<L: Lie> Flow<L> {
    pub(crate) fn identity(top: usize) -> Self {
        Self(Series::zero(top))
    }

    /// `e^X U`, whose derivative is `D + Σ 1/(n+1)! · ad_X^n (E X + [X, D])`.
    pub(crate) fn then(&self, x: &Series<L>) -> Self {
        let d = &self.0;
        let seed = d.map(|g, _| x.bracket_onto(d, g, whole(g), &x.0[g]));
        let mut horner = Series::zero(d.top());
        for n in (0..d.top()).rev() {
            let weight = Rational::new(1.into(), factorial(n + 1));
            let needed = seed.truncated(d.top() - n);
            horner = needed.map(|g, part| x.bracket_onto(&horner, g, weight.clone(), part));
        }
        Self(d.plus(&horner))
    }

    /// `log U`. Level `n` of Horner's rule is needed only through `n` grades below the top.
    pub(crate) fn log(&self) -> Series<L> {
        let (d, top) = (&self.0, self.0.top());
        let bernoulli = bernoulli_numbers(top);
        let mut z = Series::zero(top);
        let mut horner = vec![Series::zero(top); top + 1];
        for g in 1..=top {
            for n in (0..g).rev() {
                let weight = &bernoulli[n] / factorial(n);
                horner[n].0[g - n] = z.bracket_onto(&horner[n + 1], g - n, weight, &d.0[g - n]);
            }
            z.0[g] = L::combine([(whole(g).recip(), &horner[0].0[g])]);
        }
        z
    }
}

/// `log(e^X₁ e^X₂ ⋯)` through grade `top`.
pub(crate) fn bch<L: Lie>(exponents: &[&Series<L>], top: usize) -> Series<L> {
    let first_to_act_first = exponents.iter().rev();
    first_to_act_first
        .fold(Flow::identity(top), |flow, x| flow.then(x))
        .log()
}

/// The exponent `W'` with `e^W = e^last e^W' e^first`. For `first = last = X/2` it is `sBCH(−X, W)`.
pub(crate) fn peel<L: Lie>(w: &Series<L>, first: &Series<L>, last: &Series<L>) -> Series<L> {
    let undo = |stage: &Series<L>| stage.scaled(&whole(-1));
    bch(&[&undo(last), w, &undo(first)], w.top())
}
