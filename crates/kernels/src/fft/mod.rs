//! Fourier transforms in place, along every axis of a grid in C order.
//!
//! The last axis is contiguous, and rustfft takes it. Along any other, a stage of butterflies
//! combines whole rows and leaves contiguous blocks that no longer depend on each other. Each block
//! is finished, with its inner axes, before the next begins, so the work sinks into the caches and
//! divides among threads. Nothing is transposed or sorted: no pass over a spectrum minds its order.

mod butterfly;
mod line;
mod stage;
#[cfg(test)]
mod tests;

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftDirection::{self, Forward, Inverse};

use super::pieces::{self, PIECE};
use line::Line;
use stage::Stage;

/// Unnormalised transforms: a forward and an inverse one multiply by the number of points.
pub struct Plan {
    shape: Vec<usize>,
    points: usize,
    /// The stages of all axes but the last, in the order of a forward transform.
    stages: Vec<Stage>,
    line: Line,
}

impl Plan {
    /// Plans for one or more axes, none of them empty.
    pub fn new(shape: &[usize]) -> Self {
        let points = shape.iter().product();
        let (&last, strided) = shape.split_last().expect("a grid has an axis");
        let mut stages = Vec::new();
        let mut width = points;
        for &rows in strided {
            width /= rows;
            stages.extend(Stage::all(rows, width, points));
        }
        Self {
            shape: shape.to_vec(),
            points,
            stages,
            line: Line::new(last, points),
        }
    }

    /// Transforms each of the consecutive grids in `values`.
    pub fn forward(&self, values: &mut [Complex64]) {
        self.transform(values, Forward);
    }

    /// Undoes [`forward`](Self::forward), but for its factor.
    pub fn inverse(&self, values: &mut [Complex64]) {
        self.transform(values, Inverse);
    }

    /// For each entry of a spectrum along `axis`, its index in the usual order.
    pub fn frequencies(&self, axis: usize) -> impl Iterator<Item = usize> + use<> {
        let length = self.shape[axis];
        let radices = if axis + 1 == self.shape.len() {
            line::radices(length)
        } else {
            stage::radices(length)
        };
        // Each stage sorts the frequencies by their next digit, from the least significant.
        let run = length / radices.iter().product::<usize>();
        let mut residues = vec![0];
        for radix in radices {
            let place = residues.len();
            let refine = |residue| (0..radix).map(move |digit| residue + digit * place);
            residues = residues.into_iter().flat_map(refine).collect();
        }
        (residues.into_iter()).flat_map(move |first| (first..length).step_by(length / run))
    }

    fn transform(&self, values: &mut [Complex64], direction: FftDirection) {
        assert!(values.len().is_multiple_of(self.points));
        pieces::near_threads(self.points, || {
            self.descend(values, &self.stages, direction)
        });
    }

    /// Takes whole blocks of the first of `stages` through all of them, and along the last axis.
    fn descend(&self, values: &mut [Complex64], stages: &[Stage], direction: FftDirection) {
        /// A batch of this many values stays in the first cache from one stage to the next.
        const BATCH: usize = 1 << 10;

        let block = stages.first().map_or(self.line.length(), Stage::block);
        let batch = block * (BATCH / block).max(1);
        if values.len() > batch {
            let descend = |batch: &mut _| self.descend(batch, stages, direction);
            if values.len().min(self.points) > PIECE {
                let batches = values.par_chunks_mut(batch);
                batches
                    .with_min_len((PIECE / 2).div_ceil(batch))
                    .for_each(descend);
            } else {
                values.chunks_mut(batch).for_each(descend);
            }
            return;
        }
        let Some((stage, inner)) = stages.split_first() else {
            return self.line.transform(values, direction);
        };
        // An inverse undoes the stages from the last. But the axes commute, and butterflies fetch
        // from memory in better order than rustfft does, so they meet the values first.
        if direction == Forward || inner.is_empty() {
            stage.apply(values, direction);
            self.descend(values, inner, direction);
        } else {
            self.descend(values, inner, direction);
            stage.apply(values, direction);
        }
    }
}
