//! The arrays of a separable potential in planar layout, each contiguous within a piece of the
//! grid.
//!
//! This suits a large grid on which `fold` has made every field a linear combination of arrays.
//! Each array is then read as one long stream, and those that a field lacks are not read at all.
//! `profiles` has the interleaved layout, for fields that multiply arrays together.

use std::ops::Range;

use smallvec::SmallVec;
use zassenhaus_expr::Expr;
use zassenhaus_kernels::pieces::{PIECE, PerThread};
use zassenhaus_kernels::vector;

use super::specialise::Link;
use super::store::Store;
use crate::problem::{Grid, Sampler};
use crate::report::StepReport;

/// The most arrays that one pass reads side by side.
const MOST_STREAMS: usize = 8;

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

    /// Adds `Σ weight · array` to `out`, within one piece of the grid. A term with no array is a
    /// constant.
    pub(super) fn add(&self, terms: &[(f64, Option<Link>)], range: Range<usize>, out: &mut [f64]) {
        for terms in terms.chunks(MOST_STREAMS) {
            let mut streams = SmallVec::<[_; MOST_STREAMS]>::new();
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
