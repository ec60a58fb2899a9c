//! What happens when adapton asks for a thunk's result.

use std::rc::Rc;

use fungi_frontend::Span;

use super::dcg::Outcome;
use super::{Paused, Shared, Unwinding};
use crate::error::Error;
use crate::graph::Access;
use crate::machine::{Depth, Machine, Request};
use crate::name::Name;
use crate::store::{Contents, Event, NodeId};
use crate::value::{Pointer, Value};

/// The most thunks on adapton's stack.
const MAX_NESTING: usize = 100;

/// Why a thunk has no result yet.
enum Stop {
    Paused,
    Failed,
}

impl From<Error> for Stop {
    fn from(_: Error) -> Stop {
        Stop::Failed
    }
}

impl Shared {
    pub(super) fn produce(self: &Rc<Self>, id: NodeId) -> Outcome {
        let outcome = self.begin(id).and_then(|()| {
            self.state.borrow_mut().nesting += 1;
            let outcome = self.bring_up_to_date(id);
            self.state.borrow_mut().nesting -= 1;
            outcome
        });
        let state = &mut *self.state.borrow_mut();
        match outcome {
            Ok(()) => {
                let tracked = state.node(id);
                (tracked.is_in_progress, tracked.is_displaced) = (false, false);
                Outcome::Finished(tracked.result_changed)
            }
            Err(Stop::Paused) => {
                state.unwinding.iter_mut().for_each(|unwinding| unwinding.waiting.push(id));
                Outcome::Paused
            }
            Err(Stop::Failed) => {
                state.has_failed = true;
                Outcome::Failed
            }
        }
    }

    fn begin(self: &Rc<Self>, id: NodeId) -> Result<(), Stop> {
        let mut state = self.state.borrow_mut();
        let is_resumed = state.resuming.take_if(|resumed| *resumed == id).is_some();
        // A thunk that needs its own result can only come from a clash.
        if state.has_failed || (std::mem::replace(&mut state.node(id).is_in_progress, true) && !is_resumed) {
            return Err(Stop::Failed);
        }
        let Some(&paused) = state.unwinding.as_ref().and_then(|unwinding| unwinding.waiting.last()) else {
            return Ok(());
        };
        // adapton was checking this thunk, and took a pause below for a change. The thunk waits
        // too, and has its log checked afterwards.
        state.node(id).is_displaced = true;
        drop(state);
        self.force(paused);
        Err(Stop::Paused)
    }

    fn bring_up_to_date(self: &Rc<Self>, id: NodeId) -> Result<(), Stop> {
        let (paused, is_displaced, depth) = {
            let state = &mut *self.state.borrow_mut();
            (state.paused.remove(&id), state.node(id).is_displaced, state.depth)
        };
        if let Some(Paused { machine, log, forcing }) = paused {
            for event in &log {
                self.link(*event, depth)?;
            }
            return self.run(id, machine, log, Some(forcing));
        }
        if is_displaced && self.is_log_current(id, depth)? {
            return Ok(());
        }
        self.run(id, self.start(id, depth)?, Vec::new(), None)
    }

    /// Gives adapton the edge for an access that was made before.
    fn link(self: &Rc<Self>, event: Event, depth: Depth) -> Result<(), Stop> {
        match event.access {
            Access::Write => self.publish(event.node),
            Access::Read => self.observe(event.node),
            Access::Force => return self.force_nested(event.node, depth),
        }
        Ok(())
    }

    /// Links a thunk's accesses in order, for as long as each would go as it did.
    fn is_log_current(self: &Rc<Self>, id: NodeId, depth: Depth) -> Result<bool, Stop> {
        let (log, finished) = (self.store.borrow()[id].log.clone(), self.state.borrow_mut().node(id).finished);
        for event in log {
            if event.access != Access::Force && self.state.borrow_mut().node(event.node).contents_changed > finished {
                return Ok(false);
            }
            self.link(event, depth)?;
            if event.access == Access::Force && self.state.borrow_mut().node(event.node).result_changed > finished {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn force_nested(self: &Rc<Self>, id: NodeId, depth: Depth) -> Result<(), Stop> {
        {
            let state = &mut *self.state.borrow_mut();
            if state.node(id).is_in_progress {
                return Err(Stop::Failed);
            }
            if state.nesting >= MAX_NESTING {
                state.unwinding = Some(Unwinding { target: id, depth, waiting: Vec::new() });
                state.gate.wait();
                return Err(Stop::Paused);
            }
            state.depth = depth;
        }
        match self.force(id) {
            Outcome::Finished(_) => Ok(()),
            Outcome::Paused => Err(Stop::Paused),
            Outcome::Failed => Err(Stop::Failed),
        }
    }

    fn start(&self, id: NodeId, depth: Depth) -> Result<Machine, Stop> {
        let (node, state) = (&self.store.borrow()[id], &mut *self.state.borrow_mut());
        // Without a clash, nothing that a thunk depends on changes after it has run.
        if state.node(id).finished > state.began {
            return Err(Stop::Failed);
        }
        let body = node.contents.thunk(&node.pointer, None)?;
        let mut machine = Machine::new(false, depth);
        machine.enter(body, body.closure.code.span)?;
        state.work.run.push(node.pointer.name.clone());
        Ok(machine)
    }

    /// Runs the thunk's code on from where it is, which is at a force if `forcing` says so.
    fn run(
        self: &Rc<Self>,
        id: NodeId,
        mut machine: Machine,
        mut log: Vec<Event>,
        mut forcing: Option<NodeId>,
    ) -> Result<(), Stop> {
        loop {
            if let Some(forced) = forcing.take() {
                if let Err(stop) = self.force_nested(forced, machine.depth()) {
                    machine.shrink();
                    self.state.borrow_mut().paused.insert(id, Paused { machine, log, forcing: forced });
                    return Err(stop);
                }
                log.push(Event { access: Access::Force, node: forced });
                machine.answer(self.store.borrow()[forced].result.clone().ok_or(Stop::Failed)?);
            }
            match machine.run(&self.world.image)? {
                (Request::Write(name, contents), span) => {
                    let node = self.write(id, name, contents, span)?;
                    log.push(Event { access: Access::Write, node });
                    machine.answer(self.store.borrow()[node].reference());
                }
                (Request::Get(pointer), span) => {
                    let node = self.touch(&pointer, span)?;
                    machine.answer(self.store.borrow()[node].contents.cell(&pointer, None)?.clone());
                    log.push(Event { access: Access::Read, node });
                    self.observe(node);
                }
                (Request::Force(pointer), span) => forcing = Some(self.touch(&pointer, span)?),
                (Request::Return(result), _) => {
                    self.finish(id, log, result);
                    return Ok(());
                }
                (Request::Editor(_), _) => unreachable!("the machine enters no editor code here"),
            }
        }
    }

    fn touch(&self, pointer: &Pointer, span: Span) -> Result<NodeId, Error> {
        let id = self.store.borrow_mut().resolve(pointer, &self.world, span)?;
        let state = &mut *self.state.borrow_mut();
        state.node(id).touched = state.began;
        Ok(id)
    }

    /// Clashes among the code that runs in this demand show here. Those with reused thunks show
    /// when the demand is committed.
    fn write(self: &Rc<Self>, writer: NodeId, name: Name, contents: Contents, span: Span) -> Result<NodeId, Stop> {
        let id = {
            let store = &mut *self.store.borrow_mut();
            let pointer = store.destination(writer, name);
            let id = store.node(pointer, Some(span))?;
            store[id].site = Some(span);
            id
        };
        let has_changed = self.replace(id, contents);
        {
            let (node, state) = (&self.store.borrow()[id], &mut *self.state.borrow_mut());
            let (began, tracked) = (state.began, state.node(id));
            // While adapton checks a thunk, those below may read what it will write again, unchanged.
            if tracked.written == began || (has_changed && (tracked.touched == began || tracked.is_in_progress)) {
                return Err(Stop::Failed);
            }
            tracked.written = began;
            if has_changed && matches!(node.contents, Contents::Cell(_)) {
                state.work.changed.push(node.pointer.name.clone());
            }
        }
        self.publish(id);
        Ok(id)
    }

    fn finish(&self, id: NodeId, log: Vec<Event>, result: Value) {
        let (node, state) = (&mut self.store.borrow_mut()[id], &mut *self.state.borrow_mut());
        let (mut height, mut allocates) = (1, false);
        for event in &log {
            let other = state.node(event.node);
            if event.access == Access::Force {
                height = height.max(other.height + 1);
            }
            allocates |= event.access == Access::Write || (event.access == Access::Force && other.allocates);
        }
        let (now, tracked) = (state.tick(), state.node(id));
        if node.result.as_ref() != Some(&result) || tracked.allocates != allocates {
            (node.result, tracked.result_changed) = (Some(result), now);
        }
        // The thunks above need not run again, so their heights may miss this one's growth.
        let growth = if tracked.height == 0 { 0 } else { height.saturating_sub(tracked.height) };
        (tracked.finished, tracked.height, tracked.allocates) = (now, height, allocates);
        state.tallest = state.tallest.max(height as usize);
        state.growth += growth as usize;
        state.reruns.push((id, std::mem::replace(&mut node.log, log.into())));
    }
}
