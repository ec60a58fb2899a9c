//! What the two incremental engines share: the steps of a running thunk, and a count of how often
//! the current run writes, reads and forces each node, reused thunks included.
//!
//! Only the logs that enter or leave the run are visited, so a clash between a thunk that ran
//! again and one that was reused is found in time proportional to the change.
//!
//! Neither engine explains an error. At any sign of one it gives up, and the root runs the
//! reference engine, so that all report the same first error.

use fungi_frontend::Span;

use crate::arena::Arena;
use crate::error::Error;
use crate::graph::{Access, Work};
use crate::machine::Machine;
use crate::name::Name;
use crate::store::{Contents, Deed, Event, LastRun, Marks, NodeId, ROOT, Store};
use crate::value::{Findings, Value};
use crate::world::World;

/// The run has an error, or may have one.
pub struct GaveUp;

impl From<Error> for GaveUp {
    fn from(_: Error) -> GaveUp {
        GaveUp
    }
}

/// An incremental engine for one root. It starts on a store that holds just the root's call, and
/// is not used again after it gives up.
pub trait Propagator {
    /// Brings the root, or a thunk that its run allocated, up to date. `edits` has every mirror that may be outdated.
    fn demand(&mut self, id: NodeId, edits: &[NodeId], work: &mut Work) -> Result<(), GaveUp>;

    /// Whether it holds so much garbage that the root had better start afresh.
    fn is_worn_out(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub struct Ledger {
    /// The work of the demand in progress.
    pub work: Work,
    /// The thunks of the run so far that ran again in this demand, each with its log from before if that differs.
    pub reruns: Arena<(NodeId, Option<Box<[Event]>>)>,
    /// What this demand's comparisons of old and new values have found.
    findings: Findings,
    /// The thunks in the root's result that the editor has forced since it last forced the root.
    demanded: Vec<NodeId>,
    /// How many thunks the run forces.
    pub live_thunks: usize,
}

/// The nodes that a demand has left unforced, or without any use. One may be listed twice.
pub struct Dropped {
    /// A thunk that ran again no longer needs these.
    pub by_run: Vec<NodeId>,
    /// Only thunks that the editor forced needed these, and it may well force those again.
    pub by_editor: Vec<NodeId>,
}

fn force(node: NodeId) -> Event {
    Event { access: Access::Force, node }
}

impl Ledger {
    /// Says whether the contents differ from before.
    fn replace(&mut self, store: &mut Store, id: NodeId, contents: Contents) -> bool {
        let is_same = match (&store[id].contents, &contents) {
            (Contents::Cell(old), Contents::Cell(new)) => self.findings.same_values(old, new),
            (Contents::Thunk(old), Contents::Thunk(new)) => {
                old.scope == new.scope && self.findings.same_closures(&old.closure, &new.closure)
            }
            (old, new) => matches!((old, new), (Contents::Nothing, Contents::Nothing)),
        };
        if is_same {
            return false;
        }
        store[id].contents = contents;
        store.notify_watchers(id);
        true
    }

    /// Copies an edit into the node that mirrors it, and says whether that changed it.
    pub fn refresh(&mut self, store: &mut Store, world: &World, id: NodeId) -> bool {
        let contents = world.contents(&store[id].pointer);
        let has_changed = self.replace(store, id, contents);
        if has_changed {
            self.work.edited.push(store[id].pointer.name.clone());
        }
        has_changed
    }

    /// Starts a thunk's code on `machine`.
    pub fn start(&mut self, store: &mut Store, id: NodeId, machine: &mut Machine) -> Result<(), GaveUp> {
        let node = &mut store[id];
        // Without a clash, nothing that a thunk depends on changes after it has run.
        if !node.in_this_demand.insert(Deed::Started) {
            return Err(GaveUp);
        }
        let body = node.contents.thunk(&node.pointer, None)?;
        machine.enter(body, body.closure.code.span)?;
        node.is_running = true;
        self.work.run.push(node.pointer.name.clone());
        Ok(())
    }

    /// Allocates for the running thunk `writer`, at `position` in its log, and says whether the contents differ from before.
    pub fn write(
        &mut self,
        store: &mut Store,
        writer: NodeId,
        position: usize,
        name: Name,
        contents: Contents,
        span: Span,
    ) -> Result<(NodeId, bool), GaveUp> {
        let id = store.target(writer, position, name, span)?;
        store.set_site(id, Some(span));
        let has_changed = self.replace(store, id, contents);
        let node = &mut store[id];
        if !node.in_this_demand.insert(Deed::Written) || node.is_running {
            return Err(GaveUp);
        }
        if has_changed && matches!(node.contents, Contents::Cell(_)) {
            self.work.changed.push(node.pointer.name.clone());
        }
        Ok((id, has_changed))
    }

    /// The result of a thunk that is up to date, for running code that forces it.
    pub fn forced(&mut self, store: &mut Store, id: NodeId) -> Result<Value, GaveUp> {
        let node = &mut store[id];
        if !node.in_this_demand.insert(Deed::Forced) && node.allocates {
            return Err(GaveUp);
        }
        node.result().cloned().ok_or(GaveUp)
    }

    /// Records a thunk's run, and says whether those that force it must run again too.
    pub fn finish(&mut self, store: &mut Store, id: NodeId, log: &[Event], result: Value) -> bool {
        let allocates = store.allocates(id, log);
        let node = &mut store[id];
        let allocated = std::mem::replace(&mut node.allocates, allocates);
        node.is_running = false;
        let is_in_run = node.forces > 0;
        let Some(run) = &mut node.last_run else {
            node.last_run = Some(Box::new(LastRun { log: log.into(), result }));
            if is_in_run {
                self.reruns.push((id, Some(Box::default())));
            }
            return true;
        };
        let has_changed = allocated != allocates || !self.findings.same_values(&run.result, &result);
        if has_changed {
            run.result = result;
        }
        let old_log = (*run.log != *log).then(|| std::mem::replace(&mut run.log, log.into()));
        if is_in_run {
            self.reruns.push((id, old_log));
        }
        has_changed
    }

    /// Accounts for a demand of `id` that has finished, and finds the errors that involve reused thunks.
    pub fn commit(&mut self, store: &mut Store, id: NodeId) -> Result<Dropped, GaveUp> {
        self.findings = Findings::default();
        let live_before = if id == ROOT { 0 } else { self.live_thunks };
        let (mut entering, mut leaving, mut suspects) = (Vec::new(), Vec::new(), Vec::new());
        if id != ROOT || store[ROOT].forces == 0 {
            entering.push(force(id));
        }
        for (rerun, old_log) in std::mem::take(&mut self.reruns) {
            store[rerun].in_this_demand = Marks::default();
            for position in 0..store[rerun].log().len() {
                let target = store[rerun].log()[position].node;
                store[target].in_this_demand = Marks::default();
            }
            suspects.push(rerun);
            let Some(old_log) = old_log else { continue };
            // The accesses that the two logs begin with change no count.
            let log = store[rerun].log();
            let same = log.iter().zip(&old_log).take_while(|(new, old)| new == old).count();
            entering.extend_from_slice(&log[same..]);
            leaving.extend_from_slice(&old_log[same..]);
        }
        // Entering first keeps a part that only moved from being visited at all.
        self.enter(store, entering, &mut suspects);
        let by_run = self.leave(store, leaving, &mut suspects);
        let by_editor = if id == ROOT {
            let released = self.demanded.drain(..).map(force).collect();
            self.leave(store, released, &mut suspects)
        } else {
            self.demanded.push(id);
            Vec::new()
        };
        self.work.reused += self.live_thunks.saturating_sub(live_before + self.work.run.len());
        if suspects.into_iter().any(|id| is_faulty(store, id)) {
            Err(GaveUp)
        } else {
            Ok(Dropped { by_run, by_editor })
        }
    }

    fn enter(&mut self, store: &mut Store, mut events: Vec<Event>, suspects: &mut Vec<NodeId>) {
        let space = store.space;
        while let Some(Event { access, node: id }) = events.pop() {
            let node = &mut store[id];
            // This reaches each thunk that ran and is new to the run, and all that it touched.
            node.in_this_demand = Marks::default();
            let count = node.count_of(access);
            *count += 1;
            let is_first = *count == 1;
            if access == Access::Force && is_first {
                self.live_thunks += 1;
                // In order, so that a node's write is counted before its uses.
                events.extend(node.log().iter().rev());
            }
            let is_unwritten = node.writes == 0 && !node.is_keyed && node.pointer.space == space;
            let is_repeated = !is_first && (access == Access::Write || (access == Access::Force && node.allocates));
            if is_repeated || is_unwritten {
                suspects.push(id);
            }
        }
    }

    /// Gives the nodes that end up unforced or unused.
    fn leave(&mut self, store: &mut Store, mut events: Vec<Event>, suspects: &mut Vec<NodeId>) -> Vec<NodeId> {
        let mut dropped = Vec::new();
        while let Some(Event { access, node: id }) = events.pop() {
            let node = &mut store[id];
            let count = node.count_of(access);
            *count -= 1;
            if *count > 0 {
                continue;
            }
            if access == Access::Force || !node.is_live() {
                dropped.push(id);
            }
            match access {
                Access::Force => {
                    self.live_thunks -= 1;
                    events.extend_from_slice(node.log());
                }
                Access::Write => {
                    suspects.push(id);
                    store.notify_watchers(id);
                }
                Access::Read => {}
            }
        }
        dropped
    }
}

/// Whether the run allocates the node twice, allocates twice by forcing it, or uses it without allocating it.
fn is_faulty(store: &Store, id: NodeId) -> bool {
    let node = &store[id];
    node.writes > 1
        || (node.forces > 1 && node.allocates)
        || (node.writes == 0 && node.is_live() && !node.is_keyed && !store.is_mirror(id))
}
