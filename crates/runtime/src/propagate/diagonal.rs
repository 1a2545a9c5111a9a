//! The exponentials that act at each point alone: phases, damping, and rotations between levels.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::coupling::{LevelBlock, RUN};
use zassenhaus_kernels::pieces::{self, Levels, PerThread};
use zassenhaus_kernels::shape::Shape;
use zassenhaus_kernels::{axial, vector};

use super::absorbed::Absorbed;
use crate::fields::Fields;
use crate::problem::{Entry, Sides};
use crate::stepper::Component;

/// The points whose angles stay in the first-level cache.
const BLOCK: usize = 512;

/// `exp(iG)`, where `G` is the sum of some fields, a ramp, and angles carried over from the last step.
pub(super) struct Diagonal<'a> {
    pub(super) components: &'a [Component],
    /// Its angles along each axis.
    pub(super) ramp: Option<(Shape, &'a [f64])>,
    pub(super) carried: &'a [f64],
    pub(super) fields: &'a Fields,
    pub(super) sides: Option<&'a Sides>,
    /// Working memory, if there are several levels.
    pub(super) blocks: Option<&'a PerThread<Box<LevelBlock>>>,
}

impl Diagonal<'_> {
    pub(super) fn apply(&self, values: &mut [Complex64], points: usize) -> Absorbed {
        let of_piece = |piece: Range<usize>, mut levels: Levels<'_>| {
            let mut losses = Absorbed::default();
            if let Some(blocks) = self.blocks {
                self.couple(&mut blocks.get(), piece.clone(), &mut levels, &mut losses);
            }
            for block in pieces::blocks(piece.clone(), BLOCK) {
                let at = |range: &Range<usize>| range.start - piece.start..range.end - piece.start;
                let mut sum = [0.0; BLOCK];
                let sum = &mut sum[..block.len()];
                if let Some(carried) = self.carried.get(block.clone()) {
                    sum.copy_from_slice(carried);
                }
                if let Some((shape, lines)) = self.ramp {
                    axial::add(sum, shape, lines, block.clone());
                }
                let has_fields = self.add(Entry::Identity, block.clone(), sum);
                if has_fields || self.ramp.is_some() || !self.carried.is_empty() {
                    levels
                        .iter_mut()
                        .for_each(|u| vector::rotate(&mut u[at(&block)], sum));
                }
                let mut runs = self
                    .sides
                    .iter()
                    .filter(|_| self.blocks.is_none())
                    .flat_map(|sides| sides.within(block.clone()))
                    .peekable();
                if runs.peek().is_some() {
                    sum.fill(0.0);
                    self.add(Entry::Damping, block.clone(), sum);
                }
                for (run, axis, end) in runs {
                    let decays = &sum[run.start - block.start..run.end - block.start];
                    losses.by_level[0][axis][end] += vector::damp(&mut levels[0][at(&run)], decays);
                }
            }
            losses
        };
        pieces::across_levels(values, points, &of_piece, Absorbed::plus)
    }

    /// Adds the fields that multiply `entry`, and returns whether there are any.
    fn add(&self, entry: Entry, range: Range<usize>, out: &mut [f64]) -> bool {
        let own = self
            .components
            .iter()
            .filter(|component| component.entry == entry);
        own.fold(false, |_, component| {
            self.fields.add_to(component.field, range.clone(), out);
            true
        })
    }

    /// Applies all but the common phase to several levels.
    fn couple(
        &self,
        block: &mut LevelBlock,
        piece: Range<usize>,
        levels: &mut Levels<'_>,
        losses: &mut Absorbed,
    ) {
        for run in pieces::blocks(piece.clone(), RUN) {
            let sides = self.sides.filter(|sides| sides.absorbs_in(run.clone()));
            block.load(levels, run.start - piece.start);
            for Component { field, entry, .. } in self.components {
                if let Some(place) = entry.place() {
                    self.fields.add_to(*field, run.clone(), block.entry(place));
                }
                for level in entry
                    .damped_levels(levels.len())
                    .filter(|_| sides.is_some())
                {
                    self.fields.add_to(*field, run.clone(), block.decay(level));
                }
            }
            block.exponentiate();
            block.store(levels, run.start - piece.start);
            if let Some(sides) = sides {
                losses.add_block(sides, run, block);
            }
        }
    }
}
