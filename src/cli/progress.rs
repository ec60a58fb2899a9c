//! A line on the terminal that shows how far long work has come.

use std::io::IsTerminal;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fungi_driver::Progress;

use super::output;

/// Work that ends sooner shows nothing.
const INTERVAL: Duration = Duration::from_millis(400);

/// Runs `work`, and leaves no trace of the line afterwards.
pub fn showing<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        // The work goes on without the line if no thread can be had.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut width = 0;
            while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let line = match [&progress.solved, &progress.questions].map(|count| count.load(Ordering::Relaxed)) {
                    [_, 0] => "checking".to_owned(),
                    [solved, questions] => format!("solving: {solved} of {questions} distinct obligations"),
                };
                output::diagnostics(&format!("\r{line:width$}"));
                width = width.max(line.len());
            }
            if width > 0 {
                output::diagnostics(&format!("\r{:width$}\r", ""));
            }
        });
        let _running = running;
        work()
    })
}
