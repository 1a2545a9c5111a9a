//! Gragg's extrapolated midpoint rule, on the equation as a system of ODEs.
//!
//! It splits nothing and exponentiates nothing. So it cannot step over a gap between levels, as a
//! splitting can: an explicit rule diverges at such a step, which is then rejected.

use rustfft::num_complex::Complex64;

use super::equation::Equation;
use super::hamiltonian::Hamiltonian;

/// The most columns of the extrapolation table. Each adds two orders.
const COLUMNS: usize = 8;

/// A step's error estimate means nothing below this.
const ROUNDING: f64 = 1e-15;

/// The final state, to within `accuracy` of the initial norm.
///
/// # Panics
///
/// If no two runs in a row, each with shorter steps, agree to that.
pub(super) fn solve(equation: &Equation, accuracy: f64) -> Vec<Complex64> {
    let mut rough = integrate(equation, accuracy, 4.0);
    for (share, longest_step) in [(0.1, 3.3), (0.01, 1.7), (1e-3, 0.9), (1e-4, 0.4)] {
        let fine = integrate(equation, share * accuracy, longest_step);
        if separation(&rough, &fine) <= accuracy * norm(&equation.initial_state()) {
            return fine;
        }
        rough = fine;
    }
    panic!("the reference has not converged to {accuracy:e}");
}

pub(super) fn norm(state: &[Complex64]) -> f64 {
    state.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// The norm of the difference.
pub(super) fn separation(a: &[Complex64], b: &[Complex64]) -> f64 {
    assert_eq!(a.len(), b.len());
    let squares = a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr());
    squares.sum::<f64>().sqrt()
}

/// The errors of the steps add up to at most `accuracy`, and no step crosses a break.
fn integrate(equation: &Equation, accuracy: f64, longest_step: f64) -> Vec<Complex64> {
    let (start, end) = (equation.start, equation.end);
    let mut stops = equation.breaks.clone();
    stops.retain(|stop| (stop - start) * (stop - end) < 0.0);
    stops.sort_by(|a, b| (a - start).abs().total_cmp(&(b - start).abs()));
    stops.push(end);

    let (mut hamiltonian, mut state) = (Hamiltonian::new(equation), equation.initial_state());
    let (scale, mut time, mut step) = (norm(&state), start, 0.25 * longest_step);
    for stop in stops {
        while time != stop {
            let reaches_stop = (stop - time).abs() <= step;
            let next = match reaches_stop {
                true => stop,
                false => time + step.copysign(end - start),
            };
            let allowed = scale * ROUNDING.max(accuracy * (next - time) / (end - start));
            let Some((result, columns)) = advance(&mut hamiltonian, &state, time, next, allowed)
            else {
                step = 0.7 * (next - time).abs();
                assert!(step > 1e-6, "the reference stalls at {time}");
                continue;
            };
            (state, time) = (result, next);
            if !reaches_stop {
                step = longest_step.min(step * if columns < COLUMNS { 1.1 } else { 0.98 });
            }
        }
    }
    let turn = Complex64::cis(-hamiltonian.offset * (end - start));
    state.iter().map(|u| u * turn).collect()
}

/// The state at `to` and the columns that it took, unless its error stays above `allowed`.
fn advance(
    hamiltonian: &mut Hamiltonian,
    state: &[Complex64],
    from: f64,
    to: f64,
    allowed: f64,
) -> Option<(Vec<Complex64>, usize)> {
    let add = |sum: &mut [Complex64], h: f64, product: &[Complex64]| {
        (sum.iter_mut().zip(product)).for_each(|(u, p)| *u += Complex64::new(h * p.im, -h * p.re));
    };
    let (mut first_product, mut product) = (state.to_vec(), state.to_vec());
    // At a jump, the value that counts is the one inside the step.
    let inside = if to > from {
        from.next_up()
    } else {
        from.next_down()
    };
    hamiltonian.apply(inside, state, &mut first_product);

    let mut row: Vec<Vec<Complex64>> = Vec::new();
    for columns in 1..=COLUMNS {
        let h = (to - from) / (2 * columns) as f64;
        let (mut previous, mut current) = (state.to_vec(), state.to_vec());
        add(&mut current, h, &first_product);
        for substep in 1..2 * columns {
            hamiltonian.apply(from + substep as f64 * h, &current, &mut product);
            add(&mut previous, 2.0 * h, &product);
            std::mem::swap(&mut previous, &mut current);
        }
        // Neville's scheme in h², which overwrites the last row of the table with the next.
        for (column, entry) in row.iter_mut().enumerate() {
            let ratio = columns as f64 / (columns - 1 - column) as f64;
            let weight = (ratio * ratio - 1.0).recip();
            for (new, old) in current.iter_mut().zip(entry) {
                (*old, *new) = (*new, *new + weight * (*new - *old));
            }
        }
        if columns >= 3 && separation(&current, &row[columns - 2]) <= allowed {
            return Some((current, columns));
        }
        row.push(current);
    }
    None
}
