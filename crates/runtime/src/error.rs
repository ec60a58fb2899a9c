//! Errors at run time.

use fungi_frontend::{Code, Diagnostic, Label, Span};

/// Boxed, so that the machine's results stay small.
pub type Error = Box<Fault>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub code: Code,
    pub message: String,
    /// Where it happened, then other places. What a host program does has no place in the source.
    pub labels: Vec<Label>,
    pub help: Option<String>,
}

impl Fault {
    pub fn at(code: Code, span: impl Into<Option<Span>>, message: impl Into<String>) -> Error {
        let labels = span.into().map(|span| Label { span, text: String::new() }).into_iter().collect();
        Box::new(Fault { code, message: message.into(), labels, help: None })
    }

    /// `None` if it has no place in the source.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let (primary, related) = self.labels.split_first()?;
        let (message, help) = (self.message.clone(), self.help.clone());
        Some(Diagnostic { code: self.code, message, primary: primary.clone(), related: related.to_vec(), help })
    }

    pub(crate) fn label(mut self: Box<Fault>, span: impl Into<Option<Span>>, text: &str) -> Error {
        self.labels.extend(span.into().map(|span| Label { span, text: text.to_owned() }));
        self
    }

    pub(crate) fn help(mut self: Box<Fault>, help: &str) -> Error {
        self.help = Some(help.to_owned());
        self
    }

    /// A value has another type than the code was checked for, which takes an unchecked input.
    #[cold]
    pub(crate) fn stuck(span: impl Into<Option<Span>>, wanted: &str) -> Error {
        Fault::at(Code::Runtime, span, format!("expected {wanted} here, but the value is of another type"))
            .help("an input does not have its declared type")
    }
}
