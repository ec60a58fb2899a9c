//! The reference engine: every force runs its thunk, and the first clash ends the run.
//!
//! It is the oracle for everything else, so it stays plain.

use fungi_frontend::Span;

use crate::error::Error;
use crate::graph::{Access, Work};
use crate::machine::{Depth, Machine, Request};
use crate::store::{Contents, Event, NodeId, Store, World};
use crate::value::Value;

struct Run<'a> {
    store: &'a mut Store,
    machine: Machine,
    /// The thunks that are running, innermost last, with what each has done.
    running: Vec<(NodeId, Vec<Event>)>,
    work: &'a mut Work,
}

/// Runs the thunk `id`, which adds to the run that `store` holds.
pub fn force(world: &World, store: &mut Store, id: NodeId, span: Span, work: &mut Work) -> Result<Value, Error> {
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
                run.record(Access::Write, id);
                run.machine.answer(run.store[id].reference());
            }
            Request::Get(pointer) => {
                let id = run.store.resolve(&pointer, world, span)?;
                run.record(Access::Read, id);
                run.machine.answer(run.store[id].contents.cell(&pointer, Some(span))?.clone());
            }
            Request::Force(pointer) => {
                let id = run.store.resolve(&pointer, world, span)?;
                run.record(Access::Force, id);
                run.enter(id, span)?;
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

    fn record(&mut self, access: Access, node: NodeId) {
        self.running.last_mut().expect("a thunk is running").1.push(Event { access, node });
    }

    fn enter(&mut self, id: NodeId, span: Span) -> Result<(), Error> {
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
        (self.store[id].log, self.store[id].result) = (log.into(), Some(result.clone()));
    }
}
