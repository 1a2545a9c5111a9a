//! A naive solver that shares no stepping code and no coefficient with the product.
//!
//! It extrapolates Strang splitting in the step size to order 10, in plain scalar arithmetic.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::{Fft, FftDirection, FftPlanner};
use zassenhaus_runtime::{Complex64, Grid, Problem};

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
    solve_through(problem, &even_times(problem, steps), potential)
}

/// The final state after `steps` equal steps. `matrix(point, t)` gives `V − iW` there, row by row.
pub fn solve_coupled(
    problem: &Problem,
    steps: u32,
    matrix: impl Fn([f64; 3], f64) -> Vec<Complex64>,
) -> Vec<Complex64> {
    let (points, levels) = (points(problem.grid()), problem.levels());
    extrapolate(problem, &even_times(problem, steps), |u, t, h| {
        for (index, &point) in points.iter().enumerate() {
            let matrix = matrix(point, t);
            let mut term: Vec<_> = u[index..].iter().step_by(points.len()).copied().collect();
            for n in 1..30 {
                let factor = Complex64::new(0.0, -h / problem.epsilon() / f64::from(n));
                let times_term =
                    |row: &[Complex64]| row.iter().zip(&term).map(|(a, b)| a * b * factor).sum();
                term = matrix.chunks(levels).map(times_term).collect();
                (u[index..].iter_mut().step_by(points.len()).zip(&term))
                    .for_each(|(u, term)| *u += term);
                if term.iter().all(|term| term.norm_sqr() < 1e-36) {
                    break;
                }
            }
        }
    })
}

/// The coordinates of each grid point, in C order.
pub fn points(grid: &Grid) -> Vec<[f64; 3]> {
    grid.axes()
        .enumerate()
        .fold(vec![[0.0; 3]], |points, (axis, line)| {
            let along = |mut point: [f64; 3]| {
                line.positions().into_iter().map(move |x| {
                    point[axis] = x;
                    point
                })
            };
            points.into_iter().flat_map(along).collect()
        })
}

fn even_times(problem: &Problem, steps: u32) -> Vec<f64> {
    let h = (problem.end() - problem.start()) / f64::from(steps);
    (0..=steps)
        .map(|n| problem.start() + f64::from(n) * h)
        .collect()
}

/// The final state after one step between each pair of `times`, with any absorber of the problem.
pub fn solve_through(
    problem: &Problem,
    times: &[f64],
    potential: impl Fn(f64) -> Vec<f64>,
) -> Vec<Complex64> {
    let absorber = problem.absorber_values().unwrap_or_default();
    extrapolate(problem, times, |u, t, h| {
        let h = h / problem.epsilon();
        u.iter_mut()
            .zip(potential(t))
            .for_each(|(u, v)| *u *= Complex64::cis(-h * v));
        u.iter_mut()
            .zip(&absorber)
            .for_each(|(u, w)| *u *= (-h * w).exp());
    })
}

/// Transforms along every axis, one line at a time.
fn transform(u: &mut [Complex64], plans: &[Arc<dyn Fft<f64>>]) {
    let mut stride = 1;
    for plan in plans.iter().rev() {
        if stride == 1 {
            plan.process(u);
        }
        for block in u.chunks_mut(stride * plan.len()).filter(|_| stride > 1) {
            for first in 0..stride {
                let mut line: Vec<_> = block[first..].iter().step_by(stride).copied().collect();
                plan.process(&mut line);
                block[first..]
                    .iter_mut()
                    .step_by(stride)
                    .zip(line)
                    .for_each(|(u, value)| *u = value);
            }
        }
        stride *= plan.len();
    }
}

/// `act(u, t, h)` applies the potential at time `t` for a time `h`.
fn extrapolate(
    problem: &Problem,
    times: &[f64],
    act: impl Fn(&mut [Complex64], f64, f64),
) -> Vec<Complex64> {
    let (grid, epsilon, mut planner) = (problem.grid(), problem.epsilon(), FftPlanner::new());
    let [forward, inverse] = [FftDirection::Forward, FftDirection::Inverse].map(|direction| {
        grid.shape()
            .into_iter()
            .map(|n| planner.plan_fft(n, direction))
            .collect::<Vec<_>>()
    });
    let kinetic = grid
        .axes()
        .zip(problem.masses())
        .fold(vec![0.0], |sums, (axis, mass)| {
            let energy = |j: usize| {
                (epsilon * TAU * j.min(axis.points() - j) as f64 / (axis.max() - axis.min()))
                    .powi(2)
                    / (2.0 * mass)
            };
            sums.iter()
                .flat_map(|sum| (0..axis.points()).map(move |j| sum + energy(j)))
                .collect()
        });

    let strang = |u: &[Complex64], t: f64, h: f64, substeps: u32| {
        let h = h / f64::from(substeps);
        let half: Vec<_> = kinetic
            .iter()
            .map(|energy| Complex64::cis(-0.5 * h * energy / epsilon))
            .collect();
        let drift = |u: &mut [Complex64], scale: f64| {
            u.iter_mut()
                .zip(half.iter().cycle())
                .for_each(|(u, factor)| *u *= factor * scale)
        };
        let mut u = u.to_vec();
        transform(&mut u, &forward);
        for substep in 0..substeps {
            drift(&mut u, 1.0 / grid.points() as f64);
            transform(&mut u, &inverse);
            act(&mut u, t + (f64::from(substep) + 0.5) * h, h);
            transform(&mut u, &forward);
            drift(&mut u, 1.0);
        }
        transform(&mut u, &inverse);
        u
    };

    let mut u = problem.initial().to_vec();
    for span in times.windows(2) {
        let mut next = vec![Complex64::ZERO; u.len()];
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
                *sum += value * weight / grid.points() as f64;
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
