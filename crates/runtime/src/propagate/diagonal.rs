//! The exponentials that act at each point alone: phases, damping, and rotations between levels.

use std::ops::Range;

use num_complex::Complex64;
use zassenhaus_kernels::coupling::{self, MOST_LEVELS, Packed, RUN};
use zassenhaus_kernels::pieces::{self, Levels};
use zassenhaus_kernels::shape::{AXES, Shape};
use zassenhaus_kernels::{axial, vector};

use crate::fields::Fields;
use crate::problem::{Entry, Sides};
use crate::stepper::Component;

/// The points whose angles stay in the first-level cache.
const BLOCK: usize = 512;

/// What the two ends of each axis took of `Σ |u|²`.
type Losses = [f64; 2 * AXES];

/// `exp(iG)`, where `G` is the sum of some fields, a ramp, and angles carried over from the last step.
pub(super) struct Diagonal<'a> {
    pub(super) components: &'a [Component],
    /// Its angles along each axis.
    pub(super) ramp: Option<(Shape, &'a [f64])>,
    pub(super) carried: &'a [f64],
    pub(super) fields: &'a Fields,
    pub(super) sides: Option<&'a Sides>,
}

impl Diagonal<'_> {
    pub(super) fn apply(&self, values: &mut [Complex64], points: usize) -> Losses {
        let of_piece = |piece: Range<usize>, mut levels: Levels<'_>| {
            let mut losses = Losses::default();
            self.couple(piece.clone(), &mut levels);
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
                    .flat_map(|sides| sides.within(block.clone()))
                    .peekable();
                if runs.peek().is_some() {
                    sum.fill(0.0);
                    self.add(Entry::Damping, block.clone(), sum);
                }
                for (run, axis, end) in runs {
                    let decays = &sum[run.start - block.start..run.end - block.start];
                    for u in &mut levels {
                        losses[2 * axis + end] += vector::damp(&mut u[at(&run)], decays);
                    }
                }
            }
            losses
        };
        pieces::across_levels(values, points, &of_piece, pieces::add)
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

    fn couple(&self, piece: Range<usize>, levels: &mut Levels<'_>) {
        let place = |component: &Component| match component.entry {
            Entry::Real(row, column) => Some((component.field, row, column)),
            Entry::Imaginary(row, column) => Some((component.field, column, row)),
            Entry::Identity | Entry::Damping => None,
        };
        let entries = || self.components.iter().filter_map(place);
        if entries().next().is_none() {
            return;
        }
        let (mut g, count): (Packed, _) = ([[[0.0; RUN]; MOST_LEVELS]; MOST_LEVELS], levels.len());
        for run in pieces::blocks(piece.clone(), RUN) {
            g[..count]
                .iter_mut()
                .for_each(|row| row[..count].fill([0.0; RUN]));
            for (field, row, column) in entries() {
                self.fields.add_to(field, run.clone(), &mut g[row][column]);
            }
            coupling::rotate_levels(levels, run.start - piece.start, &mut g);
        }
    }
}
