//! The default engine: a dependency graph that edits dirty and demands clean.
//!
//! An edit marks the edges above it, and stops at those that are marked already. A demand follows
//! only marked edges, and runs a thunk again only if something that it used has really changed.
//! What the run no longer needs is freed when the demand ends.

mod dependencies;
mod propagation;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::graph::Work;
use crate::ledger::{Dropped, GaveUp, Ledger, Propagator};
use crate::store::{NodeId, Store};
use crate::world::World;
use dependencies::{Dependencies, Status};
use propagation::Propagation;

pub struct Incremental {
    world: Rc<World>,
    store: Rc<RefCell<Store>>,
    ledger: Ledger,
    dependencies: Dependencies,
    /// What the editor last forced in the root's result, a stream for one. It left the run when
    /// the root was forced again, and is kept since the editor is likely to come back to it.
    dormant: FxHashSet<NodeId>,
}

impl Propagator for Incremental {
    fn demand(&mut self, id: NodeId, edits: &[NodeId], work: &mut Work) -> Result<(), GaveUp> {
        let store = self.store.clone();
        let outcome = self.propagate(&mut store.borrow_mut(), id, edits);
        *work = std::mem::take(&mut self.ledger.work);
        outcome
    }
}

impl Incremental {
    pub fn new(world: Rc<World>, store: Rc<RefCell<Store>>) -> Incremental {
        let (ledger, dependencies, dormant) = Default::default();
        Incremental { world, store, ledger, dependencies, dormant }
    }

    fn propagate(&mut self, store: &mut Store, id: NodeId, edits: &[NodeId]) -> Result<(), GaveUp> {
        for &mirror in edits {
            if self.ledger.refresh(store, &self.world, mirror) {
                self.dependencies.contents_changed(mirror, &store[mirror].contents);
            }
        }
        Propagation::new(&self.world, store, &mut self.ledger, &mut self.dependencies).bring_up_to_date(id)?;
        let dropped = self.ledger.commit(store, id)?;
        self.sweep(store, dropped);
        Ok(())
    }

    /// Forgets the thunks that are neither forced nor dormant, and frees the nodes that no log mentions.
    fn sweep(&mut self, store: &mut Store, Dropped { by_run: mut dead, by_editor }: Dropped) {
        if !by_editor.is_empty() {
            let older = std::mem::replace(&mut self.dormant, by_editor.into_iter().collect());
            dead.extend(older.difference(&self.dormant));
        }
        for id in dead {
            if store[id].forces == 0 {
                self.forget(store, id);
            }
        }
        while let Some(id) = self.dependencies.orphans.pop() {
            if !self.dependencies.is_used(id) && !store[id].is_live() {
                self.forget(store, id);
                store.free(id);
            }
        }
    }

    /// Drops a thunk's log and result, so that it runs if it is forced again.
    fn forget(&mut self, store: &mut Store, id: NodeId) {
        if store[id].last_run.take().is_some() {
            self.dependencies.detach(id);
            *self.dependencies.status(id) = Status::MustRun;
            self.dependencies.result_dropped(id);
        }
    }
}
