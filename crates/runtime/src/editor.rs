//! Runs editor code.

use fungi_frontend::Span;
use indexmap::IndexMap;

use crate::code::Kind;
use crate::console::Console;
use crate::cycle;
use crate::error::{Error, Fault};
use crate::machine::{Depth, EditorRequest, Machine, Request};
use crate::session::Session;
use crate::store::{Contents, Suspension};
use crate::value::{Pointer, Value};

/// The editor's thunks that are in progress.
#[derive(Default)]
struct Running {
    depth: usize,
    /// The `lazy` ones, each with its depth.
    lazy: IndexMap<Pointer, usize>,
}

impl Running {
    fn enter(&mut self, body: &Suspension, thunk: Option<&Pointer>, span: Span) -> Result<(), Error> {
        self.depth += 1;
        let Some(thunk) = thunk.filter(|_| body.closure.code.kind == Kind::Lazy) else { return Ok(()) };
        match self.lazy.insert_full(thunk.clone(), self.depth) {
            (_, None) => Ok(()),
            (first, _) => Err(cycle::error(&Vec::from_iter(self.lazy.keys().skip(first).map(|lazy| &lazy.name)), span)),
        }
    }

    /// Gives the thunk that has returned, if it is `lazy`.
    fn leave(&mut self) -> Option<Pointer> {
        self.depth -= 1;
        self.lazy.last().filter(|(_, depth)| **depth > self.depth)?;
        self.lazy.pop().map(|(thunk, _)| thunk)
    }
}

impl Session {
    /// Calls a function, the editor's or a checked one.
    pub fn call(&mut self, callee: &Value, args: Vec<Value>, console: &mut dyn Console) -> Result<Value, Error> {
        self.world.image.steps.refill();
        let Value::Function(callee) = callee else { return Err(Fault::stuck(None, "a function")) };
        let call = self.suspended_call(callee.clone(), args, None)?;
        if callee.code.is_editor { self.run_editor(&call, None, console) } else { self.call_checked(call, None) }
    }

    /// Forces any thunk.
    pub fn force(&mut self, pointer: &Pointer, console: &mut dyn Console) -> Result<Value, Error> {
        self.world.image.steps.refill();
        if let Some(result) = self.remembered.get(pointer) {
            return Ok(result.clone());
        }
        match self.editor_thunk(pointer) {
            Some(body) => self.run_editor(&body, Some(pointer), console),
            None => self.force_and_report(pointer, None, console),
        }
    }

    fn force_and_report(
        &mut self,
        pointer: &Pointer,
        span: Option<Span>,
        console: &mut dyn Console,
    ) -> Result<Value, Error> {
        let result = self.force_checked(pointer, span);
        self.take_demands().into_iter().for_each(|demand| console.demanded(self, demand));
        result
    }

    /// Runs a call, or the body of `thunk`.
    fn run_editor(
        &mut self,
        body: &Suspension,
        thunk: Option<&Pointer>,
        console: &mut dyn Console,
    ) -> Result<Value, Error> {
        let (mut machine, mut running) = (Machine::new(true, Depth::default()), Running::default());
        running.enter(body, thunk, body.closure.code.span)?;
        machine.enter(body, body.closure.code.span)?;
        loop {
            let (request, span) = machine.run(&self.world.image)?;
            let answer = match request {
                Request::Return(value) => {
                    self.remembered.extend(running.leave().map(|lazy| (lazy, value.clone())));
                    if machine.is_idle() {
                        return Ok(value);
                    }
                    value
                }
                Request::Write(name, Contents::Cell(value)) => Value::Cell(self.cell(name, value, Some(span))?),
                Request::Write(name, thunk) => Value::Thunk(self.allocate(name, thunk, Some(span))?),
                Request::Get(pointer) => self.get(&pointer, Some(span))?,
                Request::Force(pointer) if self.remembered.contains_key(&pointer) => self.remembered[&pointer].clone(),
                Request::Query(_) => unreachable!("editor code calls a query as it does other checked code"),
                Request::Force(pointer) => match self.editor_thunk(&pointer) {
                    Some(body) => {
                        running.enter(&body, Some(&pointer), span)?;
                        machine.enter(&body, span)?;
                        continue;
                    }
                    None => self.force_and_report(&pointer, Some(span), console)?,
                },
                Request::Editor(request) => self.serve(request, span, console)?,
            };
            machine.answer(answer);
        }
    }

    fn serve(&mut self, request: EditorRequest, span: Span, console: &mut dyn Console) -> Result<Value, Error> {
        match request {
            EditorRequest::Set(pointer, value) => self.set(&pointer, value, Some(span)).map(|()| Value::Unit),
            EditorRequest::Outside(op, args) => self.outside(op, &args, span, console),
            EditorRequest::Archivist(name, function, args) => {
                self.archivist(name, function, args, Some(span)).map(Value::Thunk)
            }
            EditorRequest::Call(callee, args) => {
                self.call_checked(self.suspended_call(callee, args, Some(span))?, Some(span))
            }
        }
    }
}
