//! The dynamic semantics, as a register machine with its own stack.
//!
//! It knows no store. At each read or write it stops with a [`Request`], and whoever drives it
//! gives the answer to [`Machine::answer`].

mod calls;
mod execute;
mod limits;
mod registers;
mod requests;

use std::rc::Rc;

use fungi_frontend::Span;

use execute::{Exit, execute};
use limits::Room;
pub use limits::{Depth, Steps};
use registers::{Registers, overwrite};
pub use requests::{EditorRequest, Request};

use crate::code::{Image, Kind};
use crate::error::Error;
use crate::instruction::{Effect, Register};
use crate::name::{Name, Scope};
use crate::store::Suspension;
use crate::value::{Closure, Value};

/// A deep stack comes in segments, so that it is not copied as it grows, and gives memory back as it unwinds.
const THUNKS_PER_SEGMENT: usize = 1000;

/// After an error it is of no further use.
pub struct Machine {
    is_editor: bool,
    /// The registers of all calls. A callee's begin at the first that its caller does not need.
    stack: Vec<Value>,
    /// The calls that wait for a callee or for the driver.
    frames: Vec<Frame>,
    /// The thunks that have been entered and have not returned.
    entries: Vec<Entry>,
    /// A call leaves each scope that it enters, so only a thunk has to save this.
    scope: Scope,
    /// What waits in other machines, and in older segments.
    below: Depth,
    room: Room,
    /// Those of the latest [`Request::Query`], which the driver takes out. So a call that is found allocates nothing.
    pub query_args: Vec<Value>,
    /// The older part of a deep stack.
    outer: Option<Box<Machine>>,
}

struct Frame {
    closure: Rc<Closure>,
    base: u32,
    next: u32,
    /// Where the value that it waits for goes.
    awaited: Register,
    /// The first register that it does not need meanwhile.
    window: Register,
}

struct Entry {
    frames_below: usize,
    outer_scope: Scope,
    /// A query call that has yet to allocate. Only then does it get its scope.
    unscoped_call: Option<Rc<Closure>>,
}

impl Machine {
    pub fn new(is_editor: bool, below: Depth) -> Machine {
        let (stack, frames, entries, scope, room, query_args) = Default::default();
        Machine { is_editor, stack, frames, entries, scope, below, room, query_args, outer: None }
    }

    pub fn is_idle(&self) -> bool {
        self.entries.is_empty()
    }

    fn first_free_register(&self) -> usize {
        self.frames.last().map_or(0, |frame| (frame.base + frame.window) as usize)
    }

    /// Starts a thunk's body, above whatever is running.
    pub fn enter(&mut self, body: &Suspension, span: Span) -> Result<(), Error> {
        self.check_thunk_depth(&span)?;
        if self.entries.len() == THUNKS_PER_SEGMENT {
            self.open_segment();
        }
        let (base, code) = (self.first_free_register(), &body.closure.code);
        let outer_scope = std::mem::replace(&mut self.scope, body.scope.clone());
        let unscoped_call = (code.kind == Kind::Query).then(|| body.closure.clone());
        self.entries.push(Entry { frames_below: self.frames.len(), outer_scope, unscoped_call });
        self.make_room(base, base + code.registers, &span)?;
        if code.arity != 0 || (code.is_editor && !self.is_editor) {
            return Err(calls::refusal(code, self.is_editor, span));
        }
        self.frames.push(Frame { closure: body.closure.clone(), base: base as u32, next: 0, awaited: 0, window: 0 });
        Ok(())
    }

    #[cold]
    fn open_segment(&mut self) {
        let segment = Machine::new(self.is_editor, self.depth());
        self.outer = Some(Box::new(std::mem::replace(self, segment)));
    }

    /// The innermost thunk has returned.
    fn leave(&mut self) {
        self.scope = self.entries.pop().expect("a thunk has been entered").outer_scope;
        if let Some(outer) = self.outer.take_if(|_| self.entries.is_empty()) {
            *self = *outer;
        }
    }

    /// Gives the topmost call the value that it asked for.
    #[inline]
    pub fn answer(&mut self, value: Value) {
        let frame = self.frames.last().expect("a call has made a request");
        overwrite(&mut self.stack[(frame.base + frame.awaited) as usize], value);
    }

    /// Runs until it needs its driver, and says where.
    pub fn run(&mut self, image: &Image) -> Result<(Request, Span), Error> {
        let frames_below = self.entries.last().expect("a thunk has been entered").frames_below;
        let frame = self.frames.pop().expect("an entered thunk has a frame");
        let (mut closure, mut base, mut next) = (frame.closure, frame.base as usize, frame.next as usize);
        let (request, awaited, window, span) = loop {
            let values = &mut self.stack[base..base + closure.code.registers];
            let mut registers = Registers { values, closure: &closure };
            let (exit, span) = execute(&mut registers, &mut next, &mut self.scope, image)?;
            let (call, is_tail) = match exit {
                Exit::Call(call) => (call, false),
                Exit::TailCall(call) => (call, true),
                Exit::Effect { to, window, effect } => {
                    if let Effect::Ref { .. } | Effect::Thunk { .. } = effect
                        && let Some(call) = self.entries.last_mut().and_then(|entry| entry.unscoped_call.take())
                    {
                        self.scope.enclose(Name::call(&call));
                    }
                    let args = &mut self.query_args;
                    break (
                        requests::request(effect, registers.lend(), args, &self.scope, image, span)?,
                        to,
                        window,
                        *span,
                    );
                }
                Exit::Return(result, used) => {
                    let result = registers.take(result);
                    registers.clear(0..used as usize);
                    if self.frames.len() == frames_below {
                        let span = *span;
                        self.leave();
                        return Ok((Request::Return(result), span));
                    }
                    let Frame { closure: caller, base: caller_base, next: resume, awaited, .. } =
                        self.frames.pop().expect("a callee has a caller");
                    (closure, base, next) = (caller, caller_base as usize, resume as usize);
                    overwrite(&mut self.stack[base + awaited as usize], result);
                    continue;
                }
            };
            image.steps.take_one(span)?;
            let callee = match calls::callee(call, &closure, &mut registers, self.is_editor, image) {
                Ok(callee) => callee,
                Err(callee) => match calls::unusual(callee, call, registers.lend(), self.is_editor, *span)? {
                    Some(request) => {
                        break (Request::Editor(request), call.to, closure.code.registers as Register, *span);
                    }
                    None => continue,
                },
            };
            registers.pass(&call.args, call.window);
            let (span, callee_base) = (*span, base + call.window as usize);
            if is_tail {
                registers.clear(call.args.len()..closure.code.registers);
                closure = callee;
            } else {
                let (awaited, window) = (call.to, call.window);
                let caller = std::mem::replace(&mut closure, callee);
                // `make_room` has seen to this. Knowing it, the compiler builds the frame in place.
                assert!(self.frames.len() != self.frames.capacity());
                self.frames.push(Frame { closure: caller, base: base as u32, next: next as u32, awaited, window });
            }
            (base, next) = (callee_base, 0);
            self.make_room(base, base + closure.code.registers, &span)?;
        };
        self.frames.push(Frame { closure, base: base as u32, next: next as u32, awaited, window });
        Ok((request, span))
    }
}
