//! Every eigenpair of an operator that is small enough to write out.

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use rayon::prelude::*;
use zassenhaus_dense::Entry;

use super::operator::{Failure, Operator};
use super::scalar::{OnColumns, Scalar, multiply, norm, real};
use crate::kernels::simd::{mul_add, vectorised};

/// A real matrix of this size takes about 15 s and 0.8 GB, and a complex one over twice that.
pub(crate) const MOST_ROWS: usize = 4096;

/// A product with a matrix is cut into tasks of about this many entries.
const TASK: usize = 1 << 16;

/// `H = U · diag(values) · U†`, to the round-off of the largest eigenvalue.
pub(crate) struct Diagonalisation {
    values: Vec<f64>,
    /// `U†` and `U`, each row by row, so that both products read memory in order.
    adjoint: Matrix,
    vectors: Matrix,
}

enum Matrix {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

impl Diagonalisation {
    /// Applies the operator to each unit vector. Its preconditioner is not used.
    pub(crate) fn new(operator: &mut dyn Operator) -> Result<Self, Failure> {
        let mut columns = OnColumns::new(operator);
        let rows = columns.rows();
        let (values, vectors, adjoint) = if columns.operator.is_real() {
            let (values, u) = f64::eigenpairs(&columns.matrix(), rows).ok_or(Failure::NotFinite)?;
            (values, Matrix::Real(transpose(&u, rows)), Matrix::Real(u))
        } else {
            let (values, mut u) =
                Complex64::eigenpairs(&columns.matrix(), rows).ok_or(Failure::NotFinite)?;
            let vectors = Matrix::Complex(transpose(&u, rows));
            u.iter_mut().for_each(|entry| *entry = entry.conj());
            (values, vectors, Matrix::Complex(u))
        };
        Ok(Self {
            values,
            adjoint,
            vectors,
        })
    }

    /// The eigenvalues, rising.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// `coefficients ← U† · vector`.
    pub(crate) fn analyse(&self, vector: &[Complex64], coefficients: &mut [Complex64]) {
        self.adjoint.multiply(vector, coefficients);
    }

    /// `vector ← U · coefficients`.
    pub(crate) fn synthesise(&self, coefficients: &[Complex64], vector: &mut [Complex64]) {
        self.vectors.multiply(coefficients, vector);
    }
}

/// The lowest `most` eigenvectors, accurate to the operator's scale however high its walls.
///
/// Those after the first `least` are left out if they lie far up a wall.
pub(super) fn lowest_vectors<T: Scalar>(
    operator: &mut OnColumns<'_>,
    least: usize,
    most: usize,
) -> Option<Vec<T>> {
    /// Entries this many times the scale make a wall, whose round-off would reach the low states.
    const WALL: f64 = 100.0;

    let (rows, scale) = (operator.rows(), operator.operator.scale());
    let mut matrix: Vec<T> = operator.matrix();
    let has_wall = matrix
        .iter()
        .step_by(rows + 1)
        .any(|entry| entry.re() > WALL * scale);
    // The shift makes the matrix positive definite, and changes no eigenvector.
    for entry in matrix.iter_mut().step_by(rows + 1) {
        *entry = *entry + real(2.0 * scale);
    }
    // In the inverse a wall's entries are small, and Cholesky's method does not mind their range.
    let Some(mut inverse) = has_wall.then(|| T::inverse(&matrix, rows)).flatten() else {
        let (_, mut vectors) = T::eigenpairs(&matrix, rows)?;
        vectors.truncate(most * rows);
        return Some(vectors);
    };
    drop(matrix);
    multiply(&mut inverse, real(-scale));
    let (values, vectors) = T::eigenpairs(&inverse, rows)?;
    let is_low = |value: &&f64| WALL * value.abs() > values[least - 1].abs();
    let count = least + values[least..most].iter().take_while(is_low).count();
    // One more product clears the round-off from inside the wall.
    T::transform(&mut inverse, &vectors[..count * rows], rows);
    inverse.truncate(count * rows);
    for vector in inverse.chunks_mut(rows) {
        multiply(vector, real(norm(vector).max(f64::MIN_POSITIVE).recip()));
    }
    Some(inverse)
}

fn transpose<T: Copy>(matrix: &[T], rows: usize) -> Vec<T> {
    let row = |index| matrix[index..].iter().step_by(rows).copied();
    (0..rows).flat_map(row).collect()
}

impl Matrix {
    fn multiply(&self, vector: &[Complex64], product: &mut [Complex64]) {
        let size = vector.len();
        let band = TASK.div_ceil(size);
        let multiply = |(index, product): (usize, &mut [Complex64])| match self {
            Self::Real(entries) => real_rows(&entries[index * band * size..], vector, product),
            Self::Complex(entries) => {
                complex_rows(&entries[index * band * size..], vector, product)
            }
        };
        product.par_chunks_mut(band).enumerate().for_each(multiply);
    }
}

vectorised!(
    fn real_rows(_simd: S, rows: &[f64], vector: &[Complex64], product: &mut [Complex64]) {
        const LANES: usize = 8;
        let (blocks, rest) = vector.as_chunks::<LANES>();
        for (entry, row) in product.iter_mut().zip(rows.chunks(vector.len())) {
            let (weights, last_weights) = row.as_chunks::<LANES>();
            let mut sums = [Complex64::ZERO; LANES];
            for (block, weights) in blocks.iter().zip(weights) {
                let (sums, parts): (&mut [f64], &[f64]) =
                    (cast_slice_mut(&mut sums), cast_slice(block));
                for lane in 0..2 * LANES {
                    sums[lane] = mul_add::<S>(weights[lane / 2], parts[lane], sums[lane]);
                }
            }
            let last = rest.iter().zip(last_weights).map(|(z, weight)| z * weight);
            *entry = last.chain(sums).sum();
        }
    }
);

vectorised!(
    fn complex_rows(simd: S, rows: &[Complex64], vector: &[Complex64], product: &mut [Complex64]) {
        let (blocks, rest) = S::as_simd_c64s(vector);
        for (entry, row) in product.iter_mut().zip(rows.chunks(vector.len())) {
            let (weights, last_weights) = S::as_simd_c64s(row);
            let mut sum = simd.splat_c64s(Complex64::ZERO);
            for (&block, &weight) in blocks.iter().zip(weights) {
                sum = simd.add_c64s(sum, simd.mul_e_c64s(block, weight));
            }
            let last = rest.iter().zip(last_weights).map(|(z, weight)| z * weight);
            *entry = simd.reduce_sum_c64s(sum) + last.sum::<Complex64>();
        }
    }
);
