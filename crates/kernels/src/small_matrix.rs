//! Hermitian matrices so small that one is diagonalised at every grid point, with no allocation.

use num_complex::Complex64;

pub const MOST_ROWS: usize = 8;

/// Convergence is quadratic, and takes about six sweeps. The bound ends the loop on NaN.
const MOST_SWEEPS: usize = 20;

type Square = [[Complex64; MOST_ROWS]; MOST_ROWS];

/// The eigenpairs of a small matrix. A vector's phase is arbitrary.
pub struct Eigenpairs {
    size: usize,
    values: [f64; MOST_ROWS],
    vectors: Square,
}

impl Eigenpairs {
    /// Jacobi's method. `entry(row, column)` is asked only for `row ≤ column`.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> Complex64) -> Self {
        let mut pairs = Self {
            size,
            values: [0.0; MOST_ROWS],
            vectors: Square::default(),
        };
        let mut matrix = Square::default();
        for row in 0..size {
            pairs.values[row] = entry(row, row).re;
            pairs.vectors[row][row] = Complex64::ONE;
        }
        for (row, column) in above_diagonal(size) {
            matrix[row][column] = entry(row, column);
            matrix[column][row] = matrix[row][column].conj();
        }
        for _ in 0..MOST_SWEEPS {
            let rotations = above_diagonal(size).filter(|&(p, q)| pairs.rotate(&mut matrix, p, q));
            if rotations.count() == 0 {
                break;
            }
        }
        for (p, q) in above_diagonal(size) {
            if pairs.values[q] < pairs.values[p] {
                pairs.values.swap(p, q);
                pairs.vectors.swap(p, q);
            }
        }
        pairs
    }

    /// The eigenvalues, rising.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values[..self.size]
    }

    /// The eigenvector of `values()[index]`, of norm 1.
    #[inline]
    pub fn vector(&self, index: usize) -> &[Complex64] {
        &self.vectors[index][..self.size]
    }

    /// Clears the coupling of `p` and `q`, and says whether it was above round-off. The matrix's
    /// diagonal is kept in `values`.
    fn rotate(&mut self, matrix: &mut Square, p: usize, q: usize) -> bool {
        let (coupling, [low, high]) = (matrix[p][q], [self.values[p], self.values[q]]);
        if coupling.l1_norm() <= 0.25 * f64::EPSILON * (low.abs() + high.abs()) {
            return false;
        }
        // In units that keep the squares from overflowing or vanishing.
        let half_gap = 0.5 * (high - low);
        let unit = half_gap.abs().max(coupling.l1_norm());
        let (gap, reduced) = (half_gap / unit, coupling / unit);
        let tangent = reduced / (gap + (gap * gap + reduced.norm_sqr()).sqrt().copysign(gap));
        let cos = (1.0 + tangent.norm_sqr()).sqrt().recip();
        let sin = tangent * cos;
        let turn = |a: Complex64, b: Complex64| (a * cos - b * sin.conj(), a * sin + b * cos);

        let repulsion = (tangent * coupling.conj()).re;
        (self.values[p], self.values[q]) = (low - repulsion, high + repulsion);
        (matrix[p][q], matrix[q][p]) = Default::default();
        for k in 0..self.size {
            (self.vectors[p][k], self.vectors[q][k]) = turn(self.vectors[p][k], self.vectors[q][k]);
        }
        for k in (0..self.size).filter(|&k| k != p && k != q) {
            (matrix[k][p], matrix[k][q]) = turn(matrix[k][p], matrix[k][q]);
            (matrix[p][k], matrix[q][k]) = (matrix[k][p].conj(), matrix[k][q].conj());
        }
        true
    }
}

fn above_diagonal(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |row| (row + 1..size).map(move |column| (row, column)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spin_has_evenly_spaced_levels_along_any_direction_and_at_any_scale() {
        for size in 1..=MOST_ROWS {
            for (polar, scale) in [
                (0.0, 1.0),
                (0.7, 1.0),
                (2.0, 1e200),
                (1.5, 1e-200),
                (1.0, 0.0),
            ] {
                let projection = |index: usize| index as f64 - (size - 1) as f64 / 2.0;
                let entry = |row: usize, column: usize| match row.abs_diff(column) {
                    0 => Complex64::from(f64::cos(polar) * projection(row)),
                    1 => {
                        let ladder = (row.max(column) * (size - row.max(column))) as f64;
                        Complex64::cis(row as f64 - column as f64) * ladder.sqrt() * polar.sin()
                            / 2.0
                    }
                    _ => Complex64::ZERO,
                };
                let pairs = Eigenpairs::new(size, |row, column| entry(row, column) * scale);
                for (index, value) in pairs.values().iter().enumerate() {
                    assert!((value - scale * projection(index)).abs() <= 1e-14 * scale);
                    let vector = pairs.vector(index);
                    assert!(
                        (vector.iter().map(Complex64::norm_sqr).sum::<f64>() - 1.0).abs() < 1e-14
                    );
                    for row in 0..size {
                        let image: Complex64 = (0..size).map(|k| entry(row, k) * vector[k]).sum();
                        assert!((image * scale - vector[row] * value).norm() <= 1e-14 * scale);
                    }
                }
            }
        }
    }
}
