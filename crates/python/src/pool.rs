//! A pool of threads for each job.
//!
//! Rayon's global pool would hang in a forked child, which has none of its threads. And in any shared
//! pool, a job that a user's function starts could wait for the very threads that wait for it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, process};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors;

/// The main thread's, on which the commands do the same work.
const STACK_BYTES: usize = 8 << 20;
const MOST_IDLE: usize = 8;

static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub(crate) struct Pool {
    threads: ThreadPool,
    /// As it was asked for: zero is one thread for each core.
    size: usize,
    process: u32,
}

impl Pool {
    /// A pool that nothing else uses.
    pub(crate) fn take(py: Python<'_>, size: usize) -> PyResult<Self> {
        let (mut idle, process) = (idle(py), process::id());
        // Dropping a parent's pool would signal threads that are not here.
        (idle.extract_if(.., |pool| pool.process != process)).for_each(mem::forget);
        if let Some(index) = idle.iter().rposition(|pool| pool.size == size) {
            return Ok(idle.remove(index));
        }
        let threads = ThreadPoolBuilder::new()
            .num_threads(size)
            .stack_size(STACK_BYTES)
            .thread_name(|index| format!("zassenhaus-{index}"))
            .build()
            .map_err(|error| errors::failed(format_args!("cannot start a thread: {error}")))?;
        Ok(Self {
            threads,
            size,
            process,
        })
    }

    pub(crate) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.threads.spawn(work);
    }

    /// Keeps the threads for a later job.
    pub(crate) fn give_back(self, py: Python<'_>) {
        let mut idle = idle(py);
        if idle.len() == MOST_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }
}

/// Python forks with the GIL, so a lock that is only held with the GIL is free in every child.
fn idle(_: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}
