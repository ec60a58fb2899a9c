//! The reference engine: every force runs its thunk, and the first clash ends the run.
//!
//! It is the oracle for everything else, so it stays plain.

use fungi_frontend::{Code, Span};

use crate::error::{Error, Fault};
use crate::graph::{Access, Work};
use crate::machine::{Depth, Machine, Request};
use crate::store::{Contents, Event, LastRun, MAX_LOG, NodeId, Store};
use crate::value::Value;
use crate::world::World;

/// A `cycle` error names this many of the thunks on it.
const MAX_NAMED: usize = 8;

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
                let id = run.store.resolve(&pointer, world, span)?;
                run.record(Access::Force, id, span)?;
                let node = &run.store[id];
                match node.result().filter(|_| repeats == Repeats::Share && !node.allocates) {
                    Some(result) => run.machine.answer(result.clone()),
                    None => run.enter(id, span)?,
                }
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
        let allocates = self.store.allocates(&log);
        let node = &mut self.store[id];
        node.last_run = Some(Box::new(LastRun { log: log.into(), result: result.clone() }));
        (node.allocates, node.is_running) = (allocates, false);
    }

    /// The error for forcing `id` while it runs.
    fn cycle(&self, id: NodeId, span: Span) -> Error {
        let name = |id: NodeId| self.store[id].pointer.name.abridged();
        let on_cycle = || self.running.iter().map(|(id, _)| *id).skip_while(|running| *running != id);
        let mut path: Vec<String> = on_cycle().take(MAX_NAMED).map(name).collect();
        let unnamed = on_cycle().count() - path.len();
        path.extend((unnamed > 0).then(|| format!("{unnamed} more")));
        path.push(name(id));
        let message = format!("the thunk {} needs its own result: {}", name(id), path.join(" -> "));
        Fault::at(Code::Cycle, None, message)
            .label(span, "forced here, while it runs")
            .help("edit an input so that one of these no longer forces the next")
    }
}
