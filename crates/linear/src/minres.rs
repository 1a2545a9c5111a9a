//! The minimal residual method of Paige and Saunders, for `(H − E) z = b` beside an eigenvector.

use num_complex::Complex64;
use zassenhaus_kernels::{pieces, vector};

use super::operator::{Failure, Operator};

const MOST_ITERATIONS: usize = 1000;
const TOLERANCE: f64 = 1e-10;

/// Replaces `b` by `(H − E)⁺ b`, where `eigenvector` is the only one with the eigenvalue `E`.
pub fn reduced_resolvent(
    operator: &mut dyn Operator,
    eigenvector: &[Complex64],
    b: &mut [Complex64],
) -> Result<(), Failure> {
    let zeros = || vec![Complex64::ZERO; b.len()];
    let squares = pieces::norm_squared(eigenvector);
    let project = |v: &mut [Complex64]| {
        let share = pieces::inner(eigenvector, v) / squares;
        vector::combine(v, Complex64::ONE, -share, eigenvector);
    };
    let mut next = zeros();
    operator.apply(eigenvector, &mut next);
    let energy = pieces::inner(eigenvector, &next).re / squares;
    // Sets `y` to the preconditioned `r`, and returns the norm of `r` in that metric.
    let precondition = |operator: &mut dyn Operator, r: &[Complex64], y: &mut [Complex64]| {
        y.copy_from_slice(r);
        operator.precondition(Some(energy), y);
        project(y);
        pieces::inner(r, y).re.max(0.0).sqrt()
    };

    let (mut previous, mut current, mut y) = (zeros(), b.to_vec(), zeros());
    let (mut v, mut directions) = (zeros(), [zeros(), zeros()]);
    project(&mut current);
    b.fill(Complex64::ZERO);
    let size = precondition(operator, &current, &mut y);
    let (mut beta, mut last_beta, mut residual) = (size, size, size);
    // The last Givens rotation, and the two entries that it left above the next diagonal.
    let (mut cos, mut sin, mut near, mut far) = (-1.0, 0.0, 0.0, 0.0);
    for _ in 0..MOST_ITERATIONS {
        if residual <= TOLERANCE * size {
            return Ok(());
        }
        (v.iter_mut().zip(&y)).for_each(|(v, y)| *v = y / beta);
        operator.apply(&v, &mut next);
        vector::recur(&mut next, [1.0, -energy, -beta / last_beta], &v, &previous);
        project(&mut next);
        let alpha = pieces::inner(&v, &next).re;
        vector::combine(&mut next, Complex64::ONE, (-alpha / beta).into(), &current);
        std::mem::swap(&mut previous, &mut current);
        std::mem::swap(&mut current, &mut next);
        last_beta = std::mem::replace(&mut beta, precondition(operator, &current, &mut y));

        let (above, diagonal) = (cos * near + sin * alpha, sin * near - cos * alpha);
        let pivot = diagonal.hypot(beta);
        let [older, old] = &mut directions;
        vector::recur(older, [-far, 1.0, -above].map(|w| w / pivot), &v, old);
        directions.swap(0, 1);
        (far, near) = (sin * beta, -cos * beta);
        (cos, sin) = (diagonal / pivot, beta / pivot);
        vector::combine(b, Complex64::ONE, (cos * residual).into(), &directions[1]);
        residual *= sin;
    }
    Err(Failure::Unconverged {
        residual: residual / size,
        iterations: MOST_ITERATIONS,
    })
}
