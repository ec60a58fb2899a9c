//! Z3 contexts that have seen no query. The `z3` crate gives each thread one, so each is a thread.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::memory;

const STACK: usize = 64 << 20;

/// Our queries are shallow, and Z3 seldom recurses.
const SCARCE_STACK: usize = 16 << 20;

/// Each false obligation needs a context, and a mistake often makes two false.
const SPARES: usize = 2;

/// It does one job and ends.
struct Worker {
    job: Sender<Box<dyn FnOnce() + Send>>,
    thread: JoinHandle<()>,
}

impl Worker {
    fn start() -> Result<Worker, String> {
        let stack = if memory::is_scarce() { SCARCE_STACK } else { STACK };
        memory::make_room(stack)?;
        let (job, waiting) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
        let work = move || {
            z3::Context::thread_local();
            waiting.into_iter().for_each(|job| job());
        };
        let thread = thread::Builder::new().stack_size(stack).spawn(work);
        Ok(Worker { job, thread: thread.map_err(|error| format!("its thread did not start: {error}"))? })
    }
}

fn spares() -> MutexGuard<'static, Vec<Worker>> {
    static WAITING: Mutex<Vec<Worker>> = Mutex::new(Vec::new());
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the next contexts in the background. Each takes longer than a small query does, so a process that
/// waits for a user calls this when it is idle.
pub fn prepare_contexts() {
    let mut spares = spares();
    let missing = if memory::is_scarce() { 0 } else { SPARES - spares.len() };
    spares.extend((0..missing).filter_map(|_| Worker::start().ok()));
}

/// If the time is up first, the work is left to end by itself.
pub fn in_new_context<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, String> {
    let spare = spares().pop();
    let is_spare = spare.is_some();
    let Worker { job, thread } = spare.map_or_else(Worker::start, Ok)?;
    let (sender, receiver) = mpsc::channel();
    // Either message may find nobody listening: the thread may have died, or the time be up.
    let _ = job.send(Box::new(move || drop(sender.send(work()))));
    drop(job);
    match receiver.recv_timeout(time) {
        Err(RecvTimeoutError::Timeout) => Err("timeout".into()),
        // Whoever prepared it is in a hurry, and freeing a context takes a while too.
        Ok(answer) if is_spare => Ok(answer),
        received => thread.join().ok().and(received.ok()).ok_or_else(|| "its thread died".into()),
    }
}
