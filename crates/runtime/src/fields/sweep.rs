//! The pass over the grid that sums a separable potential's fields from weighted shapes.

use std::ops::Range;

use pulp::Simd;
use zassenhaus_kernels::simd::vectorised;

use super::lanes::{LANES, Lanes, add_scaled, product};
use super::profiles::Profiles;
use super::specialise::Link;
use super::store::Piece;

/// The terms that are large enough to matter in one step.
pub(super) struct ActiveTerms {
    /// Each weight with its shape. `None` stands for the constant 1.
    pub(super) terms: Vec<(f64, Option<Link>)>,
    /// The range of `terms` of each field.
    pub(super) fields: Vec<Range<usize>>,
    /// The fields to write to the store.
    pub(super) stored: Vec<usize>,
    /// The partial products that those fields need between them.
    pub(super) shared: Prefixes,
    /// For each field that is not stored, the partial products that it needs.
    pub(super) own: Vec<Prefixes>,
}

/// The partial products of some shapes, with their indices, parents first. They are computed once
/// for each block of points. A shape's last factor is multiplied in as the shape is summed.
pub(super) struct Prefixes(pub(super) Vec<(usize, Link)>);

impl Prefixes {
    pub(super) fn with_capacity(shapes: usize) -> Self {
        Self(Vec::with_capacity(shapes))
    }

    /// Lists the partial products of `terms`. `is_needed` is working memory, all false before and
    /// after.
    pub(super) fn find<'a>(
        &mut self,
        terms: impl Iterator<Item = &'a (f64, Option<Link>)>,
        shapes: &[Link],
        is_needed: &mut [bool],
    ) {
        self.0.clear();
        for link in terms.filter_map(|term| term.1) {
            let mut shape = link.parent;
            while shape > 0 && !std::mem::replace(&mut is_needed[shape], true) {
                self.0.push((shape, shapes[shape]));
                shape = shapes[shape].parent;
            }
        }
        self.0.sort_unstable_by_key(|entry| entry.0);
        self.0.iter().for_each(|entry| is_needed[entry.0] = false);
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, shapes: &mut [Lanes], arrays: &[Lanes]) {
        for &(index, Link { parent, factor }) in &self.0 {
            shapes[index] = product(simd, &shapes[parent], &arrays[factor]);
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(
    simd: S,
    terms: &[(f64, Option<Link>)],
    shapes: &[Lanes],
    arrays: &[Lanes],
) -> Lanes {
    let mut sum = [0.0; LANES];
    for &(weight, shape) in terms {
        match shape {
            None => add_scaled(simd, &mut sum, weight, &shapes[0]),
            Some(Link { parent: 0, factor }) => add_scaled(simd, &mut sum, weight, &arrays[factor]),
            Some(Link { parent, factor }) => {
                add_scaled(
                    simd,
                    &mut sum,
                    weight,
                    &product(simd, &shapes[parent], &arrays[factor]),
                );
            }
        }
    }
    sum
}

vectorised!(
    /// Writes the stored fields of one piece.
    pub(super) fn store(
        simd: S,
        active: &ActiveTerms,
        profiles: &Profiles,
        shapes: &mut [Lanes],
        piece: Piece<'_>,
    ) {
        let mut piece = piece;
        let blocks = piece.range.start / LANES..piece.range.end.div_ceil(LANES);
        for (offset, block) in blocks.enumerate() {
            let arrays = profiles.block(block);
            active.shared.multiply(simd, shapes, arrays);
            for &field in &active.stored {
                let values = sum(
                    simd,
                    &active.terms[active.fields[field].clone()],
                    shapes,
                    arrays,
                );
                piece.field(field)[offset * LANES..][..LANES].copy_from_slice(&values);
            }
        }
    }
);

vectorised!(
    /// Adds a field that is not stored to `out`, which begins at block `first`.
    pub(super) fn add(
        simd: S,
        active: &ActiveTerms,
        profiles: &Profiles,
        shapes: &mut [Lanes],
        field: usize,
        first: usize,
        out: &mut [f64],
    ) {
        let terms = &active.terms[active.fields[field].clone()];
        for (out, block) in out.chunks_mut(LANES).zip(first..) {
            let arrays = profiles.block(block);
            active.own[field].multiply(simd, shapes, arrays);
            let values = sum(simd, terms, shapes, arrays);
            match out.first_chunk_mut() {
                Some(whole) => add_scaled(simd, whole, 1.0, &values),
                None => out
                    .iter_mut()
                    .zip(values)
                    .for_each(|(out, value)| *out += value),
            }
        }
    }
);
