//! The threads that parse, check and solve.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Enough for the deepest nesting that the limits allow. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// The room kept for the heap, in stacks.
const SPARE_STACKS: usize = 6;

const MAX_THREADS: usize = 256;

/// `jobs` threads that can recurse deeply, by default one for each core.
pub fn workers(jobs: Option<NonZeroUsize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    ThreadPoolBuilder::new().num_threads(affordable(jobs)).stack_size(STACK_BYTES).build()
}

/// Under a cap on address space, the stacks must leave room for the work itself.
fn affordable(jobs: usize) -> usize {
    let stacks = address_space().map_or(usize::MAX, |bytes| bytes / STACK_BYTES);
    jobs.min(stacks.saturating_sub(SPARE_STACKS)).clamp(1, MAX_THREADS)
}

#[cfg(unix)]
fn address_space() -> Option<usize> {
    rustix::process::getrlimit(rustix::process::Resource::As).current?.try_into().ok()
}

#[cfg(not(unix))]
fn address_space() -> Option<usize> {
    None
}

/// The pool for a host program's loads. It is kept, since each new thread pays milliseconds for a Z3 context.
pub fn shared_workers() -> Result<&'static ThreadPool, String> {
    static POOL: LazyLock<Result<ThreadPool, ThreadPoolBuildError>> = LazyLock::new(|| workers(None));
    POOL.as_ref().map_err(ToString::to_string)
}

/// Runs `work` on a pool of its own.
pub fn on_workers<T: Send>(
    jobs: Option<NonZeroUsize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, ThreadPoolBuildError> {
    Ok(workers(jobs)?.install(work))
}

/// Runs `work` on this thread, with as much stack as a worker has.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
