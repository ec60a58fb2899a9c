//! The threads that parse, check and solve.

use std::num::NonZeroUsize;

use rayon::{ThreadPoolBuildError, ThreadPoolBuilder};

/// Enough for the deepest nesting that the limits allow. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` where it can recurse deeply and use `jobs` threads, by default one for each core.
pub fn on_workers<T: Send>(
    jobs: Option<NonZeroUsize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, ThreadPoolBuildError> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let build = |threads| ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    // A cap on address space may leave room for only one such stack.
    Ok(build(jobs).or_else(|_| build(1))?.install(work))
}

/// Runs `work` on this thread, with as much stack as a worker has.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_BYTES, work)
}
