//! Functions on a grid that are a product or a sum of one function along each axis.
//!
//! Their `lines` hold the values along the first axis, then those along the second, and so on.

use std::ops::Range;

use num_complex::Complex64;

use super::pieces;
use super::shape::{AXES, Shape};
use super::vector;

/// The lines of the outer axes, with `absent` for those that the grid lacks, and that of the last.
fn split<'a, T>(
    shape: Shape,
    mut lines: &'a [T],
    absent: &'a [T],
) -> ([&'a [T]; AXES - 1], &'a [T]) {
    let outer = std::array::from_fn(|axis| {
        let length = shape.lengths()[..shape.last_axis()].get(axis);
        (length.and_then(|&length| lines.split_off(..length))).unwrap_or(absent)
    });
    (outer, lines)
}

/// Multiplies each level by `scale` and by the product, and in the same pass by any `factors`.
pub fn multiply(
    values: &mut [Complex64],
    shape: Shape,
    lines: &[Complex64],
    scale: f64,
    factors: Option<&[Complex64]>,
) {
    let (outer, last) = split(shape, lines, &[Complex64::ONE]);
    pieces::each(values, |range, u| {
        for row in shape.rows(range.clone()) {
            let (u, line) = (&mut u[row.at.clone()], &last[row.along]);
            let scale = outer[0][row.outer[0]] * outer[1][row.outer[1]] * scale;
            match factors {
                None => vector::multiply(u, line, scale),
                Some(all) => {
                    vector::multiply_by_both(u, [line, &all[range.clone()][row.at]], scale)
                }
            }
        }
    });
}

/// Adds the sum to `out`, which holds this `range` of the grid.
pub fn add(out: &mut [f64], shape: Shape, lines: &[f64], range: Range<usize>) {
    let (outer, last) = split(shape, lines, &[0.0]);
    for row in shape.rows(range) {
        let shift = outer[0][row.outer[0]] + outer[1][row.outer[1]];
        (out[row.at].iter_mut().zip(&last[row.along])).for_each(|(sum, own)| *sum += shift + own);
    }
}
