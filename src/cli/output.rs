//! Writing to standard output and standard error without panicking.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use fungi_sources::Style;

use super::Trouble;

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// A reader that has closed the pipe wants no more, which is no failure.
pub fn result(text: &str) -> Result<(), Trouble> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the result: {error}").into()),
        written => {
            IS_CLOSED.store(written.is_err(), Ordering::Relaxed);
            Ok(())
        }
    }
}

/// Whether the last result found nobody reading.
pub fn is_closed() -> bool {
    IS_CLOSED.load(Ordering::Relaxed)
}

pub fn diagnostics(text: &str) {
    // There is nowhere left to report a failure, and the exit status still tells the verdict.
    let _ = io::stderr().lock().write_all(text.as_bytes());
}

pub fn diagnostic_style() -> Style {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
    if io::stderr().is_terminal() && !is_declined && !is_dumb { Style::Colour } else { Style::Plain }
}
