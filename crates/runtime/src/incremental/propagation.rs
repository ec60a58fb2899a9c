//! Brings one thunk up to date, on a stack of its own.
//!
//! A dirty thunk's edges are checked in the order of its log, up to the first that has changed. So
//! whatever is checked or run is what a run from scratch would force at that point, and a thunk
//! that is met while it is on the stack is on a true cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dependencies::{Dependencies, EdgeId, Mark, Status};
use crate::graph::Access;
use crate::ledger::{GaveUp, Ledger};
use crate::machine::{Depth, Machine, Request};
use crate::store::{Event, MAX_LOG, NodeId, Store};
use crate::world::World;

pub struct Propagation<'a> {
    world: &'a World,
    store: &'a mut Store,
    ledger: &'a mut Ledger,
    dependencies: &'a mut Dependencies,
    /// Runs all the thunks, each above the one that waits for it.
    machine: Machine,
    /// The thunks that are being cleaned or run, innermost last. Each is also in one of the next two.
    stack: Vec<NodeId>,
    cleanings: Vec<Cleaning>,
    /// Where each running thunk's part of `events` starts.
    log_starts: Vec<usize>,
    events: Vec<Event>,
}

#[derive(Default)]
struct Cleaning {
    /// The accesses before this position in the log go as they did.
    checked: u32,
    /// The dirty edges by position. Only these are visited, however long the log is.
    pending: BinaryHeap<Reverse<(u32, EdgeId)>>,
}

impl<'a> Propagation<'a> {
    pub fn new(
        world: &'a World,
        store: &'a mut Store,
        ledger: &'a mut Ledger,
        dependencies: &'a mut Dependencies,
    ) -> Self {
        let (stack, cleanings, log_starts, events) = Default::default();
        let machine = Machine::new(false, Depth::default());
        Propagation { world, store, ledger, dependencies, machine, stack, cleanings, log_starts, events }
    }

    pub fn bring_up_to_date(mut self, id: NodeId) -> Result<(), GaveUp> {
        self.visit(id)?;
        while let Some(&thunk) = self.stack.last() {
            match *self.dependencies.status(thunk) {
                Status::Cleaning => self.clean(thunk)?,
                _ => self.run(thunk)?,
            }
            if self.dependencies.has_conflict {
                return Err(GaveUp);
            }
        }
        Ok(())
    }

    /// Puts a thunk on the stack, unless it is clean. Says whether it did.
    fn visit(&mut self, thunk: NodeId) -> Result<bool, GaveUp> {
        match *self.dependencies.status(thunk) {
            Status::Clean => return Ok(false),
            Status::Cleaning | Status::Running => return Err(GaveUp),
            Status::MustRun => self.start(thunk)?,
            Status::Dirty => {
                *self.dependencies.status(thunk) = Status::Cleaning;
                self.cleanings.push(Cleaning::default());
            }
        }
        self.stack.push(thunk);
        Ok(true)
    }

    /// Checks the innermost thunk's dirty edges, until it is clean, must run, or waits for another thunk.
    fn clean(&mut self, thunk: NodeId) -> Result<(), GaveUp> {
        let Cleaning { checked, pending } = self.cleanings.last_mut().expect("a thunk is being cleaned");
        // What ran for one edge may have dirtied later ones.
        while let Some(id) = self.dependencies.take_dirty_edge(thunk) {
            pending.push(Reverse((self.dependencies.edge(id).position, id)));
        }
        while let Some(&Reverse((position, id))) = pending.peek() {
            if position < std::mem::replace(checked, position) {
                return Err(GaveUp);
            }
            let target = self.dependencies.edge(id).target;
            if self.dependencies.has_changed(id) {
                self.cleanings.pop();
                return self.start(thunk);
            }
            if *self.dependencies.status(target) != Status::Clean {
                return self.visit(target).map(drop);
            }
            self.dependencies.edge(id).mark = Mark::Clean;
            pending.pop();
        }
        self.cleanings.pop();
        self.leave(thunk)
    }

    fn start(&mut self, thunk: NodeId) -> Result<(), GaveUp> {
        self.dependencies.detach(thunk);
        *self.dependencies.status(thunk) = Status::Running;
        self.log_starts.push(self.events.len());
        self.ledger.start(self.store, thunk, &mut self.machine)
    }

    /// Runs the innermost thunk's code, until it returns or waits for another thunk.
    fn run(&mut self, thunk: NodeId) -> Result<(), GaveUp> {
        while !self.dependencies.has_conflict {
            match self.machine.run(&self.world.image)? {
                (Request::Write(name, contents), span) => {
                    let position = self.position();
                    let (id, has_changed) = self.ledger.write(self.store, thunk, position, name, contents, span)?;
                    if has_changed {
                        self.dependencies.contents_changed(id, &self.store[id].contents);
                    }
                    self.record(thunk, Access::Write, id)?;
                    self.machine.answer(self.store[id].reference());
                }
                (Request::Get(pointer), span) => {
                    let id = self.store.resolve(&pointer, self.world, span)?;
                    self.record(thunk, Access::Read, id)?;
                    self.machine.answer(self.store[id].contents.cell(&pointer, None)?.clone());
                }
                (Request::Force(pointer), span) => {
                    let mut id = self.store.resolve(&pointer, self.world, span)?;
                    if let Some(guest) = self.store.guest(thunk, id, span)? {
                        self.record(thunk, Access::Read, std::mem::replace(&mut id, guest))?;
                    }
                    if self.visit(id)? {
                        break;
                    }
                    self.answer_force(thunk, id)?;
                }
                (Request::Query(query), span) => {
                    let (position, code) = (self.position(), self.world.image.query(query));
                    let args = &mut self.machine.query_args;
                    let id = match self.store.call_as_before(thunk, position, code, args) {
                        Some(id) => id,
                        None => self.store.call(code, args, span)?,
                    };
                    if self.visit(id)? {
                        break;
                    }
                    self.answer_force(thunk, id)?;
                }
                (Request::Return(result), _) => {
                    let start = self.log_starts.pop().expect("a thunk is running");
                    if self.ledger.finish(self.store, thunk, &self.events[start..], result) {
                        self.dependencies.result_changed(thunk);
                    }
                    self.events.truncate(start);
                    return self.leave(thunk);
                }
                (Request::Editor(_), _) => unreachable!("the machine enters no editor code here"),
            }
        }
        Ok(())
    }

    /// The innermost thunk is up to date, so the one that waits for it can go on.
    fn leave(&mut self, thunk: NodeId) -> Result<(), GaveUp> {
        self.dependencies.mark_clean(thunk);
        self.stack.pop();
        match self.stack.last() {
            Some(&waiting) if *self.dependencies.status(waiting) == Status::Running => {
                self.answer_force(waiting, thunk)
            }
            _ => Ok(()),
        }
    }

    fn answer_force(&mut self, forcer: NodeId, thunk: NodeId) -> Result<(), GaveUp> {
        self.machine.answer(self.ledger.forced(self.store, thunk)?);
        self.record(forcer, Access::Force, thunk)
    }

    /// Of the next access, in the log of the innermost running thunk.
    fn position(&self) -> usize {
        self.events.len() - self.log_starts.last().expect("a thunk is running")
    }

    fn record(&mut self, thunk: NodeId, access: Access, node: NodeId) -> Result<(), GaveUp> {
        let position = self.position();
        if position >= MAX_LOG {
            return Err(GaveUp);
        }
        self.dependencies.add(thunk, position as u32, Event { access, node });
        self.events.push(Event { access, node });
        Ok(())
    }
}
