//! Gauss–Legendre rules on `[0, 1]`.

use std::f64::consts::PI;

/// The Legendre polynomials on `[0, 1]` at `s`, from degree 0 upwards.
pub(super) fn legendre(s: f64) -> impl Iterator<Item = f64> {
    let y = 2.0 * s - 1.0;
    (0..).scan((0.0, 1.0), move |(below, value), degree: u32| {
        let (n, current) = (f64::from(degree), *value);
        (*below, *value) = (
            current,
            ((2.0 * n + 1.0) * y * current - n * *below) / (n + 1.0),
        );
        Some(current)
    })
}

/// The nodes, in increasing order, with their weights. Newton's method finds each root of the
/// Legendre polynomial from its asymptotic estimate.
pub(crate) fn rule(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let value_and_slope = |s: f64| {
        let mut values = legendre(s).skip(count - 1);
        let (below, value) = (values.next().unwrap_or(0.0), values.next().unwrap_or(0.0));
        (
            value,
            n * (below - (2.0 * s - 1.0) * value) / (2.0 * s * (1.0 - s)),
        )
    };
    let node = |index: usize| {
        let mut s = 0.5 - 0.5 * (PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = value_and_slope(s);
            s -= value / slope;
        }
        (s, 1.0 / (s * (1.0 - s) * value_and_slope(s).1.powi(2)))
    };
    (0..count).map(node).collect()
}

/// What the sample at a `node` of a rule, which has this `weight` there, is multiplied by in each
/// Legendre coefficient of the sampled function, from degree 0 upwards.
pub(crate) fn coefficient_weights(node: f64, weight: f64) -> impl Iterator<Item = f64> {
    (legendre(node).zip(0..)).map(move |(value, degree)| f64::from(2 * degree + 1) * weight * value)
}

/// The integrals from 0 to `s` of the Legendre polynomials, from degree 0 upwards.
pub(super) fn legendre_integrals(s: f64) -> impl Iterator<Item = f64> {
    let differences = legendre(s).skip(2).zip(legendre(s)).zip(1..);
    let higher =
        differences.map(|((above, below), degree)| (above - below) / f64::from(4 * degree + 2));
    [s].into_iter().chain(higher)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn n_nodes_integrate_degree_2n_minus_1() {
        for count in [1, 2, 8, 11, 16, 64] {
            let degree = 2 * count as i32 - 1;
            let sum: f64 = rule(count).iter().map(|(s, w)| w * s.powi(degree)).sum();
            assert!((sum * f64::from(degree + 1) - 1.0).abs() < 1e-13, "{count}");
        }
    }
}
