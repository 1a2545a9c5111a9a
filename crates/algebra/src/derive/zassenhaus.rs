//! Peels exponentials off the Magnus expansion, from the outside in.

use crate::lie::flow::{bch, peel};
use crate::lie::series::{Lie, Series};
use crate::lie::weyl::Symbol;
use crate::terms::monomial::Monomial;
use crate::terms::rational::{ratio, whole};
use crate::terms::sum::Sum;

/// Two stages that mirror each other in time.
#[derive(Clone)]
pub(crate) struct Pair {
    pub(crate) first: Series<Symbol>,
    pub(crate) last: Series<Symbol>,
}

impl Pair {
    /// Half of `exponent` on each side.
    fn halves(exponent: &Series<Symbol>) -> Self {
        let half = exponent.scaled(&ratio(1, 2));
        Self {
            first: half.clone(),
            last: half,
        }
    }
}

/// The identity `e^Θ = e^last₁ ⋯ e^lastₙ · e^centre · e^firstₙ ⋯ e^first₁`, while it is refined.
pub(crate) struct Splitting {
    peeled: Vec<Pair>,
    centre: Series<Symbol>,
    semiclassical: bool,
}

impl Splitting {
    pub(crate) fn new(magnus: Series<Symbol>, semiclassical: bool) -> Self {
        Self {
            peeled: Vec::new(),
            centre: magnus,
            semiclassical,
        }
    }

    pub(crate) fn peel(&mut self, pair: Pair) {
        self.centre = peel(&self.centre, &pair.first, &pair.last);
        self.peeled.push(pair);
    }

    /// The paper's step: peels the terms of size `h^size/ε`.
    pub(crate) fn peel_size(&mut self, size: usize) {
        let largest = self.centre.map(|grade, part| {
            if grade > size {
                return Symbol::zero();
            }
            let is_large = |term: &Monomial| self.weight(grade, term) <= size as i32;
            Symbol::of(&part.operator().filtered(is_large))
        });
        self.peel(Pair::halves(&largest));
    }

    /// Peels `pairs`, after moving into the first of them whatever would be left on the diagonal.
    pub(crate) fn peel_absorbing_diagonal(&mut self, mut pairs: Vec<Pair>) {
        let top = self.centre.top();
        // Only odd grades have diagonal terms. Each correction changes only higher grades.
        for grade in (3..=top).step_by(2) {
            let mut centre = without(&self.centre, &pairs, grade);
            let diagonal = centre.0[grade].operator().filtered(|term| term.k == 0);
            let correction = Series::single(Symbol::of(&diagonal), grade, top);
            let halves = Pair::halves(&correction);
            pairs[0].first = pairs[0].first.plus(&halves.first);
            pairs[0].last = pairs[0].last.plus(&halves.last);
            if grade == top {
                centre = centre.plus(&correction.scaled(&whole(-1)));
                self.centre = centre;
                return self.peeled.extend(pairs);
            }
        }
        pairs.into_iter().for_each(|pair| self.peel(pair));
    }

    /// Every exponent, the first to act first.
    pub(crate) fn into_stages(self) -> Vec<Sum> {
        let firsts = self.peeled.iter().map(|pair| &pair.first);
        let lasts = self.peeled.iter().rev().map(|pair| &pair.last);
        let mut stages: Vec<Sum> = Vec::new();
        for series in firsts.chain([&self.centre]).chain(lasts) {
            let top = series.top() as i32;
            let parts = series.map(|grade, part| {
                (part.operator()).filtered(|term| self.weight(grade, term) <= top)
            });
            let stage = Sum::combine(parts.0.iter().map(|part| (whole(1), part)));
            match stages.last_mut() {
                Some(previous) if previous.is_diagonal_with(&stage) => {
                    *previous = previous.plus(&stage)
                }
                _ if stage.is_zero() => {}
                _ => stages.push(stage),
            }
        }
        stages
    }

    fn weight(&self, grade: usize, term: &Monomial) -> i32 {
        if self.semiclassical {
            term.semiclassical_weight(grade as i32)
        } else {
            grade as i32
        }
    }
}

/// What is left of `exponent` through grade `top`, once `pairs` are peeled.
fn without(exponent: &Series<Symbol>, pairs: &[Pair], top: usize) -> Series<Symbol> {
    let undo = |stage: &Series<Symbol>| stage.truncated(top).scaled(&whole(-1));
    let lasts: Vec<_> = pairs.iter().rev().map(|pair| undo(&pair.last)).collect();
    let firsts: Vec<_> = pairs.iter().map(|pair| undo(&pair.first)).collect();
    let product: Vec<_> = lasts.iter().chain([exponent]).chain(&firsts).collect();
    bch(&product, top)
}
