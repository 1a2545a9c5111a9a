//! Where the fields of a step are kept.

use std::ops::Range;

use rayon::prelude::*;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::pieces::{self, PIECE};
use zassenhaus_kernels::vector;

use super::lanes::LANES;
use crate::report::StepReport;

/// The values on the grid of the fields that are not computed as they are used.
pub(super) struct Store {
    /// For each piece of the grid in turn, each stored field in turn, padded to `stride`.
    values: Buffer<f64>,
    /// The row of each field within a piece, if it is stored.
    rows: Vec<Option<usize>>,
    /// The number of stored fields.
    count: usize,
    stride: usize,
    pub(super) points: usize,
    /// Whether each field vanishes in this step. Its values are then not written.
    pub(super) is_zero: Vec<bool>,
    /// For each field, the first one with the same values in this step. Only that one is written.
    pub(super) first_equal: Vec<usize>,
}

/// The fields on one piece of the grid.
pub(super) struct Piece<'a> {
    pub(super) range: Range<usize>,
    pub(super) values: &'a mut [f64],
    rows: &'a [Option<usize>],
    stride: usize,
}

const STORED: &str = "only stored fields are read from the store";

impl Piece<'_> {
    /// One field, padded to a whole number of [`LANES`].
    pub(super) fn field(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[self.rows[index].expect(STORED) * self.stride..][..self.stride]
    }
}

impl Store {
    pub(super) fn new(is_stored: &[bool], points: usize) -> Self {
        let (stride, mut places) = (points.min(PIECE).next_multiple_of(LANES), 0..);
        let rows = is_stored
            .iter()
            .map(|&is_stored| is_stored.then(|| places.next())?)
            .collect();
        let count = places.start;
        Self {
            values: Buffer::zeros(points.div_ceil(PIECE) * count * stride),
            rows,
            count,
            stride,
            points,
            is_zero: vec![false; is_stored.len()],
            first_equal: (0..is_stored.len()).collect(),
        }
    }

    pub(super) fn has(&self, field: usize) -> bool {
        self.rows[field].is_some()
    }

    /// The values of a stored field, within one piece of the grid.
    pub(super) fn get(&self, field: usize, range: Range<usize>) -> &[f64] {
        let row =
            range.start / PIECE * self.count + self.rows[self.first_equal[field]].expect(STORED);
        &self.values[row * self.stride + range.start % PIECE..][..range.len()]
    }

    /// The least and the greatest value of a stored field, or NaN if any value is not finite.
    pub(super) fn extremes(&self, field: usize) -> (f64, f64) {
        let merge = |a: (f64, f64), b: (f64, f64)| match (a.0 + b.0).is_nan() {
            true => (f64::NAN, f64::NAN),
            false => (a.0.min(b.0), a.1.max(b.1)),
        };
        let of_piece = |range| vector::extremes(self.get(field, range));
        pieces::survey(self.points, of_piece, merge)
    }

    /// Has `work` write each piece, in parallel if there are several, and combines the reports.
    pub(super) fn fill(&mut self, work: impl Fn(Piece<'_>) -> StepReport + Sync) -> StepReport {
        let (stride, points, rows) = (self.stride, self.points, &self.rows[..]);
        let piece = |(index, values)| {
            let range = index * PIECE..points.min((index + 1) * PIECE);
            work(Piece {
                range,
                values,
                rows,
                stride,
            })
        };
        if self.count == 0 {
            StepReport::default()
        } else if points <= PIECE {
            piece((0, &mut self.values))
        } else {
            let pieces = self.values.par_chunks_mut(self.count * stride).enumerate();
            pieces
                .map(piece)
                .reduce(StepReport::default, StepReport::worst)
        }
    }
}
