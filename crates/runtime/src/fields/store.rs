//! Where the fields of a step are kept.

use std::ops::Range;

use rayon::prelude::*;

use super::lanes::LANES;
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::{self, PIECE};
use crate::kernels::vector;
use crate::report::StepReport;

/// The values of every field on the grid.
pub(crate) struct Fields {
    /// For each piece of the grid in turn, each field in turn, padded to `stride`.
    pub(super) values: Buffer<f64>,
    pub(super) stride: usize,
    pub(super) points: usize,
    /// Fields that are known to vanish have no values.
    pub(super) is_zero: Vec<bool>,
    /// For a static potential: the first field with the same values as each.
    pub(super) twins: Vec<usize>,
    pub(super) is_static: bool,
    evaluation: u64,
}

/// The fields on one piece of the grid.
pub(super) struct Piece<'a> {
    pub(super) range: Range<usize>,
    pub(super) values: &'a mut [f64],
    pub(super) stride: usize,
}

impl Piece<'_> {
    /// One field, padded to a whole number of [`LANES`].
    pub(super) fn field(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.stride..][..self.stride]
    }
}

impl Fields {
    pub(crate) fn new(count: usize, points: usize) -> Self {
        let stride = points.min(PIECE).next_multiple_of(LANES);
        Self {
            values: Buffer::zeros(points.div_ceil(PIECE) * count * stride),
            stride,
            points,
            is_zero: vec![false; count],
            twins: (0..count).collect(),
            is_static: false,
            evaluation: 0,
        }
    }

    /// The values of a field on one piece of the grid.
    pub(crate) fn get(&self, field: usize, piece: Range<usize>) -> &[f64] {
        let row = piece.start / PIECE * self.is_zero.len() + self.twins[field];
        &self.values[row * self.stride..][..piece.len()]
    }

    pub(crate) fn is_zero(&self, field: usize) -> bool {
        self.is_zero[field]
    }

    /// The least and the greatest value, or NaN if any value is not finite.
    pub(crate) fn extremes(&self, field: usize) -> (f64, f64) {
        let merge = |a: (f64, f64), b: (f64, f64)| match (a.0 + b.0).is_nan() {
            true => (f64::NAN, f64::NAN),
            false => (a.0.min(b.0), a.1.max(b.1)),
        };
        pieces::survey(
            self.points,
            |range| vector::extremes(self.get(field, range)),
            merge,
        )
    }

    /// What identifies the field's values, if they will be the same in the next step of this size.
    pub(crate) fn recurring(&self, field: usize) -> Option<(usize, u64)> {
        (self.is_static).then_some((self.twins[field], self.evaluation))
    }

    pub(super) fn fill(&mut self, work: impl Fn(Piece<'_>) -> StepReport + Sync) -> StepReport {
        self.evaluation += 1;
        let (stride, points) = (self.stride, self.points);
        let piece = |(index, values)| {
            let range = index * PIECE..points.min((index + 1) * PIECE);
            work(Piece {
                range,
                values,
                stride,
            })
        };
        if points <= PIECE || self.values.is_empty() {
            return piece((0, &mut self.values));
        }
        let pieces = self.values.par_chunks_mut(self.is_zero.len() * stride);
        pieces
            .enumerate()
            .map(piece)
            .reduce(StepReport::default, StepReport::worst)
    }
}
