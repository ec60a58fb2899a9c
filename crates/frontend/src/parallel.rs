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
