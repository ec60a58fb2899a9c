//! The editor's world: its cells, its roots, and the demands between them.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use fungi_frontend::core::ItemId;
use fungi_frontend::{Code, Span};
use rustc_hash::FxHashMap;

use crate::checking::Checking;
use crate::code::{Image, Statics};
use crate::error::{Error, Fault};
use crate::graph::{Demand, Graph, Work};
use crate::input::Questions;
use crate::name::{Name, Scope};
use crate::root::{Engine, Root};
use crate::store::{Contents, SpaceId, Store, Suspension, stale};
use crate::value::{Closure, Pointer, Value};
use crate::world::{RootId, World};

pub struct Options {
    pub engine: Engine,
    /// Checks inputs against their indexed types. Without one, they are trusted.
    pub prover: Option<Questions>,
}

/// A `span` here is the place in editor code that asks; a host program has none.
pub struct Session {
    pub(crate) world: Rc<World>,
    pub options: Options,
    pub(crate) editor: Rc<RefCell<Store>>,
    pub(crate) roots: Vec<Root>,
    root_of_thunk: FxHashMap<Pointer, RootId>,
    root_of_space: FxHashMap<SpaceId, RootId>,
    /// The direct calls whose results point into their spaces.
    calls: FxHashMap<SpaceId, RootId>,
    pub(crate) checking: Checking,
    /// The results of the `lazy` thunks that editor code made.
    pub(crate) remembered: FxHashMap<Pointer, Value>,
    /// The demands since they were last taken.
    demands: Vec<Demand>,
    /// What `_serial` gives next.
    pub(crate) serial: u64,
}

impl Session {
    pub fn new(statics: Arc<Statics>, options: Options) -> Session {
        let world = Rc::new(World::new(Image::new(statics)));
        let editor = world.add_store();
        let (roots, root_of_thunk, root_of_space, calls, checking, remembered, demands) = Default::default();
        Session {
            world,
            options,
            editor,
            roots,
            root_of_thunk,
            root_of_space,
            calls,
            checking,
            remembered,
            demands,
            serial: 0,
        }
    }

    pub fn function(&self, id: ItemId) -> Value {
        Value::Function(self.world.image.function(id).clone())
    }

    /// Bounds the calls and forces that each [`Session::call`] or [`Session::force`] may make.
    pub fn max_steps(&mut self, steps: u64) {
        self.world.image.steps.allowed.set(steps);
    }

    pub(crate) fn take_demands(&mut self) -> Vec<Demand> {
        std::mem::take(&mut self.demands)
    }

    pub(crate) fn allocate(&mut self, name: Name, contents: Contents, span: Option<Span>) -> Result<Pointer, Error> {
        let editor = &mut *self.editor.borrow_mut();
        let pointer = Pointer::new(editor.space, None, name);
        editor.write(pointer.clone(), contents, span).map(|_| pointer)
    }

    pub fn cell(&mut self, name: Name, value: Value, span: Option<Span>) -> Result<Pointer, Error> {
        self.allocate(name, Contents::Cell(value), span)
    }

    pub fn get(&self, pointer: &Pointer, span: Option<Span>) -> Result<Value, Error> {
        self.world.contents(pointer).cell(pointer, span).cloned()
    }

    pub fn set(&mut self, pointer: &Pointer, value: Value, span: Option<Span>) -> Result<(), Error> {
        let editor = &mut *self.editor.borrow_mut();
        let Some(id) = editor.written(pointer) else {
            let message = format!("the editor cannot set the cell {}, which it did not make", pointer.name.abridged());
            return Err(Fault::at(Code::Runtime, span, message).help("set an input cell, and force the root again"));
        };
        editor[id].contents = Contents::Cell(value);
        editor.notify_watchers(id);
        self.checking.note_change();
        deliver(editor.notices.drain(..), &mut self.roots);
        Ok(())
    }

    /// Makes a root: a thunk that calls the checked `function`.
    pub fn archivist(
        &mut self,
        name: Name,
        function: ItemId,
        args: Vec<Value>,
        span: Option<Span>,
    ) -> Result<Pointer, Error> {
        let call = self.suspended_call(self.world.image.function(function).clone(), args, span)?;
        let thunk = self.allocate(name.clone(), Contents::Thunk(call.clone()), span)?;
        let root = Root::new(&self.world, name, call, self.options.engine);
        let id = RootId::at(self.roots.len());
        self.root_of_thunk.insert(thunk.clone(), id);
        self.root_of_space.insert(root.space(), id);
        self.roots.push(root);
        Ok(thunk)
    }

    pub(crate) fn suspended_call(
        &self,
        callee: Rc<Closure>,
        args: Vec<Value>,
        span: Option<Span>,
    ) -> Result<Suspension, Error> {
        let (wanted, span) = (callee.code.arity, span.unwrap_or(callee.code.span));
        if args.len() != wanted {
            let (name, plural) = (Value::Function(callee), if wanted == 1 { "" } else { "s" });
            return Err(Fault::at(
                Code::Input,
                span,
                format!("`{name}` takes {wanted} argument{plural}, but is given {}", args.len()),
            ));
        }
        Ok(Suspension { closure: Rc::new(Closure::calling(callee, args, span)), scope: Scope::default() })
    }

    /// Calls checked code in a space of its own. Nothing is reused, so the reference engine runs it.
    pub(crate) fn call_checked(&mut self, call: Suspension, span: Option<Span>) -> Result<Value, Error> {
        let mut root = Root::new(&self.world, Name::atom(fungi_index::Atom::Leaf), call, Engine::Reference);
        let result = self
            .check_direct_call(&root.call.closure, root.space(), span)
            .and_then(|()| root.demand(&mut Work::default()));
        if let Ok(value) = &result {
            // The root's store holds it too.
            self.checking.recent_closures.note(value, 2, &self.world.image.statics);
        }
        if result.as_ref().is_ok_and(|value| root.allocates() && value.may_point(&mut 10_000)) {
            root.checked_at = Some(self.checking.clock);
            let id = RootId::at(self.roots.len());
            root.watch_mirrors(id);
            self.calls.insert(root.space(), id);
            self.roots.push(root);
        }
        result
    }

    /// The body of a thunk that editor code made, for the editor to run.
    pub(crate) fn editor_thunk(&self, pointer: &Pointer) -> Option<Suspension> {
        let editor = self.editor.borrow();
        let id = editor.written(pointer).filter(|_| !self.root_of_thunk.contains_key(pointer))?;
        editor[id].contents.thunk(pointer, None).ok().cloned()
    }

    /// Forces a root, or a thunk that checked code made.
    pub(crate) fn force_checked(&mut self, pointer: &Pointer, span: Option<Span>) -> Result<Value, Error> {
        if let Some(id) = self.root_of_thunk.get(pointer).copied() {
            return self.demand(id, None, span);
        }
        if let Some(id) = self.calls.get(&pointer.space).copied() {
            return self.force_in_call(id, pointer, span);
        }
        let id = *self.root_of_space.get(&pointer.space).ok_or_else(|| stale(pointer, span))?;
        // Only the root can say what the thunk is after an edit, or whether it still exists.
        if !self.roots[id.position()].is_current_at(self.checking.clock) {
            self.catch_up(id, pointer, span)?;
        }
        self.demand(id, Some(pointer), span)
    }

    /// Demands the root, and then the thunks that the editor had forced before `target`, since they may allocate it.
    fn catch_up(&mut self, id: RootId, target: &Pointer, span: Option<Span>) -> Result<(), Error> {
        let earlier = self.roots[id.position()].demanded.clone();
        let earlier = || earlier.iter().take_while(|earlier| *earlier != target);
        self.demand(id, None, span)?;
        if earlier().try_for_each(|thunk| self.demand_if_allocated(id, thunk, span)).is_ok() {
            return Ok(());
        }
        // That failure emptied the root. It is the target's too only if the target is not there without that thunk.
        self.demand(id, None, span)?;
        for thunk in earlier() {
            if self.is_thunk(target) {
                break;
            }
            self.demand_if_allocated(id, thunk, span)?;
        }
        Ok(())
    }

    fn is_thunk(&self, pointer: &Pointer) -> bool {
        matches!(self.world.contents(pointer), Contents::Thunk(_))
    }

    fn demand_if_allocated(&mut self, id: RootId, thunk: &Pointer, span: Option<Span>) -> Result<(), Error> {
        if self.is_thunk(thunk) { self.demand(id, Some(thunk), span).map(drop) } else { Ok(()) }
    }

    /// Forces a thunk that a direct call made. It may read the call's inputs, so they must still be good.
    fn force_in_call(&mut self, id: RootId, pointer: &Pointer, span: Option<Span>) -> Result<Value, Error> {
        if self.roots[id.position()].checked_at != Some(self.checking.clock) {
            self.check_resumed_call(id, span)?;
        }
        let call = &mut self.roots[id.position()];
        call.checked_at = Some(self.checking.clock);
        self.world.start_watching(id);
        let result = call.demand_thunk(pointer, span, &mut Work::default());
        self.world.stop_watching();
        deliver(call.take_notices(), &mut self.roots);
        result.inspect_err(|_| self.checking.note_change())
    }

    fn demand(&mut self, id: RootId, thunk: Option<&Pointer>, span: Option<Span>) -> Result<Value, Error> {
        let start = Instant::now();
        let was_current = self.roots[id.position()].is_current_at(self.checking.clock);
        let checked = if was_current { Ok(Some(0)) } else { self.check_root(id, span) };
        let input_steps = checked.as_ref().ok().copied().flatten();
        let input_check = start.elapsed();
        let (root, mut work) = (&mut self.roots[id.position()], Work::default());
        let nodes_before = root.nodes();
        self.world.start_watching(id);
        let result = checked.and_then(|_| match thunk {
            Some(pointer) => root.demand_thunk(pointer, span, &mut work),
            None => root.demand(&mut work),
        });
        root.missed.extend(self.world.stop_watching());
        root.is_current = root.has_result() && (was_current || result.is_ok());
        self.checking.root_nodes = (self.checking.root_nodes + root.nodes()).saturating_sub(nodes_before);
        if !work.run.is_empty() || result.is_err() {
            self.checking.note_change();
            // Its own cells are not among its inputs.
            root.checked_at = root.checked_at.map(|_| self.checking.clock);
        }
        let (name, function, space) = (root.name.clone(), root.function_name(), root.space());
        deliver(root.take_notices().into_iter().filter(|(watcher, _)| *watcher != id), &mut self.roots);
        self.demands.push(Demand {
            root: name,
            thunk: thunk.map(|pointer| pointer.name.clone()),
            function,
            work,
            succeeded: result.is_ok(),
            time: start.elapsed(),
            input_check,
            input_steps,
            space,
        });
        result
    }

    /// Makes every check walk the whole input, to compare with.
    pub fn check_inputs_in_full(&mut self) {
        self.checking.is_always_full = true;
    }

    pub fn nodes_held(&self) -> usize {
        self.world.stores.borrow().values().map(|store| store.borrow().len()).sum()
    }

    /// The graph of a root's latest run.
    pub fn graph(&self, root: &Pointer) -> Option<Graph> {
        Some(self.roots[self.root_of_thunk.get(root)?.position()].graph())
    }

    /// The present graph of the root that a demand was for.
    pub fn graph_after(&self, demand: &Demand) -> Graph {
        self.root_of_space.get(&demand.space).map(|id| self.roots[id.position()].graph()).unwrap_or_default()
    }
}

/// Tells each root of the edits to what it watches.
fn deliver(notices: impl IntoIterator<Item = (RootId, Pointer)>, roots: &mut [Root]) {
    notices.into_iter().for_each(|(id, pointer)| roots[id.position()].note_edit(&pointer));
}
