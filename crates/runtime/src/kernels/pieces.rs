//! Cuts passes over a large grid into pieces for threads.
//!
//! The cuts depend on the length alone, so results do not depend on the number of threads.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Shorter passes finish before another thread could wake.
pub(crate) const PIECE: usize = 1 << 14;

/// Calls `work` on each piece of `values`, with the piece's range, and folds the results.
pub(crate) fn fold<T: Send, R: Send>(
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
pub(crate) fn each<T: Send>(values: &mut [T], work: impl Fn(Range<usize>, &mut [T]) + Sync) {
    fold(values, &work, |(), ()| ());
}

/// Folds `work` over the pieces of `0..length`.
pub(crate) fn survey<R: Send>(
    length: usize,
    work: impl Fn(Range<usize>) -> R + Sync,
    merge: fn(R, R) -> R,
) -> R {
    // A vector of units takes no memory.
    fold(&mut vec![(); length], &|range, _| work(range), merge)
}

/// Runs `work` on a pool thread if it will fork, which spares each fork a hand-over to the pool.
pub(crate) fn near_threads<R: Send>(length: usize, work: impl FnOnce() -> R + Send) -> R {
    if length <= PIECE {
        work()
    } else {
        rayon::scope(|_| work())
    }
}

/// Working memory for each thread that a pass over `length` points may use.
pub(crate) struct PerThread<T>(Vec<Mutex<T>>);

impl<T> PerThread<T> {
    pub(crate) fn new(length: usize, make: impl Fn() -> T) -> Self {
        let threads = if length <= PIECE {
            1
        } else {
            rayon::current_num_threads()
        };
        Self((0..threads).map(|_| Mutex::new(make())).collect())
    }

    /// The holder must not fork, or this thread could come to ask again.
    pub(crate) fn get(&self) -> MutexGuard<'_, T> {
        let index = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        self.0[index].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
