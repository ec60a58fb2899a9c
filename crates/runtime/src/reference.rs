//! The reference engine: every force runs its thunk, unless that is `lazy` or a query call, and the first clash ends the run.
//!
//! It is the oracle for everything else, so it stays plain.

use fungi_frontend::{Code, Span};

use crate::cycle;
use crate::error::{Error, Fault};
use crate::graph::{Access, Work};
use crate::machine::{Depth, Machine, Request};
use crate::store::{Contents, Event, LastRun, MAX_LOG, NodeId, Store};
use crate::value::Value;
use crate::world::World;

/// What a second force of a thunk that allocates nothing does.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Run,
    /// For a run in an incremental engine's place, where running each would take exponential time.
    Share,
}

struct Run<'a> {
    store: &'a mut Store,
    machine: Machine,
    /// The thunks that are running, innermost last, with what each has done.
    running: Vec<(NodeId, Vec<Event>)>,
    work: &'a mut Work,
}

/// Runs the thunk `id`, which adds to the run that `store` holds.
pub fn force(
    world: &World,
    store: &mut Store,
    id: NodeId,
    span: Span,
    repeats: Repeats,
    work: &mut Work,
) -> Result<Value, Error> {
    let mut run = Run { store, machine: Machine::new(false, Depth::default()), running: Vec::new(), work };
    run.enter(id, span)?;
    loop {
        let (request, span) = run.machine.run(&world.image)?;
        match request {
            Request::Write(name, contents) => {
                let pointer = run.store.destination(run.current(), name);
                let id = run.store.write(pointer, contents, Some(span))?;
                if matches!(run.store[id].contents, Contents::Cell(_)) {
                    run.work.changed.push(run.store[id].pointer.name.clone());
                }
                run.record(Access::Write, id, span)?;
                run.machine.answer(run.store[id].reference());
            }
            Request::Get(pointer) => {
                let id = run.store.resolve(&pointer, world, span)?;
                run.record(Access::Read, id, span)?;
                run.machine.answer(run.store[id].contents.cell(&pointer, Some(span))?.clone());
            }
            Request::Force(pointer) => {
                let mut id = run.store.resolve(&pointer, world, span)?;
                if let Some(guest) = run.store.guest(run.current(), id, span)? {
                    run.record(Access::Read, std::mem::replace(&mut id, guest), span)?;
                }
                run.force(id, span, repeats)?;
            }
            Request::Query(query) => {
                let id = run.store.call(world.image.query(query), &mut run.machine.query_args, span)?;
                run.force(id, span, repeats)?;
            }
            Request::Return(value) => {
                run.leave(&value);
                if run.machine.is_idle() {
                    return Ok(value);
                }
                run.machine.answer(value);
            }
            Request::Editor(_) => unreachable!("the machine enters no editor code here"),
        }
    }
}

impl Run<'_> {
    fn current(&self) -> NodeId {
        self.running.last().expect("a thunk is running").0
    }

    fn record(&mut self, access: Access, node: NodeId, span: Span) -> Result<(), Error> {
        let (_, log) = self.running.last_mut().expect("a thunk is running");
        if log.len() >= MAX_LOG {
            return Err(Fault::at(
                Code::Limit,
                span,
                format!("one thunk reads, writes and forces more than {MAX_LOG} times"),
            )
            .help("in a long loop, read a cell once and pass its value on"));
        }
        log.push(Event { access, node });
        Ok(())
    }

    fn force(&mut self, id: NodeId, span: Span, repeats: Repeats) -> Result<(), Error> {
        self.record(Access::Force, id, span)?;
        let node = &self.store[id];
        match node.result().filter(|_| node.is_shared() || (repeats == Repeats::Share && !node.allocates)) {
            Some(result) => self.machine.answer(result.clone()),
            None => self.enter(id, span)?,
        }
        Ok(())
    }

    fn enter(&mut self, id: NodeId, span: Span) -> Result<(), Error> {
        if std::mem::replace(&mut self.store[id].is_running, true) {
            return Err(self.cycle(id, span));
        }
        let node = &mut self.store[id];
        self.machine.enter(node.contents.thunk(&node.pointer, Some(span))?, span)?;
        if node.forces == 0 {
            self.work.run.push(node.pointer.name.clone());
        }
        node.forces = node.forces.saturating_add(1);
        self.running.push((id, Vec::new()));
        Ok(())
    }

    fn leave(&mut self, result: &Value) {
        let (id, log) = self.running.pop().expect("a thunk is running");
        let allocates = self.store.allocates(id, &log);
        let node = &mut self.store[id];
        node.last_run = Some(Box::new(LastRun { log: log.into(), result: result.clone() }));
        (node.allocates, node.is_running) = (allocates, false);
    }

    /// The error for forcing `id` while it runs.
    fn cycle(&self, id: NodeId, span: Span) -> Error {
        let on_cycle = self.running.iter().map(|(id, _)| *id).skip_while(|running| *running != id);
        cycle::error(&Vec::from_iter(on_cycle.map(|id| &self.store[id].pointer.name)), span)
    }
}
