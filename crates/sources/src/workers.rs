//! The threads that parse, check and solve.

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::thread::{self, JoinHandle};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

/// Ample for the deepest nesting that the limits allow. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// Under a cap on memory, all of a stack counts. The deepest nesting takes about 20 MiB in a debug build.
const MIN_STACK_BYTES: usize = 48 << 20;

/// Each thread leaves this many times its stack for the heap and for Z3.
const ROOM_IN_STACKS: usize = 6;

const MAX_THREADS: usize = 256;

/// `jobs` threads that can recurse deeply, by default one for each core. It settles for fewer if it must.
pub fn workers(jobs: Option<NonZeroUsize>) -> Result<ThreadPool, String> {
    start(jobs, &mut Vec::new())
}

fn start(jobs: Option<NonZeroUsize>, handles: &mut Vec<JoinHandle<()>>) -> Result<ThreadPool, String> {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let affordable = memory_cap().map_or(usize::MAX, |bytes| bytes / (ROOM_IN_STACKS * stack_bytes()));
    let mut build = |threads| {
        let spawn = |worker: ThreadBuilder| {
            handles.push(thread::Builder::new().stack_size(stack_bytes()).spawn(|| worker.run())?);
            Ok(())
        };
        ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn).build()
    };
    build(jobs.min(affordable).clamp(1, MAX_THREADS)).or_else(|_| build(1)).map_err(|error| {
        let stack = stack_bytes() >> 20;
        format!("cannot start a thread with {stack} MiB of stack, for want of memory (`ulimit -v`) or threads (`ulimit -u`): {error}")
    })
}

fn stack_bytes() -> usize {
    memory_cap().map_or(STACK_BYTES, |bytes| (bytes / 16).clamp(MIN_STACK_BYTES, STACK_BYTES))
}

/// The lower of the caps on address space and on data, in bytes.
#[cfg(unix)]
pub fn memory_cap() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current?.try_into().ok()).min()
}

#[cfg(not(unix))]
pub fn memory_cap() -> Option<usize> {
    None
}

/// The pool for a host program's loads. It is kept, since each new thread pays milliseconds for a Z3 context.
pub fn shared_workers() -> Result<&'static ThreadPool, String> {
    static POOL: LazyLock<Result<ThreadPool, String>> = LazyLock::new(|| workers(None));
    POOL.as_ref().map_err(String::clone)
}

/// Runs `work` on a pool of its own.
pub fn on_workers<T: Send>(jobs: Option<NonZeroUsize>, work: impl FnOnce() -> T + Send) -> Result<T, String> {
    let mut handles = Vec::new();
    let result = start(jobs, &mut handles)?.install(work);
    // What comes next may need the room that their stacks take.
    if memory_cap().is_some() {
        handles.into_iter().for_each(|handle| drop(handle.join()));
    }
    Ok(result)
}

/// Runs `work` on this thread, with as much stack as a worker has.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(stack_bytes() / 2, stack_bytes(), work)
}
