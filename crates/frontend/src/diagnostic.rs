//! Errors as coded data. Rendering happens elsewhere.

use std::fmt;

use crate::Span;

macro_rules! codes {
    ($($variant:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$variant => $text,)*
                }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    Unbound = "unbound",
    Sort = "sort",
    Type = "type",
    MissingCase = "missing-case",
    CannotInfer = "cannot-infer",
    Cycle = "cycle",
    Import = "import",
    Limit = "limit",
    NameClash = "name-clash",
    ReadThenWrite = "read-then-write",
    WriteSet = "write-set",
    ReadSet = "read-set",
    NotApart = "not-apart",
    Precondition = "precondition",
    Subset = "subset",
    Scope = "scope",
    Lemma = "lemma",
    Undecided = "undecided",
    Vacuous = "vacuous",
    Clash = "clash",
    Input = "input",
    Runtime = "runtime",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    /// May be empty, for a plain underline.
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    /// Where the error is.
    pub primary: Label,
    /// Other places that explain it, in any file.
    pub related: Vec<Label>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let primary = Label { span, text: String::new() };
        Diagnostic { code, message: message.into(), primary, related: Vec::new(), help: None }
    }

    /// Sets the text under the error's own place.
    pub fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.primary.text = text.into();
        self
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.related.push(Label { span, text: text.into() });
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }
}
