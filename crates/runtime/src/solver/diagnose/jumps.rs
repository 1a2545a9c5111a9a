//! How far off a grid puts a jump in the potential, and what that does to the phase of a state.
//!
//! The grid takes the mean of the potential over the cell that a jump cuts. If waves decay at the
//! rate `κ` under the jump, it then acts as if displaced by up to about `0.1 κ dx` spacings, or by
//! 0.3 for a hard wall. The state's energy is off by that displacement times the force that the
//! jump exerts on it, and its phase by the integral of that over the run.

use num_complex::Complex64;
use zassenhaus_kernels::vector;

use super::lines::Line;
use crate::problem::Problem;

/// The displacement of a hard wall, in spacings.
const MOST_DISPLACEMENT: f64 = 0.3;

/// The force of a jump is its height times the density there. For a hard wall that height levels
/// off at this share of the grid's highest kinetic energy.
const HARD_WALL_HEIGHT: f64 = 0.3;

/// The error in the phase of `state` in a unit of time, from the jumps among these `values` of a
/// potential.
pub(super) fn phase_rate(
    problem: &Problem,
    line: &Line,
    values: &[f64],
    state: &[Complex64],
) -> f64 {
    let highest = problem.kinetic_energy(line.axis, line.grid.highest_wave_number());
    let differences: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let density = |point: usize| -> f64 {
        let levels = state[point..].iter().step_by(values.len());
        levels.map(Complex64::norm_sqr).sum()
    };
    let shift = |(first, around): (usize, &[f64])| {
        // A jump spans at most two differences, so the median of five is the slope without it.
        let mut sorted: [f64; 5] = std::array::from_fn(|n| around[n]);
        sorted.sort_by(f64::total_cmp);
        let height = (around[2] - sorted[2]).abs() / highest;
        let force = highest * height / (1.0 + height / HARD_WALL_HEIGHT)
            * density(first + 2).max(density(first + 3));
        MOST_DISPLACEMENT * height.sqrt().min(1.0) * force
    };
    let shifts = differences.windows(5).enumerate().map(shift);
    let energy: f64 = shifts.filter(|shift| shift.is_finite()).sum();
    energy / vector::norm_squared(state).max(f64::MIN_POSITIVE) / problem.epsilon
}
