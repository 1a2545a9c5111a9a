//! The errors that double precision itself causes, which smaller steps cannot cure.

use zassenhaus_expr::{Expr, Tape};

use crate::problem::{Probes, Problem};
use crate::report::{Error, require};

const PROBES: usize = 33;

/// No run can beat the rounding of the phase that a state of this energy turns through.
pub(crate) fn least_tolerance(problem: &Problem, energy: f64) -> Result<f64, Error> {
    let phase = energy * problem.duration().abs() / problem.epsilon;
    let requirement = "below 1e13 for double precision to follow it";
    require(
        phase < 1e13,
        "the phase of the run, energy × time / ε,",
        phase,
        requirement,
    )?;
    Ok(1e-13 + 0.5 * f64::EPSILON * phase)
}

/// The relative error of so many transforms and the passes between them.
pub(super) fn of_transforms(ffts: u64) -> f64 {
    f64::EPSILON * (16 + ffts) as f64
}

/// Measures the phase that the rounding of time shakes loose, which grows with `|t|`.
pub(super) struct TimeRounding {
    /// None for a static potential.
    tape: Option<Tape>,
    probes: Probes,
    epsilon: f64,
}

impl TimeRounding {
    pub(super) fn new(problem: &Problem) -> Self {
        let potential: Expr = problem
            .hermitian_parts()
            .iter()
            .map(|part| part.expr.clone())
            .sum();
        Self {
            tape: potential.depends_on_t().then(|| Tape::of(&[potential])),
            probes: Probes::new(&problem.grid, PROBES),
            epsilon: problem.epsilon,
        }
    }

    /// The phase in the step from `t` to `t + h`.
    pub(super) fn within(&mut self, t: f64, h: f64) -> f64 {
        // Across many roundings, the slope shows above the noise of the values.
        const ROUNDINGS: f64 = 64.0;
        let Some(tape) = &mut self.tape else {
            return 0.0;
        };
        let mut changes = [0.27, 0.53, 0.79].map(|fraction| {
            let (time, mut rows) = (t + fraction * h, [[0.0; PROBES]; 2]);
            for (row, time) in rows
                .iter_mut()
                .zip([time, time * (1.0 + ROUNDINGS * f64::EPSILON)])
            {
                tape.evaluate(self.probes.points(), time, row, 0);
            }
            let changes = rows[0].iter().zip(&rows[1]).map(|(a, b)| (a - b).abs());
            changes.filter(|change| change.is_finite()).sum::<f64>()
        });
        // The median ignores a jump that one of the times happens to straddle.
        changes.sort_unstable_by(f64::total_cmp);
        changes[1] / (ROUNDINGS * self.probes.len() as f64) * h.abs() / self.epsilon
    }
}
