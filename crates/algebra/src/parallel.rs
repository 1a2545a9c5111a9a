//! Parallel maps that share one compiled copy of rayon's scheduler.
//!
//! A parallel iterator compiles the scheduler again for each closure, which came to a seventh of this
//! crate's code. Every task here is long, so a dynamic call and a lock for each cost nothing.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

/// The result of `task` for each of the `indices`, in their order.
pub(crate) fn map_range<R: Send>(
    indices: Range<usize>,
    task: &(dyn Fn(usize) -> R + Sync),
) -> Vec<R> {
    let first = indices.start;
    let slots: Vec<Mutex<Option<R>>> = indices.map(|_| Mutex::new(None)).collect();
    for_each_index(slots.len(), &|index| {
        let result = task(first + index);
        if let Ok(mut slot) = slots[index].lock() {
            *slot = Some(result);
        }
    });
    let result = |slot: Mutex<Option<R>>| slot.into_inner().ok().flatten();
    (slots
        .into_iter()
        .map(|slot| result(slot).expect("every task has run")))
    .collect()
}

/// The result of `task` for each of the `items`, in their order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], task: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_range(0..items.len(), &|index| task(&items[index]))
}

#[inline(never)]
fn for_each_index(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(task);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_when_maps_nest() {
        let sums = map_range(3..200, &|n| map_range(0..n, &|j| j).iter().sum::<usize>());
        assert!(sums.into_iter().eq((3..200).map(|n| n * (n - 1) / 2)));
        assert_eq!(map(&["a", "bc"], |word| word.len()), [1, 2]);
        assert_eq!(map_range(5..5, &|n| n), [0; 0]);
    }
}
