//! How far off a grid puts a jump in the potential, and what that does to the phase of a state.
//!
//! Let a wave decay at the rate `κ` under a jump. With means over cells, the jump acts as if it were
//! displaced by up to about `0.1 κ dx` spacings, and a hard wall by 0.3. The state's energy changes by
//! that times the force that the jump exerts on it.

use num_complex::Complex64;
use zassenhaus_kernels::vector;

use super::lines::Line;
use crate::problem::Problem;

/// The displacement of a hard wall, in spacings.
const MOST_DISPLACEMENT: f64 = 0.3;

/// A hard wall pushes like a jump of this part of the highest kinetic energy.
const HARDEST: f64 = 0.3;

/// The rate at which the jumps among these `values` of a potential put the phase of `state` off.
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
        // A jump takes at most two differences, so the median of five is the smooth slope.
        let mut sorted: [f64; 5] = std::array::from_fn(|n| around[n]);
        sorted.sort_by(f64::total_cmp);
        let height = (around[2] - sorted[2]).abs() / highest;
        let force = highest * height / (1.0 + height / HARDEST)
            * density(first + 2).max(density(first + 3));
        MOST_DISPLACEMENT * height.sqrt().min(1.0) * force
    };
    let shifts = differences.windows(5).enumerate().map(shift);
    let energy: f64 = shifts.filter(|shift| shift.is_finite()).sum();
    energy / vector::norm_squared(state).max(f64::MIN_POSITIVE) / problem.epsilon
}
