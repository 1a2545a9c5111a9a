//! How much of the state is at the limits of the grid.

use std::ops::Range;

use super::state::{Space, State};
use crate::kernels::fourier::Fourier;
use crate::kernels::vector;
use crate::problem::Problem;
use crate::report::StepReport;

/// The spectrum's edge begins at this fraction of the highest wave number.
const EDGE: f64 = 0.9;

/// The boundary is one part in this many of the grid, at each end.
const BOUNDARY_PARTS: usize = 128;

/// Reads the edge and the boundary whenever a transform has just made them visible.
pub(crate) struct Gauges {
    edge: Vec<Range<usize>>,
    boundary: [Range<usize>; 2],
    norm_squared: f64,
}

impl Gauges {
    pub(crate) fn new(problem: &Problem, fourier: &Fourier) -> Self {
        let points = problem.grid.points();
        let threshold = EDGE * problem.grid.highest_wave_number() * (1.0 - 1.0 / points as f64);
        let is_edge = |k: &f64| k.abs() >= threshold;
        let (mut edge, mut start) = (Vec::new(), 0);
        for run in fourier
            .wave_numbers()
            .chunk_by(|a, b| is_edge(a) == is_edge(b))
        {
            if is_edge(&run[0]) {
                edge.push(start..start + run.len());
            }
            start += run.len();
        }
        let width = points.div_ceil(BOUNDARY_PARTS);
        Self {
            edge,
            boundary: [0..width, points - width..points],
            norm_squared: vector::norm_squared(&problem.initial),
        }
    }

    pub(crate) fn read(&self, wave: &State, report: &mut StepReport) {
        let (ranges, scale, gauge) = match wave.space {
            Space::Position => (&self.boundary[..], 1, &mut report.boundary),
            Space::Momentum => (&self.edge[..], wave.values.len(), &mut report.edge),
        };
        let squares = ranges
            .iter()
            .map(|range| vector::norm_squared(&wave.values[range.clone()]));
        *gauge = gauge.max(squares.sum::<f64>() / (self.norm_squared * scale as f64));
    }
}
