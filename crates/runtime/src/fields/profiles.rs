//! The x-derivatives of each mode of a separable potential, computed once.

use super::lanes::{LANES, Lanes};
use crate::expr::{Expr, Tape};
use crate::kernels::buffer::Buffer;
use crate::kernels::vector;
use crate::problem::Grid;

/// One x-derivative of one mode.
#[derive(Clone, Copy)]
pub(super) enum Profile {
    Constant(f64),
    /// The index of its array.
    Array(u32),
}

pub(super) struct Profiles {
    /// By mode and order. Derivatives past the end vanish.
    pub(super) by_mode: Vec<Vec<Profile>>,
    /// The largest absolute value in each array.
    pub(super) sizes: Vec<f64>,
    /// For each block of points, each array in turn. One stream is kinder to the cache than many.
    blocks: Buffer<Lanes>,
}

impl Profiles {
    pub(super) fn new(spaces: &[&Expr], grid: &Grid, highest: usize) -> Self {
        // The top derivative of a polynomial is a constant, and needs no array.
        let counts = |space: &Expr| match space.degree_in_x() {
            Some(degree) if degree <= highest => (degree + 1, degree),
            _ => (highest + 1, highest + 1),
        };
        let arrays: usize = spaces.iter().map(|space| counts(space).1).sum();
        let mut blocks = Buffer::<Lanes>::zeros(arrays * grid.points().div_ceil(LANES));
        let (mut by_mode, mut sizes) = (Vec::new(), Vec::new());
        for space in spaces {
            let (derivatives, varying) = counts(space);
            let mut tape = Tape::new(space, derivatives - 1);
            let mut rows = vec![[0.0; LANES]; derivatives];
            let mut largest = vec![[0.0_f64; LANES]; varying];
            let needed = if varying == 0 { 1 } else { grid.points() };
            for (block, start) in (0..needed).step_by(LANES).enumerate() {
                let x: Lanes = std::array::from_fn(|lane| {
                    grid.position((start + lane).min(grid.points() - 1))
                });
                tape.derivatives(&x, 0.0, rows.as_flattened_mut(), LANES);
                blocks[block * arrays + sizes.len()..][..varying].copy_from_slice(&rows[..varying]);
                vector::keep_largest(largest.as_flattened_mut(), rows.as_flattened());
            }
            let stored =
                (sizes.len()..sizes.len() + varying).map(|array| Profile::Array(array as u32));
            let top = rows[varying..].iter().map(|row| Profile::Constant(row[0]));
            by_mode.push(stored.chain(top).collect());
            sizes.extend(largest.iter().map(|lanes| vector::extremes(lanes).1));
        }
        Self {
            by_mode,
            sizes,
            blocks,
        }
    }

    /// The largest absolute value of a mode itself.
    pub(super) fn size_of_mode(&self, mode: usize) -> f64 {
        match self.by_mode[mode][0] {
            Profile::Constant(value) => value.abs(),
            Profile::Array(array) => self.sizes[array as usize],
        }
    }

    /// Every array on one block of points.
    #[inline(always)]
    pub(super) fn block(&self, index: usize) -> &[Lanes] {
        &self.blocks[index * self.sizes.len()..][..self.sizes.len()]
    }
}
