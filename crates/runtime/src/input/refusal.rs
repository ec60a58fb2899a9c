//! Why an input is refused, and how that reads.

use std::rc::Rc;

use fungi_frontend::{Code, Span};
use fungi_index::Index;

use super::frame::MAX_STEPS;
use crate::error::{Error, Fault};
use crate::value::Closure;

const TRUST: &str = "`--trust-inputs` turns this check off";

#[derive(Clone)]
pub enum Refusal {
    /// It breaks this, for this reason.
    Breaks(String, String),
    /// This cannot be checked.
    Unknown(String),
    /// The prover gave no answer about this, for this reason.
    Undecided(String, String),
    TooMuchWork,
    /// The refusal is about a requirement of this owner.
    Of(Rc<Owner>, Box<Refusal>),
}

pub type Checked<T> = Result<T, Refusal>;

/// What declares a requirement: a signature, a constructor, a quantified type, or a function's type.
pub struct Owner {
    pub description: String,
    pub span: Option<Span>,
}

pub fn unknown(index: &Index) -> Refusal {
    Refusal::Unknown(index.to_string())
}

impl Refusal {
    /// The first owner that is given is the one that is reported.
    pub fn of(self, owner: &Rc<Owner>) -> Refusal {
        if matches!(self, Refusal::Of(..)) { self } else { Refusal::Of(owner.clone(), Box::new(self)) }
    }
}

/// The function whose inputs are being checked, as messages name it.
#[derive(Clone, Default)]
pub struct Callee(Option<std::sync::Arc<str>>);

impl Callee {
    pub fn of(closure: &Closure) -> Callee {
        Callee(closure.code.item.as_ref().map(|(_, name)| name.clone()))
    }

    fn name(&self) -> String {
        self.0.as_ref().map_or("this closure".to_owned(), |name| format!("`{name}`"))
    }

    pub fn refuse(&self, problem: String) -> Error {
        Fault::at(Code::Input, None, format!("an input of {} {problem}", self.name()))
    }

    pub fn explain(&self, refusal: Refusal) -> Error {
        self.explain_as(refusal, "its type")
    }

    fn explain_as(&self, refusal: Refusal, whose: &str) -> Error {
        match refusal {
            Refusal::Of(_, refusal) if matches!(*refusal, Refusal::TooMuchWork) => self.explain(*refusal),
            Refusal::Of(owner, refusal) => {
                self.explain_as(*refusal, &owner.description).label(owner.span, "required here")
            }
            Refusal::Breaks(what, why) => self.refuse(format!("breaks {what} of {whose}: {why}")),
            Refusal::Unknown(what) => self.refuse(format!("cannot be checked against `{what}` of {whose}")).help(TRUST),
            Refusal::Undecided(what, why) => {
                self.refuse(format!("cannot be checked against `{what}` of {whose}: {why}")).help(TRUST)
            }
            Refusal::TooMuchWork => {
                let message = format!("checking the inputs of {} takes more than {MAX_STEPS} steps", self.name());
                Fault::at(Code::Limit, None, message).help(TRUST)
            }
        }
    }

    pub fn cannot_check(&self, why: &str) -> Error {
        self.refuse(format!("cannot be checked: {why}")).help(TRUST)
    }

    pub fn made_by_editor(&self, what: &str) -> Error {
        self.refuse(format!("holds {what} that editor code made, whose effects are unknown"))
            .help("pass a checked function, or make the thunk in checked code")
    }
}
