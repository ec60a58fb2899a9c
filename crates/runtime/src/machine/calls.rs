//! Finds out what a call leads to.

use std::rc::Rc;

use fungi_frontend::{Code, Span};

use super::EditorRequest;
use super::execute::apply_names;
use super::registers::Registers;
use crate::code::{self, Image};
use crate::error::{Error, Fault};
use crate::instruction::{Call, Callee};
use crate::value::{Closure, Value};

/// The function, if it can simply run on a machine of this kind. Otherwise the callee, for [`unusual`].
#[inline(always)]
pub fn callee(
    call: &Call,
    running: &Rc<Closure>,
    registers: &mut Registers<'_>,
    is_editor: bool,
    image: &Image,
) -> Result<Rc<Closure>, Value> {
    let closure = match &call.callee {
        Callee::Itself => return Ok(running.clone()),
        Callee::Item(item) => image.function(*item).clone(),
        Callee::Value(operand) => match registers.take(operand) {
            Value::Function(closure) => closure,
            other => return Err(other),
        },
    };
    let code = &closure.code;
    let has_role = code.is_editor == is_editor || code.runs_in_callers_role;
    let is_usual = code.arity == call.args.len() && has_role && code.host.is_none();
    if is_usual { Ok(closure) } else { Err(Value::Function(closure)) }
}

/// Makes a call that needs no frame. It puts the result in place, or gives a request for it.
#[inline(never)]
pub fn unusual(
    callee: Value,
    call: &Call,
    mut registers: Registers<'_>,
    is_editor: bool,
    span: Span,
) -> Result<Option<EditorRequest>, Error> {
    let result = match &callee {
        Value::NameFunction(function) if call.args.len() == 1 => {
            Value::Name(apply_names(&registers, function, &call.args, &span)?)
        }
        Value::Function(closure) => match (&closure.code.host, registers.take_all::<Vec<_>>(&call.args)) {
            (Some(host), args) => host(&args)
                .map_err(|why| Fault::at(Code::Runtime, span, format!("the host function `{callee}` failed: {why}")))?,
            (None, args) if is_editor && !closure.code.is_editor => {
                return Ok(Some(EditorRequest::Call(closure.clone(), args)));
            }
            (None, _) => return Err(refusal(&closure.code, is_editor, span)),
        },
        _ => return Err(Fault::stuck(span, "a function")),
    };
    registers.set(call.to, result);
    Ok(None)
}

/// For code that is the editor's while the machine is not, or else has another number of parameters.
#[cold]
pub fn refusal(code: &code::Code, is_editor: bool, span: Span) -> Error {
    if code.is_editor && !is_editor {
        Fault::at(Code::Input, span, "checked code was given a function or thunk that editor code made")
            .label(code.span, "made here")
    } else {
        Fault::stuck(span, "a function of as many parameters as there are arguments")
    }
}
