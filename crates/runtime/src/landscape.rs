//! What the potential's expression tells before any step is taken.

use std::sync::Arc;

use crate::expr::{Kink, Separated, Tape};
use crate::problem::Problem;

/// The positions at which features that move with time are looked for.
const PROBED_POSITIONS: usize = 33;

pub(crate) struct Landscape {
    pub(crate) parts: Separated,
    /// The lowest x-derivative that jumps.
    pub(crate) kink: Option<Kink>,
    /// The times at which the potential or a time derivative jumps, in increasing order.
    pub(crate) breaks: Vec<f64>,
    /// The breaks, and enough further times that no pulse can hide between samples.
    pub(crate) marks: Arc<[f64]>,
}

impl Landscape {
    pub(crate) fn of(problem: &Problem) -> Self {
        let (potential, grid) = (&problem.potential, &problem.grid);
        let (early, late) = (
            problem.start.min(problem.end),
            problem.start.max(problem.end),
        );
        let position = |index| grid.position(index * (grid.points() - 1) / (PROBED_POSITIONS - 1));
        let positions: Vec<f64> = (0..PROBED_POSITIONS).map(position).collect();
        let times = potential.time_marks(early, late, &positions);
        let mut marks = [&times.breaks[..], &times.features].concat();
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        Self {
            parts: potential.separate(),
            kink: potential.smoothness_in_x(grid.min(), grid.last(), early, late),
            breaks: times.breaks,
            marks: marks.into(),
        }
    }

    /// Whether the potential and its slope join up across the boundary, at a few times.
    pub(crate) fn is_periodic(problem: &Problem) -> bool {
        let (grid, mut tape) = (&problem.grid, Tape::new(&problem.potential, 1));
        [0.0, 0.381, 0.773].iter().all(|fraction| {
            let (t, mut ends) = (problem.start + fraction * problem.duration(), [0.0; 4]);
            tape.derivatives(&[grid.min(), grid.max()], t, &mut ends, 2);
            let jump = (ends[0] - ends[1]).abs() + (ends[2] - ends[3]).abs() * grid.spacing();
            jump * problem.duration().abs() / problem.epsilon <= 1e-6
        })
    }
}
