//! The error that the rounding of time causes.

use crate::expr::Tape;
use crate::problem::{PROBED_POSITIONS, Problem, probed_positions};

/// Measures the phase that the rounding of time shakes loose, which grows with `|t|`.
pub(crate) struct Jitter {
    tape: Tape,
    positions: [f64; PROBED_POSITIONS],
    epsilon: f64,
}

impl Jitter {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            tape: Tape::new(&problem.potential, 0),
            positions: probed_positions(problem),
            epsilon: problem.epsilon,
        }
    }

    /// The phase in the step from `t` to `t + h`.
    pub(crate) fn within(&mut self, t: f64, h: f64) -> f64 {
        // Across many roundings, the slope shows above the noise of the values.
        const ROUNDINGS: f64 = 64.0;
        let mut changes = [0.27, 0.53, 0.79].map(|fraction| {
            let (time, mut rows) = (t + fraction * h, [[0.0; PROBED_POSITIONS]; 2]);
            for (row, time) in rows
                .iter_mut()
                .zip([time, time * (1.0 + ROUNDINGS * f64::EPSILON)])
            {
                self.tape
                    .derivatives(&self.positions, time, row, PROBED_POSITIONS);
            }
            let changes = rows[0].iter().zip(&rows[1]).map(|(a, b)| (a - b).abs());
            changes.filter(|change| change.is_finite()).sum::<f64>()
        });
        // The median ignores a jump that one of the times happens to straddle.
        changes.sort_unstable_by(f64::total_cmp);
        changes[1] / (ROUNDINGS * PROBED_POSITIONS as f64) * h.abs() / self.epsilon
    }
}
