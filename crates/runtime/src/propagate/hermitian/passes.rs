//! The passes over the grid and the spectrum that lie between the FFTs of a product.

use num_complex::Complex64;
use smallvec::SmallVec;

use zassenhaus_kernels::fourier::Fourier;
use zassenhaus_kernels::pieces;
use zassenhaus_kernels::shape::{AXES, MultiIndex};
use zassenhaus_kernels::simd::vectorised;

#[inline(always)]
fn capped(k: f64, cap: f64) -> f64 {
    let k = if k > cap { cap } else { k };
    if k < -cap { -cap } else { k }
}

/// What [`raise`] multiplies, and whether it adds the result to its target.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Itself,
    From(&'a [Complex64]),
    Add(&'a [Complex64]),
}

/// Multiplies a spectrum by `scale · P^powers`, with each component of `P` capped.
pub(super) fn raise(
    target: &mut [Complex64],
    input: Input<'_>,
    fourier: &Fourier,
    caps: [f64; AXES],
    powers: MultiIndex,
    scale: Complex64,
) {
    let (shape, last) = (fourier.shape(), fourier.shape().last_axis());
    pieces::each(target, |piece, target| {
        for row in shape.rows(piece.clone()) {
            let k = |axis: usize| capped(fourier.wave_numbers(axis)[row.outer[axis]], caps[axis]);
            let outer: f64 = (0..last)
                .map(|axis| k(axis).powi(powers[axis].into()))
                .product();
            let input = match input {
                Input::Itself => Input::Itself,
                Input::From(v) => Input::From(&v[piece.clone()][row.at.clone()]),
                Input::Add(v) => Input::Add(&v[piece.clone()][row.at.clone()]),
            };
            let k = &fourier.wave_numbers(last)[row.along];
            raise_row(
                &mut target[row.at],
                input,
                k,
                caps[last],
                powers[last],
                scale * outer,
            );
        }
    });
}

vectorised!(
    fn raise_row(
        _simd: S,
        y: &mut [Complex64],
        input: Input<'_>,
        k: &[f64],
        cap: f64,
        power: u8,
        scale: Complex64,
    ) {
        const RUN: usize = 128;
        for (start, (y, k)) in (0..).step_by(RUN).zip(y.chunks_mut(RUN).zip(k.chunks(RUN))) {
            let mut factors = [1.0; RUN];
            for _ in 0..power {
                factors
                    .iter_mut()
                    .zip(k)
                    .for_each(|(f, &k)| *f *= capped(k, cap));
            }
            let points = y.iter_mut().zip(&factors);
            match input {
                Input::Itself => points.for_each(|(y, f)| *y *= f * scale.re),
                Input::From(v) if scale.im == 0.0 => points
                    .zip(&v[start..])
                    .for_each(|((y, f), v)| *y = v * (f * scale.re)),
                Input::Add(v) if scale.im == 0.0 => points
                    .zip(&v[start..])
                    .for_each(|((y, f), v)| *y += v * (f * scale.re)),
                Input::From(v) => points
                    .zip(&v[start..])
                    .for_each(|((y, f), v)| *y = v * f * scale),
                Input::Add(v) => points
                    .zip(&v[start..])
                    .for_each(|((y, f), v)| *y += v * f * scale),
            }
        }
    }
);

/// Adds terms to an array, several in each pass.
pub(super) struct WeightedSum<'a> {
    z: &'a mut [Complex64],
    keep: bool,
    waiting: SmallVec<[Weighted<'a>; 3]>,
}

impl<'a> WeightedSum<'a> {
    /// The sum starts from `z` if `keep`, and otherwise from zero.
    pub(super) fn new(z: &'a mut [Complex64], keep: bool) -> Self {
        Self {
            z,
            keep,
            waiting: SmallVec::new(),
        }
    }

    /// Adds `weight · g · w`, with `g` cut off at `limit`. The weight is real or imaginary.
    pub(super) fn add(&mut self, weight: Complex64, limit: f64, g: &'a [f64], w: &'a [Complex64]) {
        if weight.im != 0.0 || self.waiting.len() == self.waiting.inline_size() {
            self.flush();
        }
        if weight.im != 0.0 {
            add_turned(self.z, (weight.im, limit, g, w));
        } else {
            self.waiting.push((weight.re, limit, g, w));
        }
    }

    pub(super) fn finish(mut self) {
        self.flush();
    }

    fn flush(&mut self) {
        weighted_sum(
            self.z,
            std::mem::replace(&mut self.keep, true),
            &self.waiting,
        );
        self.waiting.clear();
    }
}

/// `weight · g · w`, with a limit on `g`.
type Weighted<'a> = (f64, f64, &'a [f64], &'a [Complex64]);

vectorised!(
    /// `z ← Σ terms`, plus the old `z` if `keep`.
    fn weighted_sum(_simd: S, z: &mut [Complex64], keep: bool, terms: &[Weighted<'_>]) {
        match (keep, terms) {
            (false, []) => z.fill(Complex64::ZERO),
            (false, &[a]) => sum_of::<false, 1>(z, [a]),
            (false, &[a, b]) => sum_of::<false, 2>(z, [a, b]),
            (false, &[a, b, c]) => sum_of::<false, 3>(z, [a, b, c]),
            (_, &[a, b]) => sum_of::<true, 2>(z, [a, b]),
            (_, &[a, b, c]) => sum_of::<true, 3>(z, [a, b, c]),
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
    /// `z ← z + i · term`.
    fn add_turned(_simd: S, z: &mut [Complex64], term: Weighted<'_>) {
        let (weight, limit, g, w) = term;
        for ((z, &g), w) in z.iter_mut().zip(g).zip(w) {
            *z += Complex64::new(-w.im, w.re) * (weight * capped(g, limit));
        }
    }
);
