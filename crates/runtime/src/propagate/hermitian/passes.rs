//! The passes over the grid and the spectrum that lie between the FFTs of a product.

use num_complex::Complex64;

use crate::kernels::simd::{mul_add, vectorised};

/// Points that stay in the first-level cache across the loops of one kernel.
const BLOCK: usize = 256;

#[inline(always)]
fn capped(k: f64, cap: f64) -> f64 {
    let k = if k > cap { cap } else { k };
    if k < -cap { -cap } else { k }
}

vectorised!(
    /// `w ← scale · P^power v`.
    pub(super) fn differentiate(
        _simd: S,
        w: &mut [Complex64],
        v: &[Complex64],
        k: &[f64],
        cap: f64,
        power: usize,
        scale: f64,
    ) {
        let points = w.iter_mut().zip(v).zip(k.iter().map(|&k| capped(k, cap)));
        match power {
            0 => points.for_each(|((w, v), _)| *w = v * scale),
            1 => points.for_each(|((w, v), k)| *w = v * (scale * k)),
            2 => points.for_each(|((w, v), k)| *w = v * (scale * k * k)),
            3 => points.for_each(|((w, v), k)| *w = v * (scale * k * k * k)),
            _ => points.for_each(|((w, v), k)| *w = v * (scale * k.powi(power as i32))),
        }
    }
);

/// `weight · g · w`, with a limit on `g`.
type Weighted<'a> = (f64, f64, &'a [f64], &'a [Complex64]);

vectorised!(
    /// `z ← Σ terms`, plus the old `z` if `keep`.
    pub(super) fn weighted_sum(_simd: S, z: &mut [Complex64], keep: bool, terms: &[Weighted<'_>]) {
        match (keep, terms) {
            (false, []) => z.fill(Complex64::ZERO),
            (false, &[a]) => sum_of::<false, 1>(z, [a]),
            (false, &[a, b]) => sum_of::<false, 2>(z, [a, b]),
            (false, &[a, b, c]) => sum_of::<false, 3>(z, [a, b, c]),
            (_, &[a, b]) => sum_of::<true, 2>(z, [a, b]),
            _ => {
                for &term in terms {
                    sum_of::<true, 1>(z, [term]);
                }
            }
        }
    }
);

#[inline(always)]
fn sum_of<const KEEP: bool, const N: usize>(z: &mut [Complex64], mut terms: [Weighted<'_>; N]) {
    // Equal lengths free the loop of bounds checks.
    for (_, _, g, w) in &mut terms {
        (*g, *w) = (&g[..z.len()], &w[..z.len()]);
    }
    for (j, z) in z.iter_mut().enumerate() {
        let mut sum = if KEEP { *z } else { Complex64::ZERO };
        for (weight, limit, g, w) in terms {
            sum += w[j] * (weight * capped(g[j], limit));
        }
        *z = sum;
    }
}

vectorised!(
    /// `y ← P y + z`.
    pub(super) fn raise_and_add(
        _simd: S,
        y: &mut [Complex64],
        k: &[f64],
        cap: f64,
        z: &[Complex64],
    ) {
        for ((y, &k), z) in y.iter_mut().zip(k).zip(z) {
            *y = *y * capped(k, cap) + z;
        }
    }
);

vectorised!(
    /// `y ← scale · (y + Σ cₙ Pⁿ v)`, with `P y` for `y` if `raise`.
    pub(super) fn finish(
        _simd: S,
        y: &mut [Complex64],
        k: &[f64],
        cap: f64,
        raise: bool,
        c: &[f64],
        v: &[Complex64],
        scale: f64,
    ) {
        if c.is_empty() && raise {
            return y
                .iter_mut()
                .zip(k)
                .for_each(|(y, &k)| *y *= scale * capped(k, cap));
        }
        for ((y, v), k) in y
            .chunks_mut(BLOCK)
            .zip(v.chunks(BLOCK))
            .zip(k.chunks(BLOCK))
        {
            let mut polynomial = [0.0; BLOCK];
            for &c in c.iter().rev() {
                for (value, &k) in polynomial.iter_mut().zip(k) {
                    *value = mul_add::<S>(*value, capped(k, cap), c);
                }
            }
            for (((y, v), &k), value) in y.iter_mut().zip(v).zip(k).zip(&polynomial) {
                let own = if raise { capped(k, cap) } else { 1.0 };
                *y = *y * (scale * own) + v * (scale * value);
            }
        }
    }
);
