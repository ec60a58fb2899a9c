//! One call of checked code from the editor, and the space that it allocates in.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use fungi_frontend::Span;
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::graph::{Graph, Work};
use crate::incremental::{GaveUp, Incremental};
use crate::name::Name;
use crate::reference;
use crate::store::{NodeId, ROOT, SpaceId, Store, Suspension, World, stale};
use crate::value::{Pointer, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Incremental,
    Reference,
}

pub struct Root {
    pub name: Name,
    pub call: Suspension,
    /// The session's clock when it was last brought up to date, unless it has no result.
    pub current_at: Option<u64>,
    /// The thunks in its result that the editor has forced since it last forced the root.
    pub demanded: Vec<Pointer>,
    engine: Engine,
    world: Rc<World>,
    store: Rc<RefCell<Store>>,
    /// Present when the incremental engine made what the store holds.
    incremental: Option<Incremental>,
    /// What may have changed in other spaces since the last demand: cells, and whole spaces.
    edits: FxHashSet<Pointer>,
    rerun_spaces: FxHashSet<SpaceId>,
}

impl Root {
    pub fn new(world: &Rc<World>, name: Name, call: Suspension, engine: Engine) -> Root {
        let (store, (edits, rerun_spaces)) = (world.add_store(), Default::default());
        store.borrow_mut().restart(name.clone(), call.clone());
        let (current_at, demanded, incremental) = (None, Vec::new(), None);
        Root { name, call, current_at, demanded, engine, world: world.clone(), store, incremental, edits, rerun_spaces }
    }

    pub fn space(&self) -> SpaceId {
        self.store.borrow().space
    }

    pub fn function_name(&self) -> Arc<str> {
        self.call.closure.captures[0].to_string().into()
    }

    pub fn has_result(&self) -> bool {
        self.store.borrow()[ROOT].result.is_some()
    }

    pub fn allocates(&self) -> bool {
        self.store.borrow().nodes[1..].iter().any(|node| node.writes > 0)
    }

    pub fn note_edit(&mut self, pointer: &Pointer) {
        if self.incremental.is_some() && self.store.borrow().find(pointer).is_some() {
            self.edits.insert(pointer.clone());
        }
    }

    pub fn note_run_of(&mut self, space: SpaceId) {
        if self.incremental.is_some() && self.store.borrow().mirrors_from(space) {
            self.rerun_spaces.insert(space);
        }
    }

    fn restart(&mut self) {
        self.incremental = None;
        self.store.borrow_mut().restart(self.name.clone(), self.call.clone());
    }

    fn take_edits(&mut self) -> Vec<Pointer> {
        let mut edits = Vec::from_iter(std::mem::take(&mut self.edits));
        let spaces = std::mem::take(&mut self.rerun_spaces);
        if !spaces.is_empty() {
            let store = self.store.borrow();
            edits.extend(
                store.nodes.iter().map(|node| &node.pointer).filter(|pointer| spaces.contains(&pointer.space)).cloned(),
            );
        }
        edits
    }

    /// Brings the call's result up to date.
    pub fn demand(&mut self, work: &mut Work) -> Result<Value, Error> {
        self.demanded.clear();
        let edits = self.take_edits();
        if self.engine == Engine::Reference {
            return self.run_from_scratch(None, work);
        }
        if self.incremental.is_none() {
            self.restart();
        }
        let incremental =
            self.incremental.get_or_insert_with(|| Incremental::new(self.world.clone(), self.store.clone()));
        let outcome = incremental.demand_root(&edits, work);
        self.result_or_fall_back(outcome, ROOT, None, work)
    }

    /// The result of a thunk that the latest run allocated. It runs at most once for the editor.
    pub fn demand_thunk(&mut self, pointer: &Pointer, span: Option<Span>, work: &mut Work) -> Result<Value, Error> {
        let id = self.store.borrow().written(pointer).ok_or_else(|| stale(pointer, span))?;
        {
            let node = &self.store.borrow()[id];
            node.contents.thunk(pointer, span)?;
            if let Some(result) = node.result.clone().filter(|_| node.forces > 0) {
                work.reused += 1;
                return Ok(result);
            }
        }
        self.demanded.push(pointer.clone());
        match self.incremental.as_mut().map(|incremental| incremental.demand_thunk(id, work)) {
            Some(outcome) => self.result_or_fall_back(outcome, id, span, work),
            None => self.force(id, span, work).inspect_err(|_| self.discard()),
        }
    }

    fn result_or_fall_back(
        &mut self,
        outcome: Result<(), GaveUp>,
        id: NodeId,
        span: Option<Span>,
        work: &mut Work,
    ) -> Result<Value, Error> {
        if let (Ok(()), Some(result)) = (outcome, &self.store.borrow()[id].result) {
            return Ok(result.clone());
        }
        *work = Work { edited: std::mem::take(&mut work.edited), fell_back: true, ..Work::default() };
        self.run_from_scratch(span, work)
    }

    /// Runs the call and then each demanded thunk on the reference engine, and gives the last result.
    fn run_from_scratch(&mut self, span: Option<Span>, work: &mut Work) -> Result<Value, Error> {
        self.restart();
        let mut result = self.force(ROOT, None, work);
        for pointer in &self.demanded {
            let id = self.store.borrow().written(pointer).ok_or_else(|| stale(pointer, span));
            result = result.and(id).and_then(|id| self.force(id, span, work));
        }
        result.inspect_err(|_| self.discard())
    }

    fn force(&self, id: NodeId, span: Option<Span>, work: &mut Work) -> Result<Value, Error> {
        reference::force(
            &self.world,
            &mut self.store.borrow_mut(),
            id,
            span.unwrap_or(self.call.closure.code.span),
            work,
        )
    }

    /// A run that failed leaves nothing behind.
    fn discard(&mut self) {
        self.restart();
        self.demanded.clear();
    }

    pub fn graph(&self) -> Graph {
        let store = self.store.borrow();
        let thunks = self.demanded.iter().filter_map(|pointer| store.written(pointer));
        Graph::of(&store, &std::iter::once(ROOT).chain(thunks).collect::<Vec<_>>())
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        self.world.stores.borrow_mut().remove(&self.space());
    }
}
