//! One call of checked code from the editor, and the space that it allocates in.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use fungi_frontend::Span;
use rustc_hash::FxHashSet;

use crate::adapton_engine::Adapton;
use crate::error::Error;
use crate::graph::{Graph, Work};
use crate::incremental::Incremental;
use crate::input::History;
use crate::ledger::{GaveUp, Propagator};
use crate::name::Name;
use crate::reference::{self, Repeats};
use crate::store::{NodeId, ROOT, SpaceId, Store, Suspension, stale};
use crate::value::{Pointer, Value};
use crate::world::{RootId, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Incremental,
    Adapton,
    Reference,
}

pub struct Root {
    pub name: Name,
    pub call: Suspension,
    /// It has a result, and nothing that its run or the check of its inputs looked at has been edited since.
    pub is_current: bool,
    /// The thunks in its result that the editor has forced since it last forced the root.
    pub demanded: Vec<Pointer>,
    pub inputs: History,
    /// When its inputs were checked, if that was by a keeper. Then it does not hear of every edit to them.
    pub checked_at: Option<u64>,
    /// The pointers that led nowhere when it looked. Nothing tells it when that changes.
    pub missed: FxHashSet<Pointer>,
    function_name: OnceCell<Arc<str>>,
    engine: Engine,
    world: Rc<World>,
    store: Rc<RefCell<Store>>,
    /// Present when an incremental engine made what the store holds.
    propagator: Option<Box<dyn Propagator>>,
    /// The mirrors of what may have changed in other spaces since the last demand.
    edits: FxHashSet<NodeId>,
}

impl Root {
    pub fn new(world: &Rc<World>, name: Name, call: Suspension, engine: Engine) -> Root {
        let store = world.add_store();
        store.borrow_mut().restart(name.clone(), call.clone());
        Root {
            name,
            call,
            is_current: false,
            demanded: Vec::new(),
            inputs: History::default(),
            checked_at: None,
            missed: FxHashSet::default(),
            function_name: OnceCell::new(),
            engine,
            world: world.clone(),
            store,
            propagator: None,
            edits: FxHashSet::default(),
        }
    }

    pub fn space(&self) -> SpaceId {
        self.store.borrow().space
    }

    pub fn is_current_at(&self, clock: u64) -> bool {
        self.is_current && self.checked_at.is_none_or(|checked| checked == clock)
    }

    pub fn nodes(&self) -> usize {
        self.store.borrow().len()
    }

    /// Takes the pointers that led nowhere for edited.
    pub fn note_missed(&mut self) {
        std::mem::take(&mut self.missed).iter().for_each(|pointer| self.note_edit(pointer));
    }

    pub fn function_name(&self) -> Arc<str> {
        self.function_name.get_or_init(|| self.call.closure.captures[0].to_string().into()).clone()
    }

    pub fn has_result(&self) -> bool {
        self.store.borrow()[ROOT].result().is_some()
    }

    pub fn allocates(&self) -> bool {
        self.store.borrow().nodes.iter().skip(1).any(|node| node.writes > 0)
    }

    /// What `pointer` leads to, in another space, may have changed since this root last looked at it.
    /// It is not told of further edits there until it looks again.
    pub fn note_edit(&mut self, pointer: &Pointer) {
        self.is_current = false;
        self.inputs.note_edit(pointer);
        let store = self.store.borrow();
        self.edits.extend(store.find(pointer).filter(|id| store.is_mirror(*id)));
    }

    /// Looks again at all that it has mirrored, so that it is told of edits there.
    pub fn watch_mirrors(&self, id: RootId) {
        let store = self.store.borrow();
        self.world.start_watching(id);
        store.nodes.iter().filter(|node| node.pointer.space != store.space).for_each(|node| {
            self.world.contents(&node.pointer);
        });
        self.world.stop_watching();
    }

    /// Its store, if something that it mirrors may have changed since.
    pub fn outdated_store(&self) -> Option<Rc<RefCell<Store>>> {
        (!self.edits.is_empty()).then(|| self.store.clone())
    }

    /// What its runs have changed, for the roots that watch it.
    pub fn take_notices(&self) -> Vec<(RootId, Pointer)> {
        std::mem::take(&mut self.store.borrow_mut().notices)
    }

    fn restart(&mut self) {
        self.propagator = None;
        self.edits.clear();
        self.store.borrow_mut().restart(self.name.clone(), self.call.clone());
    }

    fn new_propagator(&mut self) -> Box<dyn Propagator> {
        self.restart();
        let (world, store) = (self.world.clone(), self.store.clone());
        if self.engine == Engine::Adapton {
            Box::new(Adapton::new(world, store))
        } else {
            Box::new(Incremental::new(world, store))
        }
    }

    /// Brings the call's result up to date.
    pub fn demand(&mut self, work: &mut Work) -> Result<Value, Error> {
        self.demanded.clear();
        if self.engine == Engine::Reference {
            return self.run_from_scratch(None, work);
        }
        let mut propagator = match self.propagator.take().filter(|propagator| !propagator.is_worn_out()) {
            Some(propagator) => propagator,
            None => self.new_propagator(),
        };
        let steps_left = self.world.image.steps.left.get();
        let outcome = propagator.demand(ROOT, &Vec::from_iter(std::mem::take(&mut self.edits)), work);
        self.propagator = Some(propagator);
        self.result_or_fall_back(outcome, steps_left, ROOT, None, work)
    }

    /// The result of a thunk that the latest run allocated. It runs at most once for the editor.
    pub fn demand_thunk(&mut self, pointer: &Pointer, span: Option<Span>, work: &mut Work) -> Result<Value, Error> {
        let id = self.store.borrow().written(pointer).ok_or_else(|| stale(pointer, span))?;
        {
            let node = &self.store.borrow()[id];
            node.contents.thunk(pointer, span)?;
            if let Some(result) = node.result().cloned().filter(|_| node.forces > 0) {
                work.reused += 1;
                return Ok(result);
            }
        }
        self.demanded.push(pointer.clone());
        let steps_left = self.world.image.steps.left.get();
        match self.propagator.as_mut().map(|propagator| propagator.demand(id, &[], work)) {
            Some(outcome) => self.result_or_fall_back(outcome, steps_left, id, span, work),
            None => self.force(id, span, work).inspect_err(|_| self.discard()),
        }
    }

    fn result_or_fall_back(
        &mut self,
        outcome: Result<(), GaveUp>,
        steps_left: u64,
        id: NodeId,
        span: Option<Span>,
        work: &mut Work,
    ) -> Result<Value, Error> {
        if let (Ok(()), Some(result)) = (outcome, self.store.borrow()[id].result()) {
            return Ok(result.clone());
        }
        *work = Work { edited: std::mem::take(&mut work.edited), fell_back: true, ..Work::default() };
        // The abandoned attempt must not change which error comes first.
        self.world.image.steps.left.set(steps_left);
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
        let span = span.unwrap_or(self.call.closure.code.span);
        let repeats = if self.engine == Engine::Reference { Repeats::Run } else { Repeats::Share };
        reference::force(&self.world, &mut self.store.borrow_mut(), id, span, repeats, work)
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
