//! The dynamic semantics, as a machine with its own stack.
//!
//! It knows no store. At each read or write it stops with a [`Request`], and whoever drives it
//! gives the answer to [`Machine::answer`].

use std::rc::Rc;

use fungi_frontend::core::{ItemId, Primitive};
use fungi_frontend::{Code, Span};

use crate::code::{Image, Op, Test};
use crate::error::{Error, Fault};
use crate::name::{Name, Scope, ScopeStep};
use crate::primitives;
use crate::store::{Contents, Suspension};
use crate::value::{Closure, Pointer, Tag, Truth, Value};

/// A tail call counts too, though it takes no memory, so that every runaway recursion ends.
const MAX_CALLS: u32 = 5_000_000;
const MAX_THUNKS: u32 = 1_100_000;
const MAX_SLOTS: usize = 24_000_000;

/// An allocation builds a name for each scope around it, so a recursion through scopes is quadratic.
const MAX_SCOPES: u32 = 12_000;
const MAX_NAMES: usize = 28_000_000;

/// From this many calls on, growing a stack may fail.
const MANY_CALLS: usize = 10_000;

/// How much is waiting for the running code to return.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    calls: u32,
    thunks: u32,
    /// Those of other machines.
    slots: usize,
}

pub enum Request {
    /// What [`Machine::enter`] started has returned.
    Return(Value),
    /// The name is already in its scope.
    Write(Name, Contents),
    Get(Pointer),
    Force(Pointer),
    Editor(EditorRequest),
}

pub enum EditorRequest {
    Set(Pointer, Value),
    Print(Value),
    Archivist(Name, ItemId, Vec<Value>),
    /// Editor code calls checked code.
    Call(Rc<Closure>, Vec<Value>),
}

pub struct Machine {
    is_editor: bool,
    /// Each frame's slots, then its operands.
    stack: Vec<Value>,
    frames: Vec<Frame>,
    below: Depth,
}

struct Frame {
    closure: Rc<Closure>,
    scope: Scope,
    next: usize,
    base: usize,
    calls: u32,
    thunks: u32,
    is_entry: bool,
}

impl Machine {
    pub fn new(is_editor: bool, below: Depth) -> Machine {
        Machine { is_editor, stack: Vec::new(), frames: Vec::new(), below }
    }

    pub fn depth(&self) -> Depth {
        let (calls, thunks) =
            self.frames.last().map_or((self.below.calls, self.below.thunks), |frame| (frame.calls, frame.thunks));
        Depth { calls, thunks, slots: self.below.slots + self.stack.len() }
    }

    pub fn is_idle(&self) -> bool {
        self.frames.is_empty()
    }

    /// Starts a thunk's body, above whatever is running.
    pub fn enter(&mut self, body: &Suspension, span: Span) -> Result<(), Error> {
        let Depth { calls, thunks, .. } = self.depth();
        let base = self.stack.len();
        let frame = Frame {
            closure: body.closure.clone(),
            scope: body.scope.clone(),
            next: 0,
            base,
            calls,
            thunks: thunks + 1,
            is_entry: true,
        };
        self.push_frame(frame, span)
    }

    pub fn answer(&mut self, value: Value) {
        self.stack.push(value);
    }

    fn push_frame(&mut self, frame: Frame, span: Span) -> Result<(), Error> {
        let code = &frame.closure.code;
        let excess = match () {
            () if frame.calls > MAX_CALLS => Some(format!("{MAX_CALLS} calls")),
            () if frame.thunks > MAX_THUNKS => Some(format!("{MAX_THUNKS} thunks")),
            () if self.below.slots + frame.base > MAX_SLOTS => Some(format!("{MAX_SLOTS} variables")),
            () if frame.scope.depth() > MAX_SCOPES => Some(format!("{MAX_SCOPES} scopes")),
            () if self.frames.len() > MANY_CALLS && !self.reserve_for(&frame) => {
                Some(format!("{} calls", self.frames.len()))
            }
            () => None,
        };
        if let Some(excess) = excess {
            return Err(Fault::at(Code::Limit, span, format!("the recursion is more than {excess} deep"))
                .help("check that it reaches a base case"));
        }
        if code.is_editor && !self.is_editor {
            return Err(Fault::at(
                Code::Input,
                span,
                "checked code was given a function or thunk that editor code made",
            )
            .label(code.span, "made here"));
        }
        if self.stack.len() - frame.base != code.arity {
            return Err(Fault::stuck(span, "a function of as many parameters as there are arguments"));
        }
        self.stack.resize(frame.base + code.slots, Value::Unit);
        self.frames.push(frame);
        Ok(())
    }

    /// Says whether there is memory for the frame, in which an instruction adds at most one operand.
    fn reserve_for(&mut self, frame: &Frame) -> bool {
        let code = &frame.closure.code;
        self.frames.try_reserve(1).is_ok() && self.stack.try_reserve(code.slots + code.ops.len()).is_ok()
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the machine is running")
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("compiled code pushes each operand")
    }

    fn pop_many<T: FromIterator<Value>>(&mut self, count: usize) -> T {
        self.stack.drain(self.stack.len() - count..).collect()
    }

    fn pop_name(&mut self, span: Span) -> Result<Name, Error> {
        if let Value::Name(name) = self.pop() { Ok(name) } else { Err(Fault::stuck(span, "a name")) }
    }

    fn pop_scoped_name(&mut self, span: Span) -> Result<Name, Error> {
        let name = self.pop_name(span)?;
        if Name::count() > MAX_NAMES {
            return Err(Fault::at(
                Code::Limit,
                span,
                format!("the run holds more than {MAX_NAMES} names and parts of names"),
            ));
        }
        Ok(self.frame().scope.apply(name))
    }

    fn pop_cell(&mut self, span: Span) -> Result<Pointer, Error> {
        if let Value::Cell(pointer) = self.pop() { Ok(pointer) } else { Err(Fault::stuck(span, "a cell")) }
    }

    /// Runs until it needs its driver, and says where.
    pub fn run(&mut self, image: &Image) -> Result<(Request, Span), Error> {
        loop {
            let Frame { closure, base, next, .. } = self.frame();
            let (closure, base, mut next) = (closure.clone(), *base, *next);
            let (op, span) = loop {
                let (op, span) = &closure.code.ops[next];
                next += 1;
                if !self.local_step(op, *span, image, &closure, base, &mut next)? {
                    break (op, *span);
                }
            };
            self.frame().next = next;
            if matches!(op, Op::Call { .. } | Op::Force) {
                let spent = || Fault::at(Code::Limit, span, "the run makes more calls than it was allowed");
                image.calls_left.set(image.calls_left.get().checked_sub(1).ok_or_else(spent)?);
            }
            if let Some(request) = self.outward_step(op, span)? {
                return Ok((request, span));
            }
        }
    }

    /// Does an instruction that stays within the frame, or says that this is not one.
    fn local_step(
        &mut self,
        op: &Op,
        span: Span,
        image: &Image,
        closure: &Closure,
        base: usize,
        next: &mut usize,
    ) -> Result<bool, Error> {
        let result = match op {
            Op::Constant(value) => value.clone(),
            Op::Load(slot) => self.stack[base + slot].clone(),
            Op::Take(slot) => std::mem::replace(&mut self.stack[base + slot], Value::Unit),
            Op::Captured(position) => closure.captures[*position].clone(),
            Op::Function(id) => Value::Function(image.function(*id).clone()),
            Op::Build(tag, count) => Value::compound(tag.clone(), self.pop_many(*count)),
            Op::Vector(count) => Value::Vector(self.pop_many(*count)),
            Op::Closure(code, count) => {
                Value::Function(Rc::new(Closure { code: code.clone(), captures: self.pop_many(*count) }))
            }
            Op::NamePair => {
                let right = self.pop_name(span)?;
                Value::Name(Name::pair(self.pop_name(span)?, right))
            }
            Op::ApplyNames(template, count) => {
                let mut names = (0..*count).map(|_| self.pop_name(span)).collect::<Result<Vec<_>, _>>()?;
                names.reverse();
                Value::Name(template.apply(&names))
            }
            Op::Primitive(op) if *op != Primitive::Print => {
                let first = self.stack.len() - primitives::arity(*op);
                let result = primitives::apply(*op, &self.stack[first..], span)?;
                self.stack.truncate(first);
                result
            }
            _ => return self.control_step(op, span, base, next),
        };
        self.stack.push(result);
        Ok(true)
    }

    fn control_step(&mut self, op: &Op, span: Span, base: usize, next: &mut usize) -> Result<bool, Error> {
        match op {
            Op::Store(slot) => self.stack[base + slot] = self.pop(),
            Op::Fields { of, into, count } => match self.stack[base + of].clone() {
                Value::Compound(compound) if compound.fields.len() == *count => {
                    self.stack[base + into..][..*count].clone_from_slice(&compound.fields);
                }
                _ => return Err(Fault::stuck(span, "a value of this form")),
            },
            Op::JumpUnless { slot, test, target } if !passes(&self.stack[base + slot], test) => *next = *target,
            Op::JumpUnless { .. } => {}
            Op::JumpIfFalse(target) => match self.pop() {
                Value::Bool(Truth::True) => {}
                Value::Bool(Truth::False) => *next = *target,
                _ => return Err(Fault::stuck(span, "a `Bool`")),
            },
            Op::Jump(target) => *next = *target,
            Op::EnterScope => match self.pop() {
                Value::Name(prefix) => self.frame().scope.enter(ScopeStep::Prefix(prefix)),
                Value::NameFunction(function) => self.frame().scope.enter(ScopeStep::Function(function)),
                _ => return Err(Fault::stuck(span, "a name or a name function")),
            },
            Op::LeaveScope => self.frame().scope.leave(),
            Op::NoMatch => return Err(Fault::stuck(span, "a value that some arm matches")),
            Op::Untyped => return Err(Fault::at(Code::Type, span, "this number has not been type-checked")),
            Op::TooLarge => return Err(Fault::at(Code::Limit, span, "this name term is too large to build")),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Does a call or a return, or turns an instruction into a request.
    fn outward_step(&mut self, op: &Op, span: Span) -> Result<Option<Request>, Error> {
        Ok(Some(match op {
            Op::Call { arity, is_tail } => return self.call(*arity, *is_tail, span),
            Op::Return => {
                let (result, frame) = (self.pop(), self.frames.pop().expect("the machine is running"));
                self.stack.truncate(frame.base);
                if !frame.is_entry {
                    self.stack.push(result);
                    return Ok(None);
                }
                Request::Return(result)
            }
            Op::Ref => {
                let contents = Contents::Cell(self.pop());
                Request::Write(self.pop_scoped_name(span)?, contents)
            }
            Op::Thunk => {
                let Value::Function(closure) = self.pop() else {
                    unreachable!("a thunk's body is compiled to a closure")
                };
                let contents = Contents::Thunk(Suspension { closure, scope: self.frame().scope.clone() });
                Request::Write(self.pop_scoped_name(span)?, contents)
            }
            Op::Get => Request::Get(self.pop_cell(span)?),
            Op::Force => match self.pop() {
                Value::Thunk(pointer) => Request::Force(pointer),
                _ => return Err(Fault::stuck(span, "a thunk")),
            },
            Op::Set => {
                let contents = self.pop();
                Request::Editor(EditorRequest::Set(self.pop_cell(span)?, contents))
            }
            Op::Primitive(_) => Request::Editor(EditorRequest::Print(self.pop())),
            Op::Archivist(function, count) => {
                let args = self.pop_many(*count);
                Request::Editor(EditorRequest::Archivist(self.pop_scoped_name(span)?, *function, args))
            }
            _ => unreachable!("the other instructions stay within the frame"),
        }))
    }

    fn call(&mut self, arity: usize, is_tail: bool, span: Span) -> Result<Option<Request>, Error> {
        let callee_at = self.stack.len() - arity - 1;
        let closure = match self.stack.remove(callee_at) {
            Value::Function(closure) => closure,
            Value::NameFunction(template) if arity == 1 => {
                let name = template.apply(&[self.pop_name(span)?]);
                self.stack.push(Value::Name(name));
                return Ok(None);
            }
            _ => return Err(Fault::stuck(span, "a function")),
        };
        if let Some(host) = &closure.code.host {
            let name = Value::Function(closure.clone());
            let result = host(&self.pop_many::<Vec<_>>(arity));
            self.stack.push(
                result.map_err(|why| {
                    Fault::at(Code::Runtime, span, format!("the host function `{name}` failed: {why}"))
                })?,
            );
            return Ok(None);
        }
        if self.is_editor && !closure.code.is_editor {
            return Ok(Some(Request::Editor(EditorRequest::Call(closure, self.pop_many(arity)))));
        }
        let caller = self.frame();
        let (scope, calls, thunks) = (caller.scope.clone(), caller.calls + 1, caller.thunks);
        let mut frame = Frame { closure, scope, next: 0, base: callee_at, calls, thunks, is_entry: false };
        if let Some(caller) = self.frames.pop_if(|_| is_tail) {
            self.stack.drain(caller.base..callee_at);
            (frame.base, frame.is_entry) = (caller.base, caller.is_entry);
        }
        self.push_frame(frame, span).map(|()| None)
    }
}

fn passes(value: &Value, test: &Test) -> bool {
    match (test, value) {
        (Test::Equals(constant), _) => value == constant,
        (Test::Side(side), Value::Compound(compound)) => compound.tag == Tag::Side(*side),
        (Test::Constructor(id), Value::Compound(compound)) => {
            matches!(&compound.tag, Tag::Constructor(found) if found.id == *id)
        }
        _ => false,
    }
}
