//! The derivatives in space of each mode of a separable potential, computed once.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lanes::{LANES, Lanes};
use crate::expr::Expr;
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::PIECE;
use crate::kernels::vector;
use crate::problem::{Analysis, Grid, Sampler};
use crate::stepper::Source;

/// One derivative of one mode.
#[derive(Clone, Copy)]
pub(super) enum Profile {
    Constant(f64),
    /// The index of its array.
    Array(u32),
}

/// Which derivatives of which modes do not vanish, and which of those need arrays.
pub(super) struct Inventory {
    /// For each source, its modes. Mode 0 is static, and the others are numbered through the parts.
    pub(super) by_source: Vec<Vec<(u8, Profile)>>,
    pub(super) arrays: Vec<Expr>,
}

impl Inventory {
    /// Returns nothing if the modes are too many to number.
    pub(super) fn new(analysis: &Analysis, sources: &[Source]) -> Option<Self> {
        let (mut by_source, mut arrays) = (vec![Vec::new(); sources.len()], Vec::new());
        let (mut known, mut numbers) = (FxHashMap::default(), 1..=u8::MAX);
        for (part, separated) in analysis.parts.iter().enumerate() {
            let own = (sources.iter().enumerate()).filter(|(_, source)| source.part == part);
            let (places, derivatives): (Vec<_>, Vec<_>) =
                own.map(|(j, s)| (j, s.derivative)).unzip();
            let moving = separated
                .modes
                .iter()
                .map(|mode| Some((numbers.next()?, &mode.space)));
            for mode in [Some((0, &separated.fixed))].into_iter().chain(moving) {
                let (mode, space) = mode?;
                for (&place, derivative) in places.iter().zip(space.partials(&derivatives)) {
                    let profile = match derivative.as_constant() {
                        Some(0.0) => continue,
                        Some(value) => Profile::Constant(value),
                        None => {
                            Profile::Array(*known.entry(derivative.digest()).or_insert_with(|| {
                                arrays.push(derivative);
                                arrays.len() as u32 - 1
                            }))
                        }
                    };
                    by_source[place].push((mode, profile));
                }
            }
        }
        Some(Self { by_source, arrays })
    }
}

/// Which of the arrays one pass over the grid reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reads {
    All,
    Some,
}

/// The blocks of one array that lie together, where a pass must be able to skip an array. They fill two
/// pages, since a processor fetches ahead within a page.
const LONG_TILE: usize = 32;

pub(super) struct Profiles {
    /// The largest absolute value in each array.
    pub(super) sizes: Vec<f64>,
    /// For each tile of points, each array in turn. One stream is kinder to the cache than many.
    blocks: Buffer<Lanes>,
    /// The blocks in a tile, a power of 2, and from one array to the next.
    tile: usize,
    stride: usize,
}

/// Every array on one block of points.
#[derive(Clone, Copy)]
pub(super) struct Block<'a>(&'a [Lanes], usize);

impl<'a> Block<'a> {
    #[inline(always)]
    pub(super) fn array(self, index: usize) -> &'a Lanes {
        &self.0[index * self.1]
    }
}

impl Profiles {
    pub(super) fn new(arrays: &[Expr], grid: &Grid, reads: Reads) -> Self {
        let (count, points) = (arrays.len(), grid.points());
        // A spare block keeps the arrays of a long tile out of each other's cache sets.
        let (tile, stride) = match reads == Reads::Some && points > PIECE {
            true => (LONG_TILE, LONG_TILE + 1),
            false => (1, 1),
        };
        let (width, length) = (tile * LANES, (count * stride).max(1));
        let mut blocks = Buffer::<Lanes>::zeros(count * stride * points.div_ceil(width));
        let sampler = Sampler::new(arrays, grid);
        let of_piece = |(piece, blocks): (usize, &mut [Lanes])| {
            let (mut sampler, mut largest) = (sampler.clone(), vec![[0.0; LANES]; length]);
            let starts = (piece * PIECE..).step_by(width);
            for (tile, start) in blocks.chunks_mut(length).zip(starts) {
                let (range, tile) = (start..points.min(start + width), tile.as_flattened_mut());
                sampler.evaluate(range, 0.0, tile, stride * LANES);
                vector::keep_largest(largest.as_flattened_mut(), tile);
            }
            largest
        };
        let merge = |mut a: Vec<Lanes>, b: Vec<Lanes>| {
            vector::keep_largest(a.as_flattened_mut(), b.as_flattened());
            a
        };
        let largest = if points <= PIECE || count == 0 {
            of_piece((0, &mut blocks))
        } else {
            let pieces = blocks.par_chunks_mut(length * PIECE / width).enumerate();
            pieces.map(of_piece).reduce_with(merge).unwrap_or_default()
        };
        let sizes = largest.chunks(stride).take(count);
        Self {
            sizes: sizes
                .map(|own| vector::extremes(own.as_flattened()).1)
                .collect(),
            blocks,
            tile,
            stride,
        }
    }

    #[inline(always)]
    pub(super) fn block(&self, index: usize) -> Block<'_> {
        let (tile, within) = (index >> self.tile.trailing_zeros(), index & (self.tile - 1));
        let first = tile * self.sizes.len() * self.stride + within;
        Block(self.blocks.get(first..).unwrap_or_default(), self.stride)
    }
}
