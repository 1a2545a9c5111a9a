//! A naive solver that shares no stepping code and no coefficient with the product.
//!
//! It extrapolates Strang splitting in the step size to order 10, in plain scalar arithmetic.

use std::f64::consts::TAU;

use rustfft::FftPlanner;
use zassenhaus_runtime::{Complex64, Problem};

use crate::problems::{Case, LATE_KICK, control_pulse};

const LEVELS: u32 = 5;

/// The final state of one of the test problems, to about 1e-11.
pub fn exact(case: &Case) -> Vec<Complex64> {
    let problem = case.problem();
    let (start, end) = case.time;
    let steps = f64::from(case.reference_steps);
    let mut times: Vec<f64> = (0..=case.reference_steps)
        .map(|n| start + (end - start) * f64::from(n) / steps)
        .collect();
    if case.potential.contains("steps(t)") || case.potential.contains("spline(t)") {
        times.extend(
            control_pulse()
                .0
                .into_iter()
                .filter(|t| (t - start) * (t - end) < 0.0),
        );
    }
    if case.name == LATE_KICK.name {
        times.extend((-40..=40).map(|n| 93.7 + 4e-4 * f64::from(n)));
    }
    times.sort_by(|a, b| (a - start).abs().total_cmp(&(b - start).abs()));
    solve_through(&problem, &times, |t| problem.potential_at(t))
}

/// The final state after `steps` equal steps. `potential(t)` gives `V` on the grid.
pub fn solve(problem: &Problem, steps: u32, potential: impl Fn(f64) -> Vec<f64>) -> Vec<Complex64> {
    let h = (problem.end() - problem.start()) / f64::from(steps);
    let times: Vec<f64> = (0..=steps)
        .map(|n| problem.start() + f64::from(n) * h)
        .collect();
    solve_through(problem, &times, potential)
}

/// The final state after one step between each pair of `times`.
fn solve_through(
    problem: &Problem,
    times: &[f64],
    potential: impl Fn(f64) -> Vec<f64>,
) -> Vec<Complex64> {
    let (grid, epsilon) = (problem.grid(), problem.epsilon());
    let points = grid.points();
    let mut planner = FftPlanner::new();
    let (forward, inverse) = (
        planner.plan_fft_forward(points),
        planner.plan_fft_inverse(points),
    );
    let kinetic_energy = |j: usize| {
        let k = TAU * j.min(points - j) as f64 / (grid.max() - grid.min());
        (epsilon * k).powi(2) / (2.0 * problem.mass())
    };
    let multiply = |u: &mut [Complex64], factors: &[Complex64]| {
        u.iter_mut()
            .zip(factors)
            .for_each(|(u, factor)| *u *= factor);
    };

    let strang = |u: &[Complex64], t: f64, h: f64, substeps: u32| {
        let h = h / f64::from(substeps);
        let half_phase = |j| Complex64::cis(-0.5 * h * kinetic_energy(j) / epsilon);
        let half: Vec<_> = (0..points).map(half_phase).collect();
        let mut u = u.to_vec();
        forward.process(&mut u);
        for substep in 0..substeps {
            multiply(&mut u, &half);
            inverse.process(&mut u);
            for (u, v) in u
                .iter_mut()
                .zip(potential(t + (f64::from(substep) + 0.5) * h))
            {
                *u *= Complex64::cis(-h * v / epsilon) / points as f64;
            }
            forward.process(&mut u);
            multiply(&mut u, &half);
        }
        inverse.process(&mut u);
        u
    };

    let mut u = problem.initial().to_vec();
    for span in times.windows(2) {
        let mut next = vec![Complex64::ZERO; points];
        for level in 1..=LEVELS {
            let others = (1..=LEVELS).filter(|&other| other != level);
            let square = |n: u32| f64::from(n * n);
            let weight: f64 = others
                .map(|other| square(level) / (square(level) - square(other)))
                .product();
            for (sum, value) in next
                .iter_mut()
                .zip(strang(&u, span[0], span[1] - span[0], level))
            {
                *sum += value * weight / points as f64;
            }
        }
        u = next;
    }
    u
}

/// The L² distance between two states, relative to the norm of the second.
pub fn distance(state: &[Complex64], reference: &[Complex64]) -> f64 {
    assert_eq!(state.len(), reference.len());
    let difference = state.iter().zip(reference).map(|(a, b)| (a - b).norm_sqr());
    let norm = reference.iter().map(Complex64::norm_sqr);
    (difference.sum::<f64>() / norm.sum::<f64>()).sqrt()
}
