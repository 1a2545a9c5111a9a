//! Cuts passes over a large grid into pieces for threads.
//!
//! The cuts depend on the length alone, so results do not depend on the number of threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_complex::Complex64;
use smallvec::SmallVec;

use super::vector;

/// Shorter passes finish before another thread could wake.
pub const PIECE: usize = 1 << 14;

/// Calls `work` on each piece of `values`, with the piece's range, and folds the results.
pub fn fold<T: Send, R: Send>(
    values: &mut [T],
    work: &(impl Fn(Range<usize>, &mut [T]) -> R + Sync),
    merge: fn(R, R) -> R,
) -> R {
    fn from<T: Send, R: Send>(
        offset: usize,
        values: &mut [T],
        work: &(impl Fn(Range<usize>, &mut [T]) -> R + Sync),
        merge: fn(R, R) -> R,
    ) -> R {
        if values.len() <= PIECE {
            return work(offset..offset + values.len(), values);
        }
        let middle = values.len().div_ceil(PIECE) / 2 * PIECE;
        let (left, right) = values.split_at_mut(middle);
        let (left, right) = rayon::join(
            || from(offset, left, work, merge),
            || from(offset + middle, right, work, merge),
        );
        merge(left, right)
    }
    from(0, values, work, merge)
}

/// Calls `work` on each piece of `values`, with the piece's range.
pub fn each<T: Send>(values: &mut [T], work: impl Fn(Range<usize>, &mut [T]) + Sync) {
    fold(values, &work, |(), ()| ());
}

/// Folds `work` over the pieces of `0..length`.
pub fn survey<R: Send>(
    length: usize,
    work: impl Fn(Range<usize>) -> R + Sync,
    merge: fn(R, R) -> R,
) -> R {
    // A vector of units takes no memory.
    fold(&mut vec![(); length], &|range, _| work(range), merge)
}

/// The same stretch of the grid on each level.
pub type Levels<'a> = SmallVec<[&'a mut [Complex64]; 8]>;

/// As [`fold`], over the pieces of a grid of `points`, with all the levels of each piece together.
pub fn across_levels<R: Send>(
    values: &mut [Complex64],
    points: usize,
    work: &(impl Fn(Range<usize>, Levels<'_>) -> R + Sync),
    merge: fn(R, R) -> R,
) -> R {
    fn from<R: Send>(
        offset: usize,
        levels: Levels<'_>,
        work: &(impl Fn(Range<usize>, Levels<'_>) -> R + Sync),
        merge: fn(R, R) -> R,
    ) -> R {
        let length = levels[0].len();
        if length <= PIECE {
            return work(offset..offset + length, levels);
        }
        let middle = length.div_ceil(PIECE) / 2 * PIECE;
        let (left, right) = levels.into_iter().map(|u| u.split_at_mut(middle)).unzip();
        let (left, right) = rayon::join(
            || from(offset, left, work, merge),
            || from(offset + middle, right, work, merge),
        );
        merge(left, right)
    }
    from(0, values.chunks_mut(points).collect(), work, merge)
}

/// Cuts a range into parts of at most `length`.
#[inline]
pub fn blocks(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    (range.step_by(length)).map(move |start| start..end.min(start + length))
}

/// Merges sums.
pub fn add<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|j| a[j] + b[j])
}

pub fn copy(target: &mut [Complex64], source: &[Complex64]) {
    each(target, |range, piece| piece.copy_from_slice(&source[range]));
}

pub fn norm_squared(u: &[Complex64]) -> f64 {
    survey(u.len(), |r| vector::norm_squared(&u[r]), |a, b| a + b)
}

/// `Σ conj(a)·b`.
pub fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    let of_piece = |r: Range<usize>| vector::inner(&a[r.clone()], &b[r]);
    survey(a.len(), of_piece, |a, b| a + b)
}

/// Runs `work` on a pool thread if it will fork, which spares each fork a hand-over to the pool.
pub fn near_threads<R: Send>(length: usize, work: impl FnOnce() -> R + Send) -> R {
    if length <= PIECE {
        work()
    } else {
        rayon::scope(|_| work())
    }
}

/// Working memory for each thread that a pass over `length` points may use.
pub struct PerThread<T>(Vec<Mutex<T>>);

impl<T> PerThread<T> {
    pub fn new(length: usize, make: impl Fn() -> T) -> Self {
        let threads = if length <= PIECE {
            1
        } else {
            rayon::current_num_threads()
        };
        Self((0..threads).map(|_| Mutex::new(make())).collect())
    }

    /// The holder must not fork, or this thread could come to ask again.
    pub fn get(&self) -> MutexGuard<'_, T> {
        let index = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[index].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
