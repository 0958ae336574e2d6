//! The thread pools that calls work on. Each call has one to itself, and leaves it for the next.
//!
//! The global pool of `rayon` is never started, since a forked child would inherit it without its
//! threads. A pool that calls shared would let a long one hold up the others.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, process};

use linspace::Error;
use pyo3::Python;
use rayon::{ThreadPool, ThreadPoolBuilder};

const MAX_IDLE: usize = 4;
/// As for the main thread of a process.
const STACK_BYTES: usize = 8 << 20;

/// It is locked only while the interpreter's lock is held, so no fork finds it locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub(crate) struct Pool {
    /// It is taken only when the pool is dropped.
    workers: Option<ThreadPool>,
    /// The count that was asked for, where 0 stands for all cores.
    threads: usize,
    process: u32,
}

impl Pool {
    /// Returns an idle pool of so many `threads`, or else a new one.
    pub(crate) fn take(py: Python<'_>, threads: usize) -> Result<Self, Error> {
        let mut idle = idle(py);
        idle.retain(|pool| !pool.is_inherited());
        if let Some(index) = idle.iter().rposition(|pool| pool.threads == threads) {
            return Ok(idle.remove(index));
        }
        let workers = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .thread_name(|_| "linspace".into())
            .build()
            .map_err(|cause| Error::System(format!("cannot start the threads: {cause}")))?;
        Ok(Self { workers: Some(workers), threads, process: process::id() })
    }

    pub(crate) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        if let Some(workers) = &self.workers {
            workers.spawn(work);
        }
    }

    /// Leaves the pool, whose work has ended, for a later call.
    pub(crate) fn release(self, py: Python<'_>) {
        let mut idle = idle(py);
        if idle.len() == MAX_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }

    /// Whether its threads are those of a parent process.
    pub(crate) fn is_inherited(&self) -> bool {
        self.process != process::id()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        if self.is_inherited() {
            // Ending its threads takes locks that they may have held at the fork.
            mem::forget(self.workers.take());
        }
    }
}

fn idle(_attached: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}
