//! Fields for any potential: derivatives and nested integrals at each position.

use std::ops::Range;

use super::batch::{Batch, Recipe, Scratch};
use super::lanes::{LANES, Lanes};
use super::quadrature::{Columns, Quadrature, Span};
use super::tiles::Tiles;
use super::{Piece, sample_time};
use crate::buffer::Buffer;
use crate::grid::Grid;
use crate::health::Strain;
use crate::landscape::Landscape;
use crate::pieces::PerThread;
use crate::problem::Problem;
use crate::stepper::Formulas;

pub(crate) struct Pointwise {
    grid: Grid,
    epsilon: f64,
    may_jump: bool,
    /// None if the potential has a kink, or the grid is too coarse to gain.
    tiles: Option<Tiles>,
    recipe: Recipe,
    workers: PerThread<Worker>,
}

struct Worker {
    quadrature: Quadrature,
    scratch: Scratch,
    strips: Buffer<Lanes>,
}

impl Pointwise {
    pub(super) fn new(
        problem: &Problem,
        landscape: &Landscape,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Self {
        let recipe = Recipe::new(&problem.potential, formulas);
        let tiles = landscape
            .kink
            .is_none()
            .then(|| Tiles::fitting(problem))
            .flatten();
        let worker = || {
            let columns = Columns {
                count: recipe.derivatives * LANES,
                influence: vec![1.0 / problem.epsilon; LANES],
                degree: recipe.schedule.highest_degree(|derivative| derivative == 0),
            };
            Worker {
                quadrature: Quadrature::new(landscape, &recipe.schedule, columns, nodes),
                scratch: Scratch::new(&problem.potential, &recipe),
                strips: tiles.as_ref().map_or(Buffer::zeros(0), Tiles::scratch),
            }
        };
        Self {
            grid: problem.grid,
            epsilon: problem.epsilon,
            may_jump: !landscape.breaks.is_empty(),
            workers: PerThread::new(problem.grid.points(), worker),
            tiles,
            recipe,
        }
    }

    pub(super) fn fill(&self, mut piece: Piece<'_>, span: Span) -> Strain {
        let (worker, length) = (&mut *self.workers.get(), piece.range.len());
        let Some(tiles) = self.tiles.as_ref().filter(|tiles| tiles.length() <= length) else {
            return self.fill_directly(worker, &mut piece, 0..length, span);
        };
        let mut strain = Strain::default();
        for start in tiles.starts(length) {
            let (x, range) = (
                tiles.nodes(&self.grid, piece.range.start + start),
                start..start + tiles.length(),
            );
            let Some(own) = self.evaluate(worker, x, Some(tiles), span) else {
                strain = strain.worst(self.fill_directly(worker, &mut piece, range, span));
                continue;
            };
            for (index, values) in worker.scratch.fields.iter().enumerate() {
                tiles.interpolate(
                    values,
                    &mut worker.strips,
                    &mut piece.field(index)[range.clone()],
                );
            }
            strain = strain.worst(own);
            strain.effort += (worker.scratch.fields.len() * range.len()) as f64;
        }
        strain
    }

    fn fill_directly(
        &self,
        worker: &mut Worker,
        piece: &mut Piece<'_>,
        range: Range<usize>,
        span: Span,
    ) -> Strain {
        let (first, last) = (piece.range.start, piece.range.end - 1);
        let mut strain = Strain::default();
        for start in (range.start / LANES * LANES..range.end).step_by(LANES) {
            let x =
                std::array::from_fn(|lane| self.grid.position((first + start + lane).min(last)));
            strain = strain.worst(self.evaluate(worker, x, None, span).unwrap_or_default());
            for (index, values) in worker.scratch.fields.iter().enumerate() {
                piece.field(index)[start..start + LANES].copy_from_slice(values);
            }
        }
        strain
    }

    /// Computes the fields at `x`, unless those are the nodes of a tile that fails to resolve `V`.
    fn evaluate(
        &self,
        worker: &mut Worker,
        x: Lanes,
        tiles: Option<&Tiles>,
        span: Span,
    ) -> Option<Strain> {
        let tiles = tiles.map(|tiles| (tiles, span.tolerance * self.epsilon / span.h.abs()));
        let mut batch = Batch::new(&self.recipe, &mut worker.scratch, x, tiles);
        batch.take_samples(|fraction| sample_time(fraction, span.t, span.h, self.may_jump));
        let mut strain = Strain::default();
        if !self.recipe.schedule.0.is_empty() {
            strain = worker.quadrature.integrate(span, &mut batch);
        }
        strain.effort = 2.5 * strain.effort + 3000.0 + 12.0 * self.recipe.terms() as f64;
        batch.finish(span.h).then_some(strain)
    }
}
