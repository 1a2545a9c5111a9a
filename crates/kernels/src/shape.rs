//! The layout of a grid in memory: C order, with any levels one after another.

use std::ops::Range;

/// The most axes that a grid has.
pub const AXES: usize = 3;

/// How often to differentiate along each axis, or the power of each component of `P`.
pub type MultiIndex = [u8; AXES];

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    lengths: [usize; AXES],
    dimensions: usize,
}

/// Consecutive entries that differ only along the last axis.
pub struct Row {
    /// The indices on the other axes.
    pub outer: [usize; AXES - 1],
    /// The indices on the last axis.
    pub along: Range<usize>,
    /// Where the entries are, counted from the start of the range that was cut into rows.
    pub at: Range<usize>,
}

impl Shape {
    pub fn new(lengths: &[usize]) -> Self {
        Self {
            lengths: std::array::from_fn(|axis| lengths.get(axis).copied().unwrap_or(1)),
            dimensions: lengths.len(),
        }
    }

    pub fn lengths(&self) -> &[usize] {
        &self.lengths[..self.dimensions]
    }

    pub fn points(&self) -> usize {
        self.lengths.iter().product()
    }

    /// The axis whose neighbours are neighbours in memory.
    pub fn last_axis(&self) -> usize {
        self.dimensions - 1
    }

    /// The index of an entry on each axis.
    #[inline]
    pub fn indices(&self, entry: usize) -> [usize; AXES] {
        let [x, y, z] = self.lengths;
        [entry / (y * z) % x, entry / z % y, entry % z]
    }

    /// The entries along an axis, through the point with these indices.
    #[inline]
    pub fn line(self, mut through: [usize; AXES], axis: usize) -> impl Iterator<Item = usize> {
        (0..self.lengths[axis]).map(move |index| {
            through[axis] = index;
            (through[0] * self.lengths[1] + through[1]) * self.lengths[2] + through[2]
        })
    }

    #[inline]
    pub fn rows(self, range: Range<usize>) -> impl Iterator<Item = Row> {
        let last = self.last_axis();
        let (mut start, mut indices) = (range.start, self.indices(range.start));
        std::iter::from_fn(move || {
            let first = std::mem::take(&mut indices[last]);
            let length = (self.lengths[last] - first).min(range.end - start);
            let row = Row {
                outer: [indices[0], indices[1]],
                along: first..first + length,
                at: start - range.start..start - range.start + length,
            };
            start += length;
            for axis in (0..last).rev() {
                indices[axis] += 1;
                if indices[axis] < self.lengths[axis] {
                    break;
                }
                indices[axis] = 0;
            }
            (length > 0).then_some(row)
        })
    }
}

/// The sum of the entries.
#[inline]
pub fn degree(index: MultiIndex) -> usize {
    index.iter().map(|&count| usize::from(count)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_cover_a_range_that_starts_and_ends_anywhere() {
        for lengths in [&[7][..], &[3, 5], &[2, 3, 4]] {
            let shape = Shape::new(lengths);
            let range = 3..2 * shape.points() - 2;
            let listed = shape.rows(range.clone()).flat_map(|row| {
                row.along.zip(row.at).map(move |(along, at)| {
                    let mut indices = [row.outer[0], row.outer[1], 0];
                    indices[shape.last_axis()] = along;
                    (at + 3, indices)
                })
            });
            assert!(listed.eq(range.map(|entry| (entry, shape.indices(entry)))));
        }
    }
}
