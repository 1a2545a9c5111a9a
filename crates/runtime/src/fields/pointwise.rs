//! Fields for any potential: derivatives and nested integrals at each position.

use std::ops::Range;

use super::batch::{Batch, Recipe, Scratch};
use super::lanes::{LANES, Lanes};
use super::quadrature::{Columns, Quadrature};
use super::span::{Span, sample_time};
use super::store::Piece;
use super::tiles::Tiles;
use crate::cost;
use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::PerThread;
use crate::problem::Analysis;
use crate::problem::Grid;
use crate::problem::Problem;
use crate::report::StepReport;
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
        analysis: &Analysis,
        formulas: &Formulas,
        nodes: Option<usize>,
    ) -> Self {
        let recipe = Recipe::new(&problem.potential, formulas);
        let tiles = analysis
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
                quadrature: Quadrature::new(analysis, &recipe.schedule, columns, nodes),
                scratch: Scratch::new(&problem.potential, &recipe),
                strips: tiles.as_ref().map_or(Buffer::zeros(0), Tiles::scratch),
            }
        };
        Self {
            grid: problem.grid,
            epsilon: problem.epsilon,
            may_jump: !analysis.breaks.is_empty(),
            workers: PerThread::new(problem.grid.points(), worker),
            tiles,
            recipe,
        }
    }

    pub(super) fn fill(&self, mut piece: Piece<'_>, span: Span) -> StepReport {
        let (worker, length) = (&mut *self.workers.get(), piece.range.len());
        let Some(tiles) = self.tiles.as_ref().filter(|tiles| tiles.length() <= length) else {
            return self.fill_directly(worker, &mut piece, 0..length, span);
        };
        let mut report = StepReport::default();
        for start in tiles.starts(length) {
            let (x, range) = (
                tiles.nodes(&self.grid, piece.range.start + start),
                start..start + tiles.length(),
            );
            let Some(own) = self.evaluate(worker, x, Some(tiles), span) else {
                report = report.worst(self.fill_directly(worker, &mut piece, range, span));
                continue;
            };
            for (index, values) in worker.scratch.fields.iter().enumerate() {
                tiles.interpolate(
                    values,
                    &mut worker.strips,
                    &mut piece.field(index)[range.clone()],
                );
            }
            report = report.worst(own);
            report.effort += cost::interpolation(worker.scratch.fields.len() * range.len());
        }
        report
    }

    fn fill_directly(
        &self,
        worker: &mut Worker,
        piece: &mut Piece<'_>,
        range: Range<usize>,
        span: Span,
    ) -> StepReport {
        let (first, last) = (piece.range.start, piece.range.end - 1);
        let mut report = StepReport::default();
        for start in (range.start / LANES * LANES..range.end).step_by(LANES) {
            let x =
                std::array::from_fn(|lane| self.grid.position((first + start + lane).min(last)));
            report = report.worst(self.evaluate(worker, x, None, span).unwrap_or_default());
            for (index, values) in worker.scratch.fields.iter().enumerate() {
                piece.field(index)[start..start + LANES].copy_from_slice(values);
            }
        }
        report
    }

    /// Computes the fields at `x`, unless those are the nodes of a tile that fails to resolve `V`.
    fn evaluate(
        &self,
        worker: &mut Worker,
        x: Lanes,
        tiles: Option<&Tiles>,
        span: Span,
    ) -> Option<StepReport> {
        let tiles = tiles.map(|tiles| (tiles, span.tolerance * self.epsilon / span.h.abs()));
        let mut batch = Batch::new(&self.recipe, &mut worker.scratch, x, tiles);
        batch.take_samples(|fraction| sample_time(fraction, span.t, span.h, self.may_jump));
        let mut report = StepReport::default();
        if !self.recipe.schedule.0.is_empty() {
            report = worker.quadrature.integrate(span, &mut batch);
        }
        report.effort = cost::pointwise_batch(report.effort, self.recipe.terms());
        batch.finish(span.h).then_some(report)
    }
}
