//! The cost model: about the nanoseconds that work takes on a core with AVX2.
//!
//! Schemes are compared by these counts. Unlike a clock, they give the same choices on every run.

use crate::kernels::fourier::is_fast_size;

/// A transform, with the passes that go with it.
pub(crate) fn transform(points: usize) -> f64 {
    let roughness = if is_fast_size(points) { 1.0 } else { 3.0 };
    points as f64 * (0.3 * roughness * (points as f64).log2() + 1.5)
}

/// The weights of a separable potential, from so many products with a sample and products of scalars.
pub(crate) fn separable_weights(quadrature: f64, products: usize) -> f64 {
    0.25 * quadrature + 4.0 * products as f64
}

/// So many products or sums of arrays that stay in the first-level cache.
pub(crate) fn array_operations(operations: usize, points: usize) -> f64 {
    0.05 * (operations * points) as f64
}

/// So many values of an expression.
pub(crate) fn samples(values: usize) -> f64 {
    2.5 * values as f64
}

/// The fields at one vector of positions, from so many products with a sample and terms.
pub(crate) fn pointwise_batch(quadrature: f64, terms: usize) -> f64 {
    2.5 * quadrature + 3000.0 + 12.0 * terms as f64
}

/// So many values of fields, interpolated across a tile.
pub(crate) fn interpolation(values: usize) -> f64 {
    values as f64
}
