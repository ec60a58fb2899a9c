//! What the machine asks of its driver.

use std::rc::Rc;

use fungi_frontend::core::{EditorPrimitive, ItemId};
use fungi_frontend::{Code, Span};

use super::registers::Registers;
use crate::code::Image;
use crate::error::{Error, Fault};
use crate::instruction::Effect;
use crate::name::{Name, Scope};
use crate::store::{Contents, Suspension};
use crate::value::{Closure, Pointer, Value};

const MAX_NAMES: usize = 28_000_000;

pub enum Request {
    /// What [`super::Machine::enter`] started has returned.
    Return(Value),
    /// The name is already in its scope.
    Write(Name, Contents),
    Get(Pointer),
    Force(Pointer),
    /// The arguments are in [`super::Machine::query_args`].
    Query(ItemId),
    Editor(EditorRequest),
}

pub enum EditorRequest {
    Set(Pointer, Value),
    Outside(EditorPrimitive, Vec<Value>),
    Archivist(Name, ItemId, Vec<Value>),
    /// Editor code calls checked code.
    Call(Rc<Closure>, Vec<Value>),
}

#[inline(never)]
pub fn request(
    effect: &Effect,
    mut registers: Registers<'_>,
    query_args: &mut Vec<Value>,
    scope: &Scope,
    image: &Image,
    span: &Span,
) -> Result<Request, Error> {
    Ok(match effect {
        Effect::Ref { name, contents } => {
            Request::Write(scoped(registers.take(name), scope, span)?, Contents::Cell(registers.take(contents)))
        }
        Effect::Thunk { name, code, captures } => {
            let name = scoped(registers.take(name), scope, span)?;
            let body = Suspension { closure: registers.close(code, captures), scope: scope.clone() };
            Request::Write(name, Contents::Thunk(body))
        }
        Effect::Get(pointer) => Request::Get(cell(registers.take(pointer), span)?),
        Effect::Force(thunk) => {
            image.steps.take_one(span)?;
            let Value::Thunk(pointer) = registers.take(thunk) else { return Err(Fault::stuck(*span, "a thunk")) };
            Request::Force(pointer)
        }
        Effect::Query { function, args } => {
            image.steps.take_one(span)?;
            query_args.extend(args.iter().map(|arg| registers.take(arg)));
            Request::Query(*function)
        }
        Effect::Set { cell: pointer, contents } => {
            Request::Editor(EditorRequest::Set(cell(registers.take(pointer), span)?, registers.take(contents)))
        }
        Effect::Outside { op, args } => Request::Editor(EditorRequest::Outside(*op, registers.take_all(args))),
        Effect::Archivist { name, function, args } => {
            let name = scoped(registers.take(name), scope, span)?;
            Request::Editor(EditorRequest::Archivist(name, *function, registers.take_all(args)))
        }
    })
}

#[inline]
fn scoped(name: Value, scope: &Scope, span: &Span) -> Result<Name, Error> {
    let Value::Name(name) = name else { return Err(Fault::stuck(*span, "a name")) };
    if Name::count() > MAX_NAMES {
        let message = format!("the run holds more than {MAX_NAMES} names and parts of names");
        return Err(Fault::at(Code::Limit, *span, message));
    }
    Ok(scope.apply(name))
}

#[inline]
fn cell(value: Value, span: &Span) -> Result<Pointer, Error> {
    if let Value::Cell(pointer) = value { Ok(pointer) } else { Err(Fault::stuck(*span, "a cell")) }
}
