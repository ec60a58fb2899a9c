//! The language server.
//!
//! One thread reads messages and answers them in order, without the solver. Each edit makes a new
//! [`snapshot::Snapshot`] of the open files, which another thread verifies until it goes stale.

mod abilities;
mod checking;
mod cursor;
mod diagnostics;
mod documents;
mod features;
mod positions;
mod server;
mod snapshot;
mod transport;
mod unicode;
mod uris;
mod words;

use std::error::Error;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::{io, thread};

use fungi_solver::Limits;
use fungi_sources::workers::{on_workers, workers};

/// An edit leaves little to do in parallel, and each thread keeps a Z3 context.
const DEFAULT_MAX_JOBS: NonZeroUsize = NonZeroUsize::new(4).expect("it is not 0");

/// Serves standard input and output. It says whether the client asked for a shutdown before it left.
pub fn serve(jobs: Option<NonZeroUsize>, limits: Limits) -> Result<bool, Box<dyn Error>> {
    let pool = workers(jobs.or_else(|| Some(thread::available_parallelism().ok()?.min(DEFAULT_MAX_JOBS))))?;
    // Otherwise the first edits that need Z3 would wait for it to start on each thread.
    pool.spawn_broadcast(|_| fungi_solver::warm_up());
    let (client, outbox) = transport::Client::new();
    let (snapshots, waiting) = mpsc::channel();
    let checking = checking::Checking::new(client.clone(), limits);
    // Nobody waits for this at the end, since one obligation can take the solver many seconds.
    pool.spawn(move || checking.run(waiting));
    let writer = thread::Builder::new().spawn(|| transport::write_all(outbox, &mut io::stdout().lock()))?;
    // Requests have a thread of their own, so that they never queue behind the solver.
    let answer = || server::Server::new(client.clone(), snapshots).run(&mut io::stdin().lock());
    let served = on_workers(Some(NonZeroUsize::MIN), answer);
    client.hang_up();
    let _ = writer.join();
    Ok(served??)
}

/// Turns a panic into a message, so that one bug does not end the session.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("fungi-verify hit a bug of its own: {}", text.unwrap_or("no details"))
    })
}
