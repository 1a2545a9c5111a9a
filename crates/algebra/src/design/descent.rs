//! Lowers the error of a solution while it stays one.
//!
//! Each step is a damped Gauss–Newton step along the conditions, followed by a return to them. A
//! penalty would not do: at high orders there are points of far smaller error that miss a condition
//! by only 10⁻⁹, and they draw every penalised search.

use super::constraints::{Constraints, NEAR_THEM};
use super::equations::Equations;
use super::least_squares::{ATTEMPTS, Effort, Linearised};
use crate::scheme::norm::dot;

/// The descent ends after this many steps in a row that gain little.
const PATIENCE: usize = 4;

/// A solution near `point` whose error is least, as far as the `effort` reaches.
pub(super) fn descend(equations: &Equations, mut point: Vec<f64>, effort: Effort) -> Vec<f64> {
    let bounds = equations.bound_rows();
    let squared_error = |rows: &[f64]| dot(&rows[bounds.end..], &rows[bounds.end..]);
    let (mut rows, mut damping, mut slow) = (equations.at(&point, true), 1.0, 0);
    for _ in 0..effort.steps {
        let (before, gradients) = (squared_error(&rows), equations.gradients(&point, true));
        let mut conditions = Constraints::default();
        (0..bounds.start).for_each(|row| conditions.hold(row, &gradients[row]));
        if conditions.rank() == point.len() || slow == PATIENCE {
            break;
        }
        let along = |constraints: &Constraints| {
            let tangents = gradients[bounds.end..]
                .iter()
                .map(|row| constraints.tangent(row));
            Linearised::new(tangents.collect(), point.len())
        };
        let free = along(&conditions);
        let better = (0..ATTEMPTS).find_map(|_| {
            let step =
                |linear: &Linearised| linear.damped(damping * before)(&point, &rows[bounds.end..]);
            let (mut held, mut trial) = (conditions.clone(), step(&free));
            // The step runs along each bound that it would cross.
            let mut open: Vec<usize> = bounds.clone().collect();
            while let Some(crossed) = open.iter().position(|&row| {
                rows[row] + dot(&gradients[row], &trial) < dot(&gradients[row], &point)
            }) {
                let row = open.remove(crossed);
                held.hold(row, &gradients[row]);
                trial = step(&along(&held));
            }
            let found = (held.nearest(equations, trial))
                .map(|point| (equations.at(&point, true), point))
                .filter(|(rows, _)| rows[bounds.clone()].iter().all(|&slack| slack > -NEAR_THEM))
                .filter(|(rows, _)| squared_error(rows) < before);
            damping *= if found.is_some() { 0.4 } else { 3.0 };
            found
        });
        let Some(better) = better else { break };
        (rows, point) = better;
        let is_slow = before - squared_error(&rows) < effort.gain * before;
        slow = if is_slow { slow + 1 } else { 0 };
    }
    point
}
