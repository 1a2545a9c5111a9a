//! Coupled levels on a small line, by Runge and Kutta's rule of order 4 and a dense kinetic matrix. It
//! shares no code with the solver.

use std::f64::consts::TAU;

use zassenhaus_runtime::{Complex64, Problem};

/// The final state, and the probability that each level has lost.
pub struct Outcome {
    /// One level after another.
    pub state: Vec<Complex64>,
    /// Over the initial norm squared.
    pub losses: Vec<f64>,
}

/// Takes the grid, the times and the initial state of a `problem` whose ε and mass are 1. `potential` gives
/// an element on or above the diagonal, from its row, its column, x and t. On the diagonal that is `V − iW`.
pub fn solve(
    problem: &Problem,
    potential: impl Fn(usize, usize, f64, f64) -> Complex64,
    steps: u32,
) -> Outcome {
    let (x, levels) = (problem.grid().positions(), problem.levels());
    let (n, period) = (x.len(), problem.grid().max() - problem.grid().min());
    let kinetic = Vec::from_iter((0..n).map(|apart| {
        let waves = (0..n).map(|j| TAU * j.min(n - j) as f64 / period);
        waves
            .map(|k| 0.5 * k * k * (k * (x[apart] - x[0])).cos())
            .sum::<f64>()
            / n as f64
    }));
    // The losses are carried as the last entries of the state.
    let slope = |t: f64, u: &[Complex64]| {
        let mut out = vec![Complex64::ZERO; u.len()];
        for (row, j) in (0..levels).flat_map(|row| (0..n).map(move |j| (row, j))) {
            let own = &u[row * n..][..n];
            let mut sum: Complex64 = (0..n).map(|l| kinetic[j.abs_diff(l)] * own[l]).sum();
            for column in 0..levels {
                let element = potential(row.min(column), row.max(column), x[j], t);
                sum += u[column * n + j]
                    * if row <= column {
                        element
                    } else {
                        element.conj()
                    };
            }
            out[row * n + j] = -Complex64::I * sum;
            out[levels * n + row] -= 2.0 * potential(row, row, x[j], t).im * own[j].norm_sqr();
        }
        out
    };
    let moved = |u: &[Complex64], h: f64, k: &[Complex64]| {
        Vec::from_iter(u.iter().zip(k).map(|(u, k)| u + h * k))
    };
    let mut u = [problem.initial(), &vec![Complex64::ZERO; levels]].concat();
    let h = (problem.end() - problem.start()) / f64::from(steps);
    for t in (0..steps).map(|step| problem.start() + f64::from(step) * h) {
        let k1 = slope(t, &u);
        let k2 = slope(t + 0.5 * h, &moved(&u, 0.5 * h, &k1));
        let k3 = slope(t + 0.5 * h, &moved(&u, 0.5 * h, &k2));
        let k4 = slope(t + h, &moved(&u, h, &k3));
        for (weight, k) in [(1.0, k1), (2.0, k2), (2.0, k3), (1.0, k4)] {
            u = moved(&u, weight * h / 6.0, &k);
        }
    }
    let initial: f64 = problem.initial().iter().map(Complex64::norm_sqr).sum();
    let losses = u
        .split_off(levels * n)
        .iter()
        .map(|loss| loss.re / initial)
        .collect();
    Outcome { state: u, losses }
}
