//! Finds where and when a run stopped being finite.

use crate::expr::Tape;
use crate::problem::Problem;
use crate::propagate::State;
use crate::report::Error;

/// About this many values of the potential are searched.
const SEARCHED_VALUES: usize = 1 << 22;

/// Fails if the potential, or one of its first `derivatives`, is not finite on the grid at time `t`.
pub(crate) fn check_potential(problem: &Problem, t: f64, derivatives: usize) -> Result<(), Error> {
    const CHUNK: usize = 1024;
    let mut tape = Tape::new(&problem.potential, derivatives);
    let mut rows = vec![0.0; (derivatives + 1) * CHUNK];
    for x in problem.grid.positions().chunks(CHUNK) {
        tape.derivatives(x, t, &mut rows, CHUNK);
        for (order, row) in rows.chunks(CHUNK).enumerate() {
            if let Some((&x, _)) = x.iter().zip(row).find(|(_, value)| !value.is_finite()) {
                let cause = match order {
                    0 => problem.potential.explain_non_finite(x, t),
                    _ => format!(
                        "its x-derivative {order} does not exist there; a classical scheme such as \
                         srkn6b needs none"
                    ),
                };
                return Err(Error::NonFinitePotential { x, t, cause });
            }
        }
    }
    Ok(())
}

/// Why `wave` is not finite after the step from `t` to `t + h`.
pub(crate) fn explain(
    problem: &Problem,
    wave: &State,
    (t, h): (f64, f64),
    suspect_time: Option<f64>,
    derivatives: usize,
) -> Error {
    let count = (SEARCHED_VALUES / problem.grid.points()).clamp(2, 1024);
    let in_the_step = || (0..=count).map(|j| t + h * j as f64 / count as f64);
    let values = in_the_step().chain(suspect_time).map(|time| (time, 0));
    let slopes = in_the_step()
        .step_by(count.div_ceil(16))
        .map(|time| (time, derivatives));
    let at_fault = (values.chain(slopes))
        .find_map(|(time, order)| check_potential(problem, time, order).err());
    at_fault.unwrap_or_else(|| {
        let index = wave.values.iter().position(|value| !value.is_finite());
        let x = problem.grid.position(index.unwrap_or(0));
        Error::NonFiniteState { x, t }
    })
}
