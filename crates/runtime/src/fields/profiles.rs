//! The derivatives in space of each mode of a separable potential, computed once.
//!
//! A *mode* is one term `f_j(t) V_j(x)`. A derivative that vanishes or is constant takes no array.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use zassenhaus_expr::Expr;
use zassenhaus_expr::ExprInternals;
use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::pieces::PIECE;
use zassenhaus_kernels::vector;

use super::lanes::{LANES, Lanes};
use crate::problem::{Grid, Sampler, Structure};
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
    /// For each source, the modes in which it is not zero. Mode 0 is the static term of any part of
    /// the potential, and the others are numbered from 1 across all the parts.
    pub(super) by_source: Vec<Vec<(u8, Profile)>>,
    /// The distinct derivatives that vary in space.
    pub(super) arrays: Vec<Expr>,
}

impl Inventory {
    /// Returns `None` if there are more than 255 modes.
    pub(super) fn new(structure: &Structure, sources: &[Source]) -> Option<Self> {
        let (mut by_source, mut arrays) = (vec![Vec::new(); sources.len()], Vec::new());
        let (mut known, mut numbers) = (FxHashMap::default(), 1..=u8::MAX);
        for (part, separated) in structure.parts.iter().enumerate() {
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

/// The arrays' values on the grid, interleaved.
pub(super) struct Profiles {
    /// The largest absolute value in each array.
    pub(super) sizes: Vec<f64>,
    /// For each block of points, each array in turn, since one stream uses the cache better than
    /// many.
    blocks: Buffer<Lanes>,
}

impl Profiles {
    pub(super) fn new(arrays: &[Expr], grid: &Grid) -> Self {
        let (count, points) = (arrays.len(), grid.points());
        let mut blocks = Buffer::<Lanes>::zeros(count * points.div_ceil(LANES));
        let sampler = Sampler::new(arrays, grid);
        let of_piece = |(piece, blocks): (usize, &mut [Lanes])| {
            let (mut sampler, mut largest) = (sampler.clone(), vec![[0.0; LANES]; count]);
            for (block, start) in blocks
                .chunks_mut(count.max(1))
                .zip((piece * PIECE..).step_by(LANES))
            {
                sampler.evaluate(
                    start..points.min(start + LANES),
                    0.0,
                    block.as_flattened_mut(),
                    LANES,
                );
                vector::keep_largest(largest.as_flattened_mut(), block.as_flattened());
            }
            largest
        };
        let merge = |mut a: Vec<Lanes>, b: Vec<Lanes>| {
            vector::keep_largest(a.as_flattened_mut(), b.as_flattened());
            a
        };
        let largest = if points <= PIECE || count == 0 {
            Some(of_piece((0, &mut blocks)))
        } else {
            let pieces = blocks.par_chunks_mut(count * PIECE / LANES).enumerate();
            pieces.map(of_piece).reduce_with(merge)
        };
        let sizes = largest
            .iter()
            .flatten()
            .map(|lanes| vector::extremes(lanes).1);
        Self {
            sizes: sizes.collect(),
            blocks,
        }
    }

    /// Every array on one block of points.
    #[inline(always)]
    pub(super) fn block(&self, index: usize) -> &[Lanes] {
        &self.blocks[index * self.sizes.len()..][..self.sizes.len()]
    }
}
