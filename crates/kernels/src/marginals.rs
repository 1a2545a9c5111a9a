//! `|u|²` along each axis, summed over the other axes and the levels.

use std::ops::Range;

use num_complex::Complex64;
use rayon::prelude::*;

use super::buffer::Buffer;
use super::pieces::{self, PIECE};
use super::shape::Shape;
use super::vector;

/// The number of partial sums is fixed, so that results do not depend on the number of threads.
const SHARES: usize = 8;

/// Working memory for [`Marginals`].
pub struct Projector {
    shape: Shape,
    /// For each share of the grid, each axis in turn. A line needs none.
    sums: Buffer<f64>,
}

/// The marginal densities of one array.
pub struct Marginals<'a> {
    shape: Shape,
    values: &'a [Complex64],
    sums: &'a [f64],
}

impl Projector {
    pub fn new(shape: Shape) -> Self {
        let length = match shape.lengths() {
            [_] => 0,
            lengths => lengths.iter().sum(),
        };
        Self {
            shape,
            sums: Buffer::zeros(SHARES * length),
        }
    }

    pub fn project<'a>(&'a mut self, values: &'a [Complex64]) -> Marginals<'a> {
        let (shape, length) = (self.shape, self.sums.len() / SHARES);
        let add = |range: Range<usize>, sums: &mut [f64]| {
            sums.fill(0.0);
            let (outer, last) = sums.split_at_mut(length - shape.lengths()[shape.last_axis()]);
            for row in shape.rows(range.clone()) {
                let total =
                    vector::add_density(&mut last[row.along], &values[range.clone()][row.at]);
                outer[row.outer[0]] += total;
                if let [first, _, _] = shape.lengths() {
                    outer[first + row.outer[1]] += total;
                }
            }
        };
        if length > 0 && values.len() <= PIECE {
            add(0..values.len(), &mut self.sums[..length]);
        } else if length > 0 {
            let edge = |share: usize| share * values.len() / SHARES;
            (self.sums.par_chunks_mut(length).enumerate())
                .for_each(|(share, sums)| add(edge(share)..edge(share + 1), sums));
            let (first, others) = self.sums.split_at_mut(length);
            (others.chunks(length)).for_each(|other| vector::add_real(first, 1.0, other));
        }
        Marginals {
            shape,
            values,
            sums: &self.sums[..length],
        }
    }
}

impl Marginals<'_> {
    /// The sum over these indices of an axis.
    pub fn within(&self, axis: usize, range: Range<usize>) -> f64 {
        if !self.sums.is_empty() {
            return self.along(axis)[range].iter().sum();
        }
        let of_level = |level: &[Complex64]| pieces::norm_squared(&level[range.clone()]);
        self.values.chunks(self.shape.points()).map(of_level).sum()
    }

    /// The sums of 1, `w` and `w²`, for a weight `w` along an axis.
    pub fn moments(&self, axis: usize, w: &[f64]) -> [f64; 3] {
        if !self.sums.is_empty() {
            let terms = (self.along(axis).iter().zip(w)).map(|(p, w)| [*p, p * w, p * w * w]);
            return terms.fold([0.0; 3], pieces::add);
        }
        let of_level = |u: &[Complex64]| {
            let of_piece = |r: Range<usize>| vector::moments(&u[r.clone()], &w[r.clone()], &w[r]);
            pieces::survey(u.len(), of_piece, pieces::add)
        };
        (self.values.chunks(w.len()).map(of_level)).fold([0.0; 3], pieces::add)
    }

    fn along(&self, axis: usize) -> &[f64] {
        let lengths = self.shape.lengths();
        &self.sums[lengths[..axis].iter().sum()..][..lengths[axis]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marginals_match_plain_sums() {
        for lengths in [&[9][..], &[5, 7], &[30, 25, 33]] {
            let shape = Shape::new(lengths);
            let value = |j: usize| Complex64::new((j as f64).sin(), 0.5);
            let values: Vec<_> = (0..2 * shape.points()).map(value).collect();
            let mut projector = Projector::new(shape);
            let marginals = projector.project(&values);
            for (axis, &length) in lengths.iter().enumerate() {
                let plain = |weight: &dyn Fn(usize) -> f64| -> f64 {
                    let term = |j: usize| weight(shape.indices(j)[axis]) * values[j].norm_sqr();
                    (0..values.len()).map(term).sum()
                };
                let w: Vec<f64> = (0..length).map(|j| j as f64).collect();
                let inside = plain(&|j| f64::from((1..4).contains(&j)));
                assert!((marginals.within(axis, 1..4) / inside - 1.0).abs() < 1e-12);
                let second = plain(&|j| w[j] * w[j]);
                assert!((marginals.moments(axis, &w)[2] / second - 1.0).abs() < 1e-12);
            }
        }
    }
}
