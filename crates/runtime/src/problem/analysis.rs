//! What the potential's expression tells before any step is taken.

use std::sync::Arc;

use super::definition::Problem;
use crate::expr::{Kink, Separated, Tape};
use crate::report::Warning;

/// The positions at which features that move with time are looked for.
pub(crate) const PROBED_POSITIONS: usize = 33;

pub(crate) struct Analysis {
    pub(crate) parts: Separated,
    /// The lowest x-derivative that jumps.
    pub(crate) kink: Option<Kink>,
    /// The times at which the potential or a time derivative jumps, in increasing order.
    pub(crate) breaks: Vec<f64>,
    /// The breaks, and enough further times that no pulse can hide between samples.
    pub(crate) marks: Arc<[f64]>,
    /// Whether the search for jumps and pulses came to its end.
    is_charted: bool,
}

impl Analysis {
    pub(crate) fn of(problem: &Problem) -> Self {
        let (potential, grid) = (&problem.potential, &problem.grid);
        let (early, late) = (
            problem.start.min(problem.end),
            problem.start.max(problem.end),
        );
        let positions = probed_positions(problem);
        let times = potential.time_marks(early, late, &positions);
        let mut marks = [&times.breaks[..], &times.features].concat();
        marks.sort_by(f64::total_cmp);
        marks.dedup();
        Self {
            parts: potential.separate(),
            kink: potential.smoothness_in_x(grid.min(), grid.last(), early, late),
            breaks: times.breaks,
            marks: marks.into(),
            is_charted: times.exhaustive,
        }
    }

    /// The warnings for a scheme that reads this many derivatives.
    pub(crate) fn doubts(&self, derivatives: usize) -> Vec<Warning> {
        let kink = self
            .kink
            .as_ref()
            .filter(|kink| derivatives > 0 && kink.derivative <= derivatives);
        let kink = kink.map(|kink| Warning::Kink {
            cause: kink.cause.clone(),
            derivative: kink.derivative,
            needed: derivatives,
        });
        let uncharted = (!self.is_charted).then_some(Warning::PulsesUncharted {});
        kink.into_iter().chain(uncharted).collect()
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

pub(crate) fn probed_positions(problem: &Problem) -> [f64; PROBED_POSITIONS] {
    let grid = &problem.grid;
    std::array::from_fn(|index| grid.position(index * (grid.points() - 1) / (PROBED_POSITIONS - 1)))
}
