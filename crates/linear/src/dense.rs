//! Every eigenpair of an operator that is small enough to write out.

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use rayon::prelude::*;
use zassenhaus_kernels::simd::{mul_add, vectorised};
use zassenhaus_kernels::vector;

use super::operator::{Failure, Operator};
use super::scalar::{OnColumns, Scalar, multiply, norm, real};

/// A real matrix of this size takes about 15 s and 0.8 GB, and a complex one over twice that.
pub const MOST_ROWS: usize = 4096;

/// A product with a matrix is cut into tasks of about this many entries.
const TASK: usize = 1 << 16;

/// `H = U · diag(values) · U†`, to the round-off of the largest eigenvalue.
pub struct Diagonalisation {
    values: Vec<f64>,
    /// `U†` and `U`, each row by row, so that both products read memory in order.
    adjoint: Matrix,
    vectors: Matrix,
    coefficients: Vec<Complex64>,
}

enum Matrix {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

impl Diagonalisation {
    /// Applies the operator to each unit vector. Its preconditioner is not used.
    pub fn new(operator: &mut dyn Operator) -> Result<Self, Failure> {
        Self::of(operator, false)
    }

    /// The low eigenpairs are then accurate to the operator's scale, and those up a wall less so.
    pub fn through_inverse(operator: &mut dyn Operator) -> Result<Self, Failure> {
        Self::of(operator, true)
    }

    fn of(operator: &mut dyn Operator, inverts: bool) -> Result<Self, Failure> {
        let mut columns = OnColumns::new(operator);
        let rows = columns.rows();
        let (values, vectors, adjoint) = if columns.operator.is_real() {
            let (values, u) = eigenpairs::<f64>(&mut columns, inverts).ok_or(Failure::NotFinite)?;
            (values, Matrix::Real(transpose(&u, rows)), Matrix::Real(u))
        } else {
            let (values, mut u) =
                eigenpairs::<Complex64>(&mut columns, inverts).ok_or(Failure::NotFinite)?;
            let vectors = Matrix::Complex(transpose(&u, rows));
            u.iter_mut().for_each(|entry| *entry = entry.conj());
            (values, vectors, Matrix::Complex(u))
        };
        Ok(Self {
            values,
            adjoint,
            vectors,
            coefficients: vec![Complex64::ZERO; rows],
        })
    }

    /// `vector ← exp(−i · time · H) vector`.
    pub fn exponentiate(&mut self, vector: &mut [Complex64], time: f64) {
        self.adjoint.multiply(vector, &mut self.coefficients);
        vector::rotate_scaled(&mut self.coefficients, &self.values, -time);
        self.vectors.multiply(&self.coefficients, vector);
    }

    /// The eigenvalues, rising.
    #[cfg(test)]
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }
}

/// The shift, in units of the operator's scale, that makes its matrix positive definite.
const SHIFT: f64 = 2.0;

/// `−scale/(H + shift)`, whose eigenvalues rise with those of `H`. In it a wall's entries are small,
/// and Cholesky's method does not mind their range.
fn resolvent<T: Scalar>(matrix: &mut [T], rows: usize, scale: f64) -> Option<Vec<T>> {
    for entry in matrix.iter_mut().step_by(rows + 1) {
        *entry = *entry + real(SHIFT * scale);
    }
    let mut inverse = T::inverse(matrix, rows)?;
    multiply(&mut inverse, real(-scale));
    Some(inverse)
}

fn eigenpairs<T: Scalar>(
    operator: &mut OnColumns<'_>,
    inverts: bool,
) -> Option<(Vec<f64>, Vec<T>)> {
    let (rows, scale, mut matrix) = (
        operator.rows(),
        operator.operator.scale(),
        operator.matrix(),
    );
    if !inverts {
        return T::eigenpairs(&matrix, rows);
    }
    matrix = resolvent(&mut matrix, rows, scale)?;
    let (mut values, vectors) = T::eigenpairs(&matrix, rows)?;
    (values.iter_mut()).for_each(|value| *value = -scale * (value.recip() + SHIFT));
    Some((values, vectors))
}

/// The lowest `most` eigenvectors, accurate to the operator's scale however high its walls.
///
/// Those after the first `least` are left out if they lie far up a wall.
pub(crate) fn lowest_vectors<T: Scalar>(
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
    let Some(mut inverse) = has_wall
        .then(|| resolvent(&mut matrix, rows, scale))
        .flatten()
    else {
        let (_, mut vectors) = T::eigenpairs(&matrix, rows)?;
        vectors.truncate(most * rows);
        return Some(vectors);
    };
    drop(matrix);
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
        match size <= band {
            true => multiply((0, product)),
            false => product.par_chunks_mut(band).enumerate().for_each(multiply),
        }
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
