//! Arrays of which every field is a plain combination, on a grid too large for the cache.
//!
//! Each is then read as one long stream, and those that a field lacks are not read at all.

use std::ops::Range;

use smallvec::SmallVec;
use zassenhaus_expr::Expr;
use zassenhaus_kernels::pieces::{PIECE, PerThread};
use zassenhaus_kernels::vector;

use super::specialise::Link;
use super::store::Store;
use crate::problem::{Grid, Sampler};
use crate::report::StepReport;

/// The arrays that are read side by side.
const STREAMS: usize = 8;

pub(super) struct Planes {
    /// The largest absolute value in each array.
    pub(super) sizes: Vec<f64>,
    values: Store,
}

impl Planes {
    /// The grid must have more than one piece.
    pub(super) fn new(arrays: &[Expr], grid: &Grid) -> Self {
        let sampler = Sampler::new(arrays, grid);
        let samplers = PerThread::new(grid.points(), || sampler.clone());
        let mut values = Store::new(&vec![true; arrays.len()], grid.points());
        values.fill(|piece| {
            samplers
                .get()
                .evaluate(piece.range, 0.0, piece.values, PIECE);
            StepReport::default()
        });
        let size = |array: usize| {
            let (least, greatest) = values.extremes(array);
            least.abs().max(greatest.abs())
        };
        Self {
            sizes: (0..arrays.len()).map(size).collect(),
            values,
        }
    }

    /// Adds these weights of arrays, where none stands for 1, within a piece of the grid.
    pub(super) fn add(&self, terms: &[(f64, Option<Link>)], range: Range<usize>, out: &mut [f64]) {
        for terms in terms.chunks(STREAMS) {
            let mut streams = SmallVec::<[_; STREAMS]>::new();
            for &(weight, shape) in terms {
                match shape {
                    Some(link) => {
                        streams.push((weight, self.values.get(link.factor, range.clone())))
                    }
                    None => out.iter_mut().for_each(|sum| *sum += weight),
                }
            }
            vector::add_reals(out, &streams);
        }
    }
}
