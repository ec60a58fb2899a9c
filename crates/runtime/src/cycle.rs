//! The error for a thunk or a query call that needs its own result.

use fungi_frontend::{Code, Span};

use crate::error::{Error, Fault};
use crate::name::Name;

/// The message names this many of those on the cycle.
const MAX_NAMED: usize = 8;

/// Each of `cycle` waits for the next, and the last asks for the first at `span`.
pub fn error(cycle: &[&Name], span: Span) -> Error {
    let first = cycle[0].abridged();
    let mut path: Vec<String> = cycle.iter().take(MAX_NAMED).map(|name| name.abridged()).collect();
    let unnamed = cycle.len() - path.len();
    path.extend((unnamed > 0).then(|| format!("{unnamed} more")));
    let (what, label, verb) = match cycle[0].is_call() {
        true => ("call", "called here, while it runs", "needs"),
        false => ("thunk", "forced here, while it runs", "forces"),
    };
    let message = format!("the {what} {first} needs its own result: {} -> {first}", path.join(" -> "));
    Fault::at(Code::Cycle, None, message)
        .label(span, label)
        .help(&format!("edit an input so that one of these no longer {verb} the next"))
}
