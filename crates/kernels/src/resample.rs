//! Carries values from one grid to another, an axis at a time.

use num_complex::Complex64;
use rustfft::FftPlanner;

/// The degree of the polynomials through values that are not smooth and periodic.
const DEGREE: usize = 9;

/// Replaces each line along `axis` by the `length` values that `convert` makes of it. `values` may
/// hold several grids of this `shape`.
pub fn along_axis<T: Copy + Default>(
    values: &[T],
    shape: &[usize],
    axis: usize,
    length: usize,
    mut convert: impl FnMut(&[T], &mut [T]),
) -> Vec<T> {
    let stride: usize = shape[axis + 1..].iter().product();
    let mut result = vec![T::default(); values.len() / shape[axis] * length];
    let (mut old, mut new) = (Vec::new(), vec![T::default(); length]);
    let blocks = values.chunks(shape[axis] * stride);
    for (from, to) in blocks.zip(result.chunks_mut(length * stride)) {
        for offset in 0..stride {
            old.clear();
            old.extend(from[offset..].iter().step_by(stride));
            convert(&old, &mut new);
            let places = to[offset..].iter_mut().step_by(stride);
            places.zip(&new).for_each(|(place, value)| *place = *value);
        }
    }
    result
}

/// Takes a period on `few` points to the same waves on `many`.
pub fn trigonometric(few: usize, many: usize) -> impl FnMut(&[Complex64], &mut [Complex64]) {
    let mut planner = FftPlanner::new();
    let (forward, inverse) = (
        planner.plan_fft_forward(few),
        planner.plan_fft_inverse(many),
    );
    move |values, out| {
        let mut spectrum = values.to_vec();
        forward.process(&mut spectrum);
        out.fill(Complex64::ZERO);
        for (index, wave) in spectrum.iter().enumerate() {
            // The highest wave of an even grid goes both ways, which keeps real values real.
            let share = wave / few as f64 * if 2 * index == few { 0.5 } else { 1.0 };
            if 2 * index <= few {
                out[index] += share;
            }
            if 2 * index >= few {
                out[many - few + index] += share;
            }
        }
        inverse.process(out);
    }
}

/// The value at `place`, counted in spacings, of a polynomial through the nearby `values`. Beyond the
/// ends it is the nearest value.
///
/// The stencil grows towards the smoother side, so that a jump causes no ringing. This is the ENO
/// interpolation of Harten, Engquist, Osher and Chakravarthy (J. Comput. Phys. 71, 231).
pub fn non_oscillatory(values: &[f64], place: f64) -> f64 {
    let place = place.clamp(0.0, (values.len() - 1) as f64);
    let difference = |first: usize, degree: usize| {
        let mut row = [0.0; DEGREE + 1];
        row[..=degree].copy_from_slice(values.get(first..=first + degree)?);
        for level in 1..=degree {
            (0..=degree - level).for_each(|j| row[j] = (row[j + 1] - row[j]) / level as f64);
        }
        Some(row[0])
    };
    let mut first = place.round() as usize;
    let (mut sum, mut product) = (values[first], place - first as f64);
    for degree in 1..=DEGREE {
        let before = first
            .checked_sub(1)
            .and_then(|first| difference(first, degree));
        let (coefficient, node) = match (before, difference(first, degree)) {
            (Some(left), right) if right.is_none_or(|right| left.abs() < right.abs()) => {
                first -= 1;
                (left, first)
            }
            (_, Some(right)) => (right, first + degree),
            _ => break,
        };
        sum += coefficient * product;
        product *= place - node as f64;
    }
    sum
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn waves_and_polynomials_are_carried_exactly_and_a_jump_does_not_ring() {
        let waves = |x: f64, row: usize| Complex64::cis(-2.0 * x) * row as f64 + (3.0 * x).cos();
        let on = |points: usize| {
            let at = |entry: usize| waves(TAU * (entry / 2) as f64 / points as f64, entry % 2);
            Vec::from_iter((0..2 * points).map(at))
        };
        let carried = along_axis(&on(6), &[6, 2], 0, 15, trigonometric(6, 15));
        assert!((carried.iter().zip(on(15))).all(|(a, b)| (a - b).norm() < 1e-14));

        let cut = |x: f64| if x < 14.5 { x.powi(5) - 3.0 * x } else { 1e12 };
        let values = Vec::from_iter((0..30).map(|j| cut(f64::from(j))));
        for place in [0.3, 7.5, 14.4, 14.6, 28.9] {
            assert!((non_oscillatory(&values, place) - cut(place)).abs() < 1e-6);
        }
    }
}
