//! The cost model: about the nanoseconds that work takes on a core with AVX2.
//!
//! Schemes are compared by these counts. Unlike a clock, they give the same choices on every run.

use zassenhaus_kernels::fourier::is_fast_size;
use zassenhaus_kernels::shape::Shape;

/// A transform, with the passes that go with it.
pub(crate) fn transform(shape: Shape) -> f64 {
    let of_axis = |&length: &usize| {
        let roughness = if is_fast_size(length) { 1.0 } else { 3.0 };
        0.3 * roughness * (length as f64).log2()
    };
    shape.points() as f64 * (shape.lengths().iter().map(of_axis).sum::<f64>() + 1.5)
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
    4.0 * quadrature + 2000.0 + 12.0 * terms as f64
}

/// So many values of fields, interpolated across a tile.
pub(crate) fn interpolation(values: usize) -> f64 {
    values as f64
}

/// All the eigenpairs of a dense matrix.
pub(crate) fn diagonalisation(rows: usize) -> f64 {
    let rows = rows as f64;
    rows * rows * (0.2 * rows + 60.0)
}

/// Into the basis of those eigenvectors, and back.
pub(crate) fn dense_step(rows: usize) -> f64 {
    0.8 * (rows * rows) as f64
}

/// One term of a Chebyshev series.
pub(crate) fn chebyshev_term(shape: Shape, levels: usize) -> f64 {
    levels as f64 * (2.0 * transform(shape) + (levels * shape.points()) as f64)
}

/// A pass of the potential's flow over so many `points`, at which it took so many `kicks` in all.
pub(crate) fn flow(points: usize, kicks: usize, levels: usize) -> f64 {
    let of_kick = if levels == 2 {
        2.0
    } else {
        0.7 * (levels * levels) as f64
    };
    (12 * levels * points) as f64 + of_kick * kicks as f64
}

/// So many values of a drive.
pub(crate) fn signals(values: usize) -> f64 {
    20.0 * values as f64
}

/// A potential stage that samples a matrix, with the kinetic stage after it.
pub(crate) fn sampled_stage(shape: Shape, levels: usize) -> f64 {
    let of_matrix = (3 * levels * levels * shape.points()) as f64;
    2.0 * levels as f64 * transform(shape) + of_matrix + 500.0
}
