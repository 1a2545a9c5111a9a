//! Counted Fourier transforms, and the wave numbers of their results.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::axial;
use super::buffer::Buffer;
use super::fft::Plan;
use super::shape::Shape;

/// Unnormalised transforms: a forward and an inverse one multiply by the number of points.
pub struct Fourier {
    plan: Plan,
    shape: Shape,
    wave_numbers: Vec<Buffer<f64>>,
    count: u64,
}

impl Fourier {
    pub fn new(shape: Shape, periods: impl Iterator<Item = f64>) -> Self {
        let plan = Plan::new(shape.lengths());
        let of_axis = |(axis, period): (usize, f64)| {
            let points = shape.lengths()[axis];
            let mut wave_numbers = Buffer::zeros(points);
            for (k, frequency) in wave_numbers.iter_mut().zip(plan.frequencies(axis)) {
                let aliased = if 2 * frequency < points { 0 } else { points };
                *k = (frequency as f64 - aliased as f64) * TAU / period;
            }
            wave_numbers
        };
        Self {
            wave_numbers: periods.enumerate().map(of_axis).collect(),
            plan,
            shape,
            count: 0,
        }
    }

    /// For transforms that are not counted.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The wave number of each entry of a spectrum along an axis, in no particular order.
    #[inline]
    pub fn wave_numbers(&self, axis: usize) -> &[f64] {
        &self.wave_numbers[axis]
    }

    /// For each entry of a spectrum of so many levels, its place in the usual order.
    pub fn usual_order(&self, levels: usize) -> impl Iterator<Item = usize> + use<> {
        let (shape, axes) = (self.shape, 0..self.wave_numbers.len());
        let frequencies: Vec<Vec<usize>> =
            (axes.map(|axis| self.plan.frequencies(axis).collect())).collect();
        (0..levels * shape.points()).map(move |entry| {
            let along = frequencies.iter().zip(shape.indices(entry));
            along.fold(entry / shape.points(), |place, (frequencies, index)| {
                place * frequencies.len() + frequencies[index]
            })
        })
    }

    /// The factor that undoes a forward and an inverse transform.
    pub fn normalisation(&self) -> f64 {
        1.0 / self.shape.points() as f64
    }

    /// The transforms so far, one for each level.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Counts transforms that were taken by other means.
    pub fn count_transforms(&mut self, transforms: u64) {
        self.count += transforms;
    }

    pub fn set_count(&mut self, count: u64) {
        self.count = count;
    }

    pub fn forward(&mut self, values: &mut [Complex64]) {
        self.count += (values.len() / self.shape.points()) as u64;
        self.plan.forward(values);
    }

    pub fn inverse(&mut self, values: &mut [Complex64]) {
        self.count += (values.len() / self.shape.points()) as u64;
        self.plan.inverse(values);
    }

    /// Multiplies a spectrum by `scale` and by a factor for each axis. `factors` holds those of the
    /// first axis, then those of the second, and so on.
    pub fn multiply(&self, spectrum: &mut [Complex64], factors: &[Complex64], scale: f64) {
        axial::multiply(spectrum, self.shape, factors, scale, None);
    }

    /// Applies `f(k)` to values on the grid, where `k` is the wave number along one axis.
    pub fn filter(&mut self, values: &mut [Complex64], axis: usize, f: impl Fn(f64) -> Complex64) {
        let of_axis = |(own, k): (usize, &Buffer<f64>)| -> Vec<_> {
            let factor = |&k| if own == axis { f(k) } else { Complex64::ONE };
            k.iter().map(factor).collect()
        };
        let factors: Vec<_> = (self.wave_numbers.iter().enumerate().flat_map(of_axis)).collect();
        self.plan.forward(values);
        self.multiply(values, &factors, self.normalisation());
        self.plan.inverse(values);
    }
}

/// Whether the size has no prime factor above 5.
pub fn is_fast_size(mut points: usize) -> bool {
    for prime in [2, 3, 5] {
        while points.is_multiple_of(prime) {
            points /= prime;
        }
    }
    points == 1
}

/// The first size from `least` on that is even and transforms quickly.
pub fn fast_size(least: usize) -> usize {
    let is_good = |&size: &usize| size.is_multiple_of(8) && is_fast_size(size);
    (least.max(1)..).find(is_good).unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pieces::PIECE;

    #[test]
    fn a_plane_wave_lands_on_its_wave_numbers_and_its_derivative_is_exact() {
        let frequencies = [-3.0, 2.0, 1.0];
        for lengths in [&[7][..], &[9 * PIECE], &[48, 7], &[8, 12, 10]] {
            let shape = Shape::new(lengths);
            let mut fourier = Fourier::new(shape, lengths.iter().map(|_| TAU));
            let wave = |entry| {
                let turns = (shape
                    .indices(entry)
                    .into_iter()
                    .zip(lengths)
                    .zip(frequencies))
                .map(|((index, &length), k)| k * index as f64 / length as f64);
                Complex64::cis(TAU * turns.sum::<f64>())
            };
            let wave: Vec<_> = (0..2 * shape.points()).map(wave).collect();
            let mut values = wave.clone();
            fourier.forward(&mut values);
            for (entry, value) in values.iter().enumerate() {
                let is_hit = (0..lengths.len()).all(|axis| {
                    let k = fourier.wave_numbers(axis)[shape.indices(entry)[axis]];
                    (k - frequencies[axis]).abs() < 0.5
                });
                assert!((value * fourier.normalisation() - f64::from(is_hit)).norm() < 1e-14);
            }
            assert_eq!(fourier.count(), 2);

            let mut slopes = wave.clone();
            fourier.filter(&mut slopes, 0, |k| k.clamp(-9.0, 9.0).into());
            assert!((slopes.iter().zip(&wave)).all(|(a, b)| (a + 3.0 * b).norm() < 1e-13));
        }
    }
}
