//! Work on many items at once.

use rayon::prelude::*;

/// Maps `inputs` in order, on all threads of the caller's pool.
///
/// While it waits, this thread runs other jobs of the pool. So the caller must hold no lock or unfinished
/// `OnceLock` that any job needs.
///
/// Outside a pool it stays on this thread, since the stacks of rayon's global pool are too small for deep nesting.
pub fn map<A: Send, B: Send>(inputs: Vec<A>, work: impl Fn(A) -> B + Sync + Send) -> Vec<B> {
    match rayon::current_thread_index() {
        Some(_) => inputs.into_par_iter().map(work).collect(),
        None => inputs.into_iter().map(work).collect(),
    }
}

/// Frees `garbage` on another thread if the caller's pool has one, so that the caller need not wait.
pub fn discard(garbage: impl Send + 'static) {
    if rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1 {
        rayon::spawn(|| drop(garbage));
    }
}
