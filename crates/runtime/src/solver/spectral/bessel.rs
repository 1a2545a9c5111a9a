//! The coefficients of a plane wave in Chebyshev polynomials.

/// Past its argument, `Jₙ` falls below 1e-17 within this many orders.
pub(super) fn orders(z: f64) -> usize {
    (z + 13.0 * z.cbrt() + 12.0) as usize
}

/// Fills `values` with `Jₙ(z)` for `z ≥ 0`, as far as they reach `tolerance`.
///
/// Miller's method: the recurrence is stable downwards, and `J₀ + 2 Σ J₂ₙ = 1` fixes the scale.
pub(super) fn bessel_j(z: f64, tolerance: f64, values: &mut Vec<f64>) {
    let (z, top) = (z.max(1e-17), orders(z));
    values.clear();
    values.resize(top + 2, 0.0);
    values[top] = 1e-280;
    for n in (1..=top).rev() {
        values[n - 1] = 2.0 * n as f64 / z * values[n] - values[n + 1];
    }
    let sum = 2.0 * values.iter().step_by(2).sum::<f64>() - values[0];
    values.iter_mut().for_each(|value| *value /= sum);
    let last = values.iter().rposition(|value| value.abs() > tolerance);
    values.truncate(last.map_or(0, |last| last + 1).max(2));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_are_those_of_libm() {
        let mut values = Vec::new();
        for z in [0.0, 1e-9, 0.3, 7.0, 2000.0] {
            bessel_j(z, 1e-16, &mut values);
            for (n, value) in (0..).zip(&values) {
                assert!((value - libm::jn(n, z)).abs() < 1e-14, "J_{n}({z})");
            }
            assert!(libm::jn(values.len() as i32, z).abs() < 1e-16);
        }
    }
}
