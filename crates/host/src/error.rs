//! The API's one error type.

use std::fmt;

use fungi_frontend::{Code, Diagnostic};
use fungi_runtime::Fault;
use fungi_sources::{SourceMap, Style};

/// A module that does not load or verify, or a run that fails.
///
/// Its `Display` form is what the command line prints, with the source that it points at.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    code: &'static str,
    message: String,
    rendered: String,
}

impl Error {
    /// One of the codes that `fungi-verify explain` lists, or `io` for a file that cannot be read.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What went wrong, in one line. If a module has several errors, this and the code are the first one's.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn new(code: &'static str, message: String) -> Error {
        Error { code, rendered: format!("error[{code}]: {message}"), message }
    }

    pub(crate) fn of_diagnostics<'d>(all: impl Iterator<Item = &'d Diagnostic> + Clone, sources: &SourceMap) -> Error {
        let first = all.clone().find(|diagnostic| diagnostic.code != Code::Vacuous);
        let (code, message) =
            first.map_or(("type", String::new()), |first| (first.code.as_str(), first.message.clone()));
        let rendered: String = all.map(|diagnostic| sources.render(diagnostic, Style::Plain)).collect();
        Error { code, message, rendered: rendered.trim_end().to_owned() }
    }

    pub(crate) fn of_fault(fault: &Fault, sources: &SourceMap) -> Error {
        match fault.diagnostic() {
            Some(diagnostic) => Error::of_diagnostics([&diagnostic].into_iter(), sources),
            None => Error::new(fault.code.as_str(), fault.message.clone()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

// `main` shows the `Debug` form of the error that it returns.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl std::error::Error for Error {}
