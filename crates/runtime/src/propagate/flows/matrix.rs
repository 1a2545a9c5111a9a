//! A separable matrix potential on the grid, over ε.

use std::ops::Range;

use zassenhaus_expr::{Expr, ExprInternals};
use zassenhaus_kernels::coupling::{LevelBlock, Place, RUN, Run};
use zassenhaus_kernels::driven::DrivenBlock;
use zassenhaus_kernels::vector;

use crate::problem::{Problem, Structure, values_on};

/// `signal(t) · profile(x)`, at one place in the matrix.
pub(super) struct Term {
    pub(super) place: Place,
    pub(super) signal: Expr,
    pub(super) profile: Vec<f64>,
    /// The largest absolute value of the profile.
    pub(super) size: f64,
    /// Whether it is a static coupling, whose signal is 1.
    pub(super) is_static: bool,
}

pub(super) struct Matrix {
    /// The static part of each level's own potential.
    pub(super) energies: Vec<Vec<f64>>,
    /// Each `W`, with the levels that it damps.
    pub(super) decay_rates: Vec<(Range<usize>, Vec<f64>)>,
    pub(super) terms: Vec<Term>,
}

impl Matrix {
    pub(super) fn new(problem: &Problem, structure: &Structure) -> Self {
        let on_grid = |expr: &Expr| values_on(&problem.grid, &(expr / problem.epsilon), 0.0);
        let (mut energies, mut decay_rates, mut terms) = (Vec::new(), Vec::new(), Vec::new());
        for (part, separated) in problem.parts().iter().zip(&structure.parts) {
            let Some(place) = part.entry.place() else {
                let levels = part.entry.damped_levels(problem.levels());
                decay_rates.push((levels, on_grid(&-&separated.fixed)));
                continue;
            };
            let mut add = |signal: Expr, profile: &Expr, is_static| {
                let profile = on_grid(profile);
                let size = vector::largest(&profile);
                terms.push(Term {
                    place,
                    signal,
                    profile,
                    size,
                    is_static,
                });
            };
            for mode in &separated.modes {
                add(mode.time.clone(), &mode.space, false);
            }
            if place.0 == place.1 {
                energies.push(on_grid(&separated.fixed));
            } else if !separated.fixed.is_zero() {
                add(1.0.into(), &separated.fixed, true);
            }
        }
        Self {
            energies,
            decay_rates,
            terms,
        }
    }

    /// The fastest rate at which the static part changes a term at this point: the widest gap between
    /// coupled levels, and the strongest decay.
    pub(super) fn gap_at(&self, point: usize) -> f64 {
        let gap =
            |term: &Term| self.energies[term.place.0][point] - self.energies[term.place.1][point];
        let decays = self.decay_rates.iter().map(|(_, rates)| rates[point].abs());
        self.terms
            .iter()
            .map(|term| gap(term).abs())
            .fold(0.0, f64::max)
            + decays.fold(0.0, f64::max)
    }

    /// Gives `block` the exponent of the static part over this `time`, at the points of `run`.
    pub(super) fn fill_static(
        &self,
        block: &mut LevelBlock,
        run: Range<usize>,
        absorbs: bool,
        time: f64,
    ) {
        let add = |sums: &mut Run, weight: f64, values: &[f64]| {
            (sums.iter_mut().zip(&values[run.clone()]))
                .for_each(|(sum, value)| *sum += weight * value);
        };
        for (level, energies) in self.energies.iter().enumerate() {
            add(block.entry((level, level)), -time, energies);
        }
        for term in self.terms.iter().filter(|term| term.is_static) {
            add(block.entry(term.place), -time, &term.profile);
        }
        for (levels, rates) in self.decay_rates.iter().filter(|_| absorbs) {
            levels
                .clone()
                .for_each(|level| add(block.decay(level), time, rates));
        }
    }

    /// Gives `block` the whole matrix at the points of `run`.
    pub(super) fn fill(&self, block: &mut DrivenBlock, run: Range<usize>, absorbs: bool) {
        let padded = |values: &[f64]| {
            let mut padded = [0.0; RUN];
            padded[..run.len()].copy_from_slice(&values[run.clone()]);
            padded
        };
        for (own, energies) in block.energies.iter_mut().zip(&self.energies) {
            *own = padded(energies);
        }
        for ((_, own), term) in block.terms.iter_mut().zip(&self.terms) {
            *own = padded(&term.profile);
        }
        block.absorbs = absorbs;
        for (levels, rates) in self.decay_rates.iter().filter(|_| absorbs) {
            block.decay_rates[levels.clone()].fill(padded(rates));
        }
    }
}
