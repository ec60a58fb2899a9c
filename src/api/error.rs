//! The API's one error type.

use std::fmt;

use fungi_frontend::Diagnostic;
use fungi_runtime::Fault;

use crate::report::{Report, Style};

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

    pub(crate) fn of_report(report: &Report) -> Error {
        let first = report
            .findings
            .iter()
            .map(|finding| &finding.diagnostic)
            .find(|diagnostic| diagnostic.code != fungi_frontend::Code::Vacuous);
        let (code, message) =
            first.map_or(("type", String::new()), |first| (first.code.as_str(), first.message.clone()));
        Error { code, message, rendered: report.rendered(Style::Plain).trim_end().to_owned() }
    }

    pub(crate) fn of_fault(fault: &Fault, report: &Report, style: Style) -> Error {
        let mut error = Error::new(fault.code.as_str(), fault.message.clone());
        if let Some((primary, related)) = fault.labels.split_first() {
            let (message, help) = (fault.message.clone(), fault.help.clone());
            let diagnostic =
                Diagnostic { code: fault.code, message, primary: primary.clone(), related: related.to_vec(), help };
            error.rendered = report.render(&diagnostic, style).trim_end().to_owned();
        }
        error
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
