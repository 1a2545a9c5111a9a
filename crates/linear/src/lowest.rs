//! The lowest eigenpairs of an operator of any size.

use num_complex::Complex64;

use super::canonical;
use super::davidson::{Converged, Davidson, block_size, capacity, is_dense};
use super::operator::{Failure, Operator};
use super::scalar::{OnColumns, Scalar, norm};

pub struct Eigenpairs {
    /// Rising.
    pub values: Vec<f64>,
    /// One after another, each with `Σ |u|² = 1`. Its last lobe is real and positive.
    pub vectors: Vec<Complex64>,
    /// `‖Hu − Eu‖` for each.
    pub residuals: Vec<f64>,
}

/// The lowest `count` eigenpairs, where `count` is from 1 to the length of a vector.
///
/// Residuals are near the round-off of the operator's scale plus the highest value, and never above
/// 1e-11 of that. A vector does not depend on `count`, beyond what round-off leaves open.
/// Each iteration first asks whether the work `goes_on`.
pub fn eigenpairs(
    operator: &mut dyn Operator,
    count: usize,
    goes_on: &mut dyn FnMut() -> bool,
) -> Result<Eigenpairs, Failure> {
    let (values, vectors) = if operator.is_real() {
        solve::<f64>(operator, count, goes_on)?
    } else {
        solve::<Complex64>(operator, count, goes_on)?
    };
    let mut image = vec![Complex64::ZERO; vectors.len() / count];
    let residual = |(vector, value): (&[Complex64], &f64)| {
        operator.apply(vector, &mut image);
        image
            .iter_mut()
            .zip(vector)
            .for_each(|(image, u)| *image -= u * value);
        norm(&image)
    };
    let residuals = vectors
        .chunks(vectors.len() / count)
        .zip(&values)
        .map(residual)
        .collect();
    Ok(Eigenpairs {
        values,
        vectors,
        residuals,
    })
}

/// The lowest eigenvalues, from `guesses` at their vectors, as soon as they and the norms of their
/// residuals are `settled`.
pub fn improved_values(
    operator: &mut dyn Operator,
    guesses: &mut dyn ExactSizeIterator<Item = Vec<Complex64>>,
    is_settled: &mut dyn FnMut(&[f64], &[f64]) -> bool,
    goes_on: &mut dyn FnMut() -> bool,
) -> Result<Vec<f64>, Failure> {
    let (count, is_real, columns) = (guesses.len(), operator.is_real(), OnColumns::new(operator));
    match is_real {
        true => Davidson::<f64>::new(columns, count).improve(guesses, is_settled, goes_on),
        false => Davidson::<Complex64>::new(columns, count).improve(guesses, is_settled, goes_on),
    }
}

fn solve<T: Scalar>(
    operator: &mut dyn Operator,
    count: usize,
    goes_on: &mut dyn FnMut() -> bool,
) -> Result<(Vec<f64>, Vec<Complex64>), Failure> {
    let shape = operator.shape();
    let Converged {
        mut values,
        mut vectors,
        resolution,
    } = Davidson::<T>::new(OnColumns::new(operator), count).solve(goes_on)?;
    canonical::fix(&values, &mut vectors, resolution, &shape)?;
    vectors.truncate(vectors.len() / values.len() * count);
    values.truncate(count);
    let complex = |entry: &T| Complex64::new(entry.re(), entry.im());
    Ok((values, vectors.iter().map(complex).collect()))
}

/// The bytes that [`eigenpairs`] needs for vectors of this many `rows`, beside the operator's own.
///
/// A cluster of eigenvalues that `count` cuts through can add 1 GB, or 2 GB if they are complex.
pub fn memory(rows: usize, count: usize, is_real: bool) -> usize {
    let block = block_size(count, rows);
    let columns = capacity(block, rows);
    // A diagonalisation works with about six matrices.
    let small = if is_dense(block, rows) { rows } else { columns };
    let entries = (2 * columns)
        .saturating_mul(rows)
        .saturating_add(6 * small * small);
    entries
        .saturating_mul(if is_real { 8 } else { 16 })
        .saturating_add(2 * 16 * rows)
}
