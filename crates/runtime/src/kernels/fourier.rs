//! Counted Fourier transforms.
//!
//! A large transform is first split by radix-2 butterflies into blocks that threads share. The
//! spectrum then stays in that order, which no pass over it minds.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::{Fft, FftPlanner};

use crate::kernels::buffer::Buffer;
use crate::kernels::pieces::{PIECE, PerThread};
use crate::kernels::simd::vectorised;

const MOST_SPLITS: u32 = 3;

/// Unnormalised transforms: a forward and an inverse one multiply by the number of points.
pub(crate) struct Fourier {
    plan: Plan,
    wave_numbers: Buffer<f64>,
    count: u64,
}

struct Plan {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The twiddle factors of each split, the outermost first.
    twiddles: Vec<Vec<Complex64>>,
    scratch: PerThread<Buffer<Complex64>>,
}

impl Fourier {
    pub(crate) fn new(points: usize, period: f64) -> Self {
        let splits = splits(points);
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(points >> splits);
        let inverse = planner.plan_fft_inverse(points >> splits);
        let scratch = forward
            .get_inplace_scratch_len()
            .max(inverse.get_inplace_scratch_len());
        let twiddles = |length: usize| {
            let twiddle = |j| Complex64::cis(-TAU * j as f64 / length as f64);
            (0..length / 2).into_par_iter().map(twiddle).collect()
        };
        let wave_number = |frequency: usize| {
            let aliased = if 2 * frequency < points { 0 } else { points };
            (frequency as f64 - aliased as f64) * TAU / period
        };
        let mut wave_numbers = Buffer::zeros(points);
        wave_numbers
            .iter_mut()
            .zip(frequencies(points))
            .for_each(|(k, frequency)| *k = wave_number(frequency));
        Self {
            plan: Plan {
                forward,
                inverse,
                twiddles: (0..splits).map(|level| twiddles(points >> level)).collect(),
                scratch: PerThread::new(points, || Buffer::zeros(scratch)),
            },
            wave_numbers,
            count: 0,
        }
    }

    /// The wave number of each entry of a spectrum.
    pub(crate) fn wave_numbers(&self) -> &[f64] {
        &self.wave_numbers
    }

    /// The factor that undoes a forward and an inverse transform.
    pub(crate) fn normalisation(&self) -> f64 {
        1.0 / self.wave_numbers.len() as f64
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    pub(crate) fn set_count(&mut self, count: u64) {
        self.count = count;
    }

    pub(crate) fn forward(&mut self, values: &mut [Complex64]) {
        self.count += 1;
        self.plan.forward(values, 0);
    }

    pub(crate) fn inverse(&mut self, values: &mut [Complex64]) {
        self.count += 1;
        self.plan.inverse(values, 0);
    }
}

/// Whether the size has no prime factor above 5.
pub(crate) fn is_fast_size(mut points: usize) -> bool {
    for prime in [2, 3, 5] {
        while points.is_multiple_of(prime) {
            points /= prime;
        }
    }
    points == 1
}

fn splits(points: usize) -> u32 {
    let to_a_piece = (points / PIECE).max(1).ilog2();
    to_a_piece.min(points.trailing_zeros()).min(MOST_SPLITS)
}

/// For each entry of a spectrum, its index in the usual order.
pub(crate) fn frequencies(points: usize) -> impl Iterator<Item = usize> {
    let splits = splits(points);
    (0..1_usize << splits).flat_map(move |block| {
        let residue = block.reverse_bits().unbounded_shr(usize::BITS - splits);
        (0..points >> splits).map(move |j| (j << splits) + residue)
    })
}

impl Plan {
    fn forward(&self, values: &mut [Complex64], level: usize) {
        let Some(twiddles) = self.twiddles.get(level) else {
            return self
                .forward
                .process_with_scratch(values, &mut self.scratch.get());
        };
        let (low, high) = values.split_at_mut(twiddles.len());
        butterflies(low, high, twiddles, split);
        rayon::join(
            || self.forward(low, level + 1),
            || self.forward(high, level + 1),
        );
    }

    fn inverse(&self, values: &mut [Complex64], level: usize) {
        let Some(twiddles) = self.twiddles.get(level) else {
            return self
                .inverse
                .process_with_scratch(values, &mut self.scratch.get());
        };
        let (low, high) = values.split_at_mut(twiddles.len());
        rayon::join(
            || self.inverse(low, level + 1),
            || self.inverse(high, level + 1),
        );
        butterflies(low, high, twiddles, merge);
    }
}

type Butterfly = fn(&mut [Complex64], &mut [Complex64], &[Complex64]);

fn butterflies(
    low: &mut [Complex64],
    high: &mut [Complex64],
    twiddles: &[Complex64],
    pass: Butterfly,
) {
    (
        low.par_chunks_mut(PIECE),
        high.par_chunks_mut(PIECE),
        twiddles.par_chunks(PIECE),
    )
        .into_par_iter()
        .for_each(|(low, high, twiddles)| pass(low, high, twiddles));
}

vectorised!(
    /// Leaves the signals of the even and the odd frequencies.
    fn split(_simd: S, low: &mut [Complex64], high: &mut [Complex64], twiddles: &[Complex64]) {
        for ((low, high), twiddle) in low.iter_mut().zip(high).zip(twiddles) {
            (*low, *high) = (*low + *high, (*low - *high) * twiddle);
        }
    }
);

vectorised!(
    fn merge(_simd: S, low: &mut [Complex64], high: &mut [Complex64], twiddles: &[Complex64]) {
        for ((low, high), twiddle) in low.iter_mut().zip(high).zip(twiddles) {
            let turned = *high * twiddle.conj();
            (*low, *high) = (*low + turned, *low - turned);
        }
    }
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_wave_lands_on_its_wave_number_however_the_transform_is_split() {
        for points in [7, 2000, 2 * PIECE + 2, 9 * PIECE] {
            let mut fourier = Fourier::new(points, TAU);
            let wave: Vec<_> = (0..points)
                .map(|j| Complex64::cis(-3.0 * (j as f64 * TAU / points as f64)))
                .collect();
            let mut values = wave.clone();
            fourier.forward(&mut values);
            for (value, k) in values.iter().zip(fourier.wave_numbers()) {
                let expected = f64::from((k + 3.0).abs() < 0.5);
                assert!((value * fourier.normalisation() - expected).norm() < 1e-14);
            }
            fourier.inverse(&mut values);
            let returned =
                |(a, b): (&Complex64, &Complex64)| (a * fourier.normalisation() - b).norm() < 1e-13;
            assert!(values.iter().zip(&wave).all(returned));
        }
    }
}
