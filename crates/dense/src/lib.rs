//! The dense linear algebra of `zassenhaus-runtime`, and no interface for others.
//!
//! `faer` is generic and slow to compile, so this crate compiles it once, for real and for complex
//! entries. A matrix is a slice that holds one column after another. Threads share the rows at
//! cuts that depend on the shapes alone, so results do not depend on the number of threads.
//!
//! ```
//! use zassenhaus_dense::Entry;
//!
//! let (values, vectors) = f64::eigenpairs(&[2.0, 1.0, 1.0, 2.0], 2).unwrap();
//! assert!((values[0] - 1.0).abs() < 1e-15 && (values[1] - 3.0).abs() < 1e-15);
//! assert!(f64::overlaps(&vectors[..2], &vectors[2..], 2)[0].abs() < 1e-15);
//! ```

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::cholesky::llt::solve::solve_in_place;
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::matmul;
use faer::traits::ComplexField;
use faer::traits::math_utils::{from_f64, mul_real, real};
use faer::{Accum, Mat, MatMut, MatRef, Par, c64};

/// The most rows that one thread takes at a time.
const BAND: usize = 2048;

/// The entry of a matrix: a real or a complex number.
pub trait Entry: Sized {
    /// The rising eigenvalues of a Hermitian matrix, of which only the lower triangle is read, and
    /// its orthonormal eigenvectors. `None` if the iteration fails, as when an entry is not finite.
    fn eigenpairs(matrix: &[Self], rows: usize) -> Option<(Vec<f64>, Vec<Self>)>;

    /// The inverse of a Hermitian matrix, by Cholesky's method. `None` unless it is positive definite.
    fn inverse(matrix: &[Self], rows: usize) -> Option<Vec<Self>>;

    /// `A†B`, for two matrices with this many rows.
    fn overlaps(a: &[Self], b: &[Self], rows: usize) -> Vec<Self>;

    /// `B ← B + weight · A Y`, for `A` and `B` with this many rows.
    fn add_product(b: &mut [Self], weight: f64, a: &[Self], y: &[Self], rows: usize);

    /// Writes `A Y` over the first columns of `A`. `Y` has no more columns than rows.
    fn transform(a: &mut [Self], y: &[Self], rows: usize);
}

macro_rules! entries {
    ($($entry:ty),*) => {$(
        impl Entry for $entry {
            #[inline(never)]
            fn eigenpairs(matrix: &[Self], rows: usize) -> Option<(Vec<f64>, Vec<Self>)> {
                eigenpairs(view(matrix, rows))
            }

            #[inline(never)]
            fn inverse(matrix: &[Self], rows: usize) -> Option<Vec<Self>> {
                inverse(view(matrix, rows))
            }

            #[inline(never)]
            fn overlaps(a: &[Self], b: &[Self], rows: usize) -> Vec<Self> {
                overlaps(view(a, rows), view(b, rows))
            }

            #[inline(never)]
            fn add_product(b: &mut [Self], weight: f64, a: &[Self], y: &[Self], rows: usize) {
                if !y.is_empty() {
                    let (a, y) = (view(a, rows), view(y, a.len() / rows));
                    each_band(view_mut(b, rows), 0, &|b, first| {
                        let a = a.subrows(first, b.nrows());
                        matmul(b, Accum::Add, a, y, from_f64(weight), Par::Seq);
                    });
                }
            }

            #[inline(never)]
            fn transform(a: &mut [Self], y: &[Self], rows: usize) {
                if !y.is_empty() {
                    let y = view(y, a.len() / rows);
                    each_band(view_mut(a, rows), 0, &|a, _| transform(a, y));
                }
            }
        }
    )*};
}
entries!(f64, c64);

fn view<T>(matrix: &[T], rows: usize) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(matrix, rows, matrix.len() / rows)
}

fn view_mut<T>(matrix: &mut [T], rows: usize) -> MatMut<'_, T> {
    let columns = matrix.len() / rows;
    MatMut::from_column_major_slice_mut(matrix, rows, columns)
}

fn eigenpairs<T: ComplexField<Real = f64>>(matrix: MatRef<'_, T>) -> Option<(Vec<f64>, Vec<T>)> {
    let size = matrix.nrows();
    if !matrix.is_all_finite() {
        return None;
    }
    // faer's divide and conquer assumes entries near 1. Unscaled, a well with walls of 1e8 left
    // residuals of 7e-6 of the norm, and entries of 1e-12 left 1e-3.
    let unit = matrix.norm_max().max(f64::MIN_POSITIVE);
    let scaled = Mat::from_fn(size, size, |row, column| {
        mul_real(&matrix[(row, column)], &unit.recip())
    });
    let mut values = Diag::<T>::zeros(size);
    let mut vectors = vec![from_f64(0.0); size * size];
    let scratch =
        self_adjoint_evd_scratch::<T>(size, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    self_adjoint_evd(
        scaled.as_ref(),
        values.as_mut(),
        Some(view_mut(&mut vectors, size)),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .ok()?;
    let values = values
        .column_vector()
        .iter()
        .map(|value| unit * real(value));
    Some((values.collect(), vectors))
}

fn inverse<T: ComplexField>(matrix: MatRef<'_, T>) -> Option<Vec<T>> {
    let (size, mut factor) = (matrix.nrows(), matrix.to_owned());
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<T>(
        size,
        Par::Seq,
        Default::default(),
    ));
    let stack = MemStack::new(&mut scratch);
    cholesky_in_place(
        factor.as_mut(),
        Default::default(),
        Par::Seq,
        stack,
        Default::default(),
    )
    .ok()?;
    let identity = |index| from_f64(f64::from(index % (size + 1) == 0));
    let mut inverse: Vec<T> = (0..size * size).map(identity).collect();
    solve_in_place(
        factor.as_ref(),
        view_mut(&mut inverse, size),
        Par::Seq,
        stack,
    );
    Some(inverse)
}

fn overlaps<T: ComplexField + Copy>(a: MatRef<'_, T>, b: MatRef<'_, T>) -> Vec<T> {
    if a.nrows() > BAND {
        let (a, b) = (a.split_at_row(a.nrows() / 2), b.split_at_row(b.nrows() / 2));
        let (upper, lower) = rayon::join(|| overlaps(a.0, b.0), || overlaps(a.1, b.1));
        return upper.into_iter().zip(lower).map(|(u, l)| u + l).collect();
    }
    let mut entries = vec![from_f64(0.0); a.ncols() * b.ncols()];
    let product = MatMut::from_column_major_slice_mut(&mut entries, a.ncols(), b.ncols());
    matmul(
        product,
        Accum::Replace,
        a.adjoint(),
        b,
        from_f64(1.0),
        Par::Seq,
    );
    entries
}

fn transform<T: ComplexField>(a: MatMut<'_, T>, y: MatRef<'_, T>) {
    let mut product = Mat::zeros(a.nrows(), y.ncols());
    matmul(&mut product, Accum::Replace, &a, y, from_f64(1.0), Par::Seq);
    a.subcols_mut(0, y.ncols()).copy_from(&product);
}

/// Calls `work` on each band of rows, with the index of its first row.
fn each_band<T: Send + Sync>(
    matrix: MatMut<'_, T>,
    first: usize,
    work: &(impl Fn(MatMut<'_, T>, usize) + Sync),
) {
    if matrix.nrows() <= BAND {
        return work(matrix, first);
    }
    let half = matrix.nrows() / 2;
    let (upper, lower) = matrix.split_at_row_mut(half);
    rayon::join(
        || each_band(upper, first, work),
        || each_band(lower, first + half, work),
    );
}
