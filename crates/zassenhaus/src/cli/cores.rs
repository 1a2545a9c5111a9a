//! Spreads timed runs over the cores.

use rayon::prelude::*;

/// Maps `work` over `jobs`, one job to a core at a time, and keeps their order.
///
/// A run on a large grid forks. Under `par_iter`, a thread that waits for its fork could begin
/// another job, and count that in the first one's time. `par_bridge` never nests its items.
pub(crate) fn map<T: Sync, R: Send>(jobs: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let queue = jobs.iter().enumerate().par_bridge();
    let mut results: Vec<_> = queue.map(|(index, job)| (index, work(job))).collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
