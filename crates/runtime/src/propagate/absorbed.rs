//! What an absorber has taken from each level, at each end of each axis.

use std::ops::Range;

use zassenhaus_kernels::coupling::{LevelBlock, MOST_LEVELS};
use zassenhaus_kernels::shape::AXES;

use crate::problem::{Ends, Sides};

/// Amounts of `Σ |u|²`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Absorbed {
    pub(crate) by_level: [Ends; MOST_LEVELS],
    /// What a Lanczos stage took, or a checkpoint knew only the sum of.
    pub(crate) on_unknown_levels: Ends,
}

impl Absorbed {
    /// From all levels together.
    pub(crate) fn at_ends(&self) -> Ends {
        let sum =
            |axis: usize, end: usize| self.by_level.iter().map(|own| own[axis][end]).sum::<f64>();
        std::array::from_fn::<_, AXES, _>(|axis| {
            [0, 1].map(|end| sum(axis, end) + self.on_unknown_levels[axis][end])
        })
    }

    pub(crate) fn total(&self) -> f64 {
        self.at_ends().as_flattened().iter().sum()
    }

    /// Writes the probability at each end of the first axes, out of an `initial` `Σ |u|²`: of all levels
    /// together, and then of each. Stages that run backwards can leave an empty end just below zero.
    pub(crate) fn write_yields(
        &self,
        initial: f64,
        together: &mut [[f64; 2]],
        by_level: &mut [Vec<[f64; 2]>],
    ) {
        let is_known = self
            .on_unknown_levels
            .as_flattened()
            .iter()
            .all(|own| own.abs() <= f64::EPSILON * initial);
        let write = |yields: &mut [[f64; 2]], amounts: Ends| {
            for (own, ends) in yields.iter_mut().zip(amounts) {
                *own = ends.map(|squares| squares.max(0.0) / initial);
            }
        };
        write(together, self.at_ends());
        for (yields, &amounts) in by_level.iter_mut().zip(&self.by_level) {
            match is_known {
                true => write(yields, amounts),
                false => yields.fill([f64::NAN; 2]),
            }
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &f64> {
        let of_levels = self.by_level.as_flattened().as_flattened().iter();
        of_levels.chain(self.on_unknown_levels.as_flattened())
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let of_levels = self
            .by_level
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut();
        of_levels.chain(self.on_unknown_levels.as_flattened_mut())
    }

    pub(super) fn plus(mut self, other: Self) -> Self {
        self.values_mut()
            .zip(other.values())
            .for_each(|(sum, value)| *sum += value);
        self
    }

    /// Adds the losses of a `block` that holds the points of `run`.
    pub(super) fn add_block(&mut self, sides: &Sides, run: Range<usize>, block: &LevelBlock) {
        for (part, axis, end) in sides.within(run.clone()) {
            for (own, losses) in self
                .by_level
                .iter_mut()
                .zip(&block.losses[..block.levels()])
            {
                own[axis][end] += losses[part.start - run.start..part.end - run.start]
                    .iter()
                    .sum::<f64>();
            }
        }
    }
}
