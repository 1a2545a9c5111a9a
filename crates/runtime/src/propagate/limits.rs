//! How much of the state is at the limits of the grid.

use std::f64::consts::PI;
use std::ops::Range;

use super::peak::Peak;
use super::state::{Space, State};
use crate::kernels::fourier::Fourier;
use crate::kernels::marginals::Projector;
use crate::kernels::pieces;
use crate::kernels::shape::Shape;
use crate::problem::Problem;
use crate::report::StepReport;

/// The spectrum's edge begins at this fraction of the highest wave number.
const EDGE: f64 = 0.9;

/// The boundary is one part in this many of an axis, at each end.
const BOUNDARY_PARTS: usize = 128;

/// About what a reading would have found of a packet that has passed unseen.
const PASSED: f64 = 0.1;

/// Reads the edge of the spectrum or the boundary, whichever a state's space shows.
pub(super) struct Limits {
    /// For each axis, the indices at its edge, and at those ends where nothing absorbs.
    edge: Vec<Vec<Range<usize>>>,
    boundary: Vec<Vec<Range<usize>>>,
    shape: Shape,
    norm_squared: f64,
    projector: Projector,
}

impl Limits {
    pub(super) fn new(problem: &Problem, fourier: &Fourier) -> Self {
        let axes = || problem.grid.axes().enumerate();
        let edge = axes().map(|(index, axis)| {
            let threshold = EDGE * axis.highest_wave_number() * (1.0 - 1.0 / axis.points() as f64);
            let is_edge = |k: &f64| k.abs() >= threshold;
            let (mut ranges, mut start) = (Vec::new(), 0);
            for run in fourier
                .wave_numbers(index)
                .chunk_by(|a, b| is_edge(a) == is_edge(b))
            {
                ranges.extend(is_edge(&run[0]).then_some(start..start + run.len()));
                start += run.len();
            }
            ranges
        });
        let boundary = axes().map(|(index, axis)| {
            let (points, width) = (axis.points(), axis.points().div_ceil(BOUNDARY_PARTS));
            let is_open = |end: usize| {
                problem
                    .sides()
                    .is_none_or(|sides| !sides.is_covered[index][end])
            };
            let ends = [0..width, points - width..points].into_iter().enumerate();
            ends.filter_map(|(end, range)| is_open(end).then_some(range))
                .collect()
        });
        Self {
            edge: edge.collect(),
            boundary: boundary.collect(),
            shape: problem.grid.layout(),
            norm_squared: pieces::norm_squared(&problem.initial),
            projector: Projector::new(problem.grid.layout()),
        }
    }

    pub(super) fn read(&mut self, state: &State, report: &mut StepReport) {
        let (axes, shares) = match state.space {
            Space::Position => (&self.boundary, &mut report.boundary),
            Space::Momentum => (&self.edge, &mut report.edge),
        };
        let marginals = self.projector.project(&state.values);
        for ((axis, ranges), share) in axes.iter().enumerate().zip(shares) {
            let squares = ranges
                .iter()
                .map(|range| marginals.within(axis, range.clone()));
            *share = share.max(state.on_the_grid(squares.sum()) / self.norm_squared);
        }
    }

    /// The share of the initial state that has not been absorbed.
    fn remaining(&self, state: &State) -> f64 {
        1.0 - state.total_absorbed() / self.norm_squared
    }

    pub(super) fn peak(&self, state: &State) -> Option<Peak> {
        Peak::find(state, self.shape, self.remaining(state) * self.norm_squared)
    }

    /// Reports the limits that the `peak` of `state` has crossed.
    pub(super) fn read_peak(&self, peak: &Peak, state: &State, report: &mut StepReport) {
        let share = PASSED * self.remaining(state);
        for (axis, &length) in self.shape.lengths().iter().enumerate() {
            // After a smaller kick, a reading finds the packet at the edge.
            if peak.turn(axis).abs() > PI && peak.kicks[axis].abs() > 2.0 * (1.0 - EDGE) * PI {
                report.edge[axis] = report.edge[axis].max(share);
            }
            let place = peak.places[axis];
            let is_beyond = |end: &Range<usize>| match end.start {
                0 => place < 0.0,
                _ => place > length as f64,
            };
            if self.boundary[axis].iter().any(is_beyond) {
                report.boundary[axis] = report.boundary[axis].max(share);
            }
        }
    }
}
