//! Fields for any potential: derivatives and nested integrals at each position.
//!
//! On a line where `V` is smooth, the positions are only the nodes of `tiles`, from which the
//! fields are interpolated. A tile that fails to resolve `V` in some step is evaluated point by
//! point.

use std::ops::Range;

use zassenhaus_kernels::buffer::Buffer;
use zassenhaus_kernels::pieces::PerThread;

use super::batch::{Batch, PointFormulas, Scratch, TileCheck};
use super::lanes::{LANES, Lanes};
use super::quadrature::{Columns, Quadrature};
use super::span::{Span, sample_time};
use super::store::Piece;
use super::tiles::Tiles;
use crate::cost;
use crate::problem::Problem;
use crate::problem::Structure;
use crate::problem::{Coordinates, Grid};
use crate::report::StepReport;
use crate::stepper::Components;

pub(super) struct Pointwise {
    grid: Grid,
    epsilon: f64,
    /// Whether the potential has jumps in time.
    may_jump: bool,
    /// Only for a smooth scalar potential, on a line with enough points for interpolation to pay.
    tiles: Option<Tiles>,
    formulas: PointFormulas,
    workers: PerThread<Worker>,
}

/// The working memory of one thread.
struct Worker {
    quadrature: Quadrature,
    scratch: Scratch,
    strips: Buffer<Lanes>,
    coordinates: Coordinates,
}

impl Pointwise {
    pub(super) fn new(
        problem: &Problem,
        structure: &Structure,
        components: &Components,
        nodes: Option<usize>,
    ) -> Self {
        let formulas = PointFormulas::new(structure, components);
        let tiles = match &structure.functions[..] {
            [only] if problem.grid.dimensions() == 1 && structure.kink.is_none() => {
                Tiles::fitting(problem, only)
            }
            _ => None,
        };
        let worker = || {
            let columns = Columns {
                count: formulas.functions.len() * LANES,
                influence: vec![1.0 / problem.epsilon; formulas.parts * LANES],
                degree: formulas
                    .schedule
                    .highest_degree(|column| column < formulas.parts),
            };
            Worker {
                quadrature: Quadrature::new(structure, &formulas.schedule, columns, nodes),
                coordinates: Coordinates::new(&problem.grid),
                scratch: Scratch::new(&formulas),
                strips: tiles.as_ref().map_or(Buffer::zeros(0), Tiles::scratch),
            }
        };
        Self {
            grid: problem.grid,
            epsilon: problem.epsilon,
            may_jump: !structure.breaks.is_empty(),
            workers: PerThread::new(problem.grid.points(), worker),
            tiles,
            formulas,
        }
    }

    /// Writes every field on one piece of the grid.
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
            let Some(own) = self.evaluate(worker, [&x, &[], &[]], Some(tiles), span) else {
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

    /// Evaluates the fields at every point of `range`, which counts from the start of the piece.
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
            let block = first + start..(first + start + LANES).min(last + 1);
            // A short last block is padded with copies of its last point.
            let padded = |x: &[f64]| -> Lanes {
                std::array::from_fn(|lane| x.get(lane).or(x.last()).copied().unwrap_or(0.0))
            };
            let points = worker.coordinates.of(block).map(padded);
            report = report.worst(
                self.evaluate(worker, points.each_ref().map(|x| &x[..]), None, span)
                    .unwrap_or_default(),
            );
            for (index, values) in worker.scratch.fields.iter().enumerate() {
                piece.field(index)[start..start + LANES].copy_from_slice(values);
            }
        }
        report
    }

    /// Computes the fields at `points` into the worker's scratch. Returns `None` if the points are
    /// the nodes of one of the `tiles`, and do not resolve `V`.
    fn evaluate(
        &self,
        worker: &mut Worker,
        points: [&[f64]; 3],
        tiles: Option<&Tiles>,
        span: Span,
    ) -> Option<StepReport> {
        // An error in V turns the phase by that error times h/ε.
        let allowed_error = span.tolerance * self.epsilon / span.h.abs();
        let check = tiles.map(|tiles| TileCheck {
            tiles,
            allowed_error,
        });
        let mut batch = Batch::new(&self.formulas, &mut worker.scratch, points, check);
        batch.take_samples(|fraction| sample_time(fraction, span.t, span.h, self.may_jump));
        let mut report = StepReport::default();
        if !self.formulas.schedule.0.is_empty() {
            report = worker.quadrature.integrate(span, &mut batch);
        }
        report.effort = cost::pointwise_batch(report.effort, self.formulas.terms());
        batch.finish(span.h).then_some(report)
    }
}
