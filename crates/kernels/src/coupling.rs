//! `u ← exp(iG) u` at each point, for a small Hermitian matrix `G` that couples levels.

use num_complex::Complex64;
use pulp::Simd;

use super::elementary::sin_cos;
use super::simd::vectorised;

pub const MOST_LEVELS: usize = 8;

/// The points whose matrices are held together.
pub const RUN: usize = 32;

type Run = [f64; RUN];

/// Entry `[r][c]` holds the real part of `G[r][c]` for `r ≤ c`, and `[c][r]` its imaginary part.
pub type Packed = [[Run; MOST_LEVELS]; MOST_LEVELS];

/// Real and imaginary parts, for each level.
type Vector = [[Run; 2]; MOST_LEVELS];

/// The Taylor series is summed for exponents up to this size, where it cancels little.
const LARGEST_EXPONENT: f64 = 2.0;

/// Applies the exponential to the first [`RUN`] points of each level, or fewer at their end.
pub fn rotate_levels(levels: &mut [&mut [Complex64]], offset: usize, g: &mut Packed) {
    let length = RUN.min(levels[0].len() - offset);
    let mut u = [[[0.0; RUN]; 2]; MOST_LEVELS];
    for ([re, im], level) in u.iter_mut().zip(&*levels) {
        for (j, value) in level[offset..][..length].iter().enumerate() {
            (re[j], im[j]) = (value.re, value.im);
        }
    }
    exponentiate(&mut u, g, levels.len());
    for ([re, im], level) in u.iter().zip(levels) {
        for (j, value) in level[offset..][..length].iter_mut().enumerate() {
            *value = Complex64::new(re[j], im[j]);
        }
    }
}

vectorised!(
    fn exponentiate(_simd: S, u: &mut Vector, g: &mut Packed, levels: usize) {
        // The mean of the diagonal is a common phase, and is often most of the exponent.
        let mut mean = [0.0; RUN];
        for (level, row) in g[..levels].iter().enumerate() {
            (0..RUN).for_each(|j| mean[j] += row[level][j] / levels as f64);
        }
        for (level, row) in g[..levels].iter_mut().enumerate() {
            (0..RUN).for_each(|j| row[level][j] -= mean[j]);
        }
        if levels == 2 {
            two_levels::<S>(u, g);
        } else {
            many_levels(u, g, levels);
        }
        let (mut sin, mut cos) = ([0.0; RUN], [0.0; RUN]);
        for j in 0..RUN {
            (sin[j], cos[j]) = sin_cos::<S>(mean[j]);
        }
        for [re, im] in &mut u[..levels] {
            for j in 0..RUN {
                let (sin, cos) = (sin[j], cos[j]);
                (re[j], im[j]) = (cos * re[j] - sin * im[j], cos * im[j] + sin * re[j]);
            }
        }
    }
);

/// With no trace, `G² = r²` and `exp(iG) = cos r + iG sin(r)/r`.
#[inline(always)]
fn two_levels<S: Simd>(u: &mut Vector, g: &Packed) {
    for j in 0..RUN {
        let (d, c) = (g[0][0][j], Complex64::new(g[0][1][j], g[1][0][j]));
        let r = (d * d + c.norm_sqr() + 1e-300).sqrt();
        let (sin, cos) = sin_cos::<S>(r);
        let turn = Complex64::new(0.0, sin / r);
        let a = Complex64::new(u[0][0][j], u[0][1][j]);
        let b = Complex64::new(u[1][0][j], u[1][1][j]);
        let (a, b) = (
            a * cos + turn * (a * d + c * b),
            b * cos + turn * (c.conj() * a - b * d),
        );
        (u[0][0][j], u[0][1][j], u[1][0][j], u[1][1][j]) = (a.re, a.im, b.re, b.im);
    }
}

/// A small exponent acts by its series. A large one is halved until it is small, and its matrix is
/// squared back, so that the work follows only the logarithm of its size.
#[inline(always)]
fn many_levels(u: &mut Vector, g: &Packed, levels: usize) {
    let mut matrix = [[[[0.0; RUN]; 2]; MOST_LEVELS]; MOST_LEVELS];
    let (matrix, mut size) = (&mut matrix[..levels], 0.0_f64);
    for (c, column) in matrix.iter_mut().enumerate() {
        let mut sums = [0.0; RUN];
        for (r, [re, im]) in column[..levels].iter_mut().enumerate() {
            let sign = (c as f64 - r as f64).clamp(-1.0, 1.0);
            for j in 0..RUN {
                (re[j], im[j]) = (-sign * g[r.max(c)][r.min(c)][j], g[r.min(c)][r.max(c)][j]);
                sums[j] += re[j].abs() + im[j].abs();
            }
        }
        size = sums.iter().fold(size, |a, &b| a.max(b));
    }
    let parts = (size / LARGEST_EXPONENT).ceil().clamp(1.0, 1e18);
    if parts <= 2.0 * levels as f64 {
        return (0..parts as usize).for_each(|_| series(u, matrix, 1.0 / parts, size));
    }
    let squarings = parts.log2().ceil();
    let mut power = [[[[0.0; RUN]; 2]; MOST_LEVELS]; MOST_LEVELS];
    for (c, column) in power[..levels].iter_mut().enumerate() {
        column[c][0] = [1.0; RUN];
        series(column, matrix, (-squarings).exp2(), size);
    }
    for _ in 0..squarings as usize {
        matrix.copy_from_slice(&power[..levels]);
        for column in &mut power[..levels] {
            *column = product(matrix, column, 1.0);
        }
    }
    *u = product(&power[..levels], u, 1.0);
}

/// `u ← exp(scale · A) u`, for a matrix of norm at most `size`.
#[inline(always)]
fn series(u: &mut Vector, columns: &[Vector], scale: f64, size: f64) {
    let (mut term, mut bound) = (*u, 1.0);
    for n in 1..40 {
        term = product(columns, &term, scale / f64::from(n));
        let sums = u[..columns.len()].as_flattened_mut().as_flattened_mut();
        (sums.iter_mut().zip(term.as_flattened().as_flattened())).for_each(|(sum, t)| *sum += t);
        bound *= scale * size / f64::from(n);
        if bound < 0.25 * f64::EPSILON {
            return;
        }
    }
}

#[inline(always)]
fn product(columns: &[Vector], u: &Vector, scale: f64) -> Vector {
    let mut out = [[[0.0; RUN]; 2]; MOST_LEVELS];
    for (column, [x, y]) in columns.iter().zip(u) {
        for ([re, im], [a, b]) in out[..columns.len()].iter_mut().zip(column) {
            for j in 0..RUN {
                re[j] += scale * (a[j] * x[j] - b[j] * y[j]);
                im[j] += scale * (a[j] * y[j] + b[j] * x[j]);
            }
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `2(J_x cos φ + J_y sin φ)` for spin `n/2` turns the top state into a binomial one.
    #[test]
    fn a_spin_rotates_as_its_closed_form_says() {
        let (phi, shift) = (0.4, 1.5);
        for (n, t) in [
            (1, 0.0),
            (1, 70.0),
            (2, 0.3),
            (2, 500.0),
            (7, 1.1),
            (7, 40.0_f64),
        ] {
            let mut g = [[[0.0; RUN]; MOST_LEVELS]; MOST_LEVELS];
            for (j, row) in g[..=n].iter_mut().enumerate() {
                row[j] = [shift; RUN];
            }
            for j in 0..n {
                let entry = Complex64::from_polar(t * (((j + 1) * (n - j)) as f64).sqrt(), -phi);
                (g[j][j + 1], g[j + 1][j]) = ([entry.re; RUN], [entry.im; RUN]);
            }
            let mut values = vec![[Complex64::ZERO; 5]; n + 1];
            values[0] = [Complex64::ONE; 5];
            let mut levels: Vec<&mut [_]> = values.iter_mut().map(|v| &mut v[..]).collect();
            rotate_levels(&mut levels, 0, &mut g);
            let mut binomial = 1.0_f64;
            for (j, level) in values.iter().enumerate() {
                let turned = (Complex64::I * Complex64::from_polar(t.sin(), phi)).powi(j as i32);
                let expected = turned * t.cos().powi((n - j) as i32) * binomial.sqrt();
                let error = (level[4] - expected * Complex64::cis(shift)).norm();
                assert!(error < 1e-12, "n = {n}, t = {t}: {error:e}");
                binomial *= (n - j) as f64 / (j + 1) as f64;
            }
        }
    }
}
