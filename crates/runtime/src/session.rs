//! The editor's world: its cells, its roots, and the demands between them.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use fungi_frontend::core::ItemId;
use fungi_frontend::{Code, Span};
use rustc_hash::FxHashMap;

use crate::code::{Image, Statics};
use crate::error::{Error, Fault};
use crate::graph::{Demand, Graph, Work};
use crate::input::{self, Questions};
use crate::name::{Name, Scope};
use crate::root::{Engine, Root};
use crate::store::{Contents, SpaceId, Store, Suspension, World, stale};
use crate::value::{Closure, Pointer, Value};

pub struct Options {
    pub engine: Engine,
    /// Checks inputs against their indexed types. Without one, they are trusted.
    pub prover: Option<Questions>,
}

/// A `span` here is the place in editor code that asks; a host program has none.
pub struct Session {
    pub(crate) world: Rc<World>,
    pub options: Options,
    editor: Rc<RefCell<Store>>,
    /// By the space that each allocates in.
    roots: FxHashMap<SpaceId, Root>,
    /// The direct calls whose results still point into their spaces.
    calls: FxHashMap<SpaceId, Root>,
    root_spaces: FxHashMap<Pointer, SpaceId>,
    /// Advances whenever something that a root may read has changed.
    clock: u64,
    /// The demands since they were last taken.
    demands: Vec<Demand>,
}

impl Session {
    pub fn new(statics: Arc<Statics>, options: Options) -> Session {
        let world = Rc::new(World { image: Image::new(statics), stores: RefCell::default() });
        let editor = world.add_store();
        let (roots, calls, root_spaces) = Default::default();
        Session { world, options, editor, roots, calls, root_spaces, clock: 1, demands: Vec::new() }
    }

    pub fn function(&self, id: ItemId) -> Value {
        Value::Function(self.world.image.function(id).clone())
    }

    /// Makes every call and force past the next `calls` a `limit` error.
    pub fn limit_calls(&mut self, calls: u64) {
        self.world.image.calls_left.set(calls);
    }

    pub(crate) fn take_demands(&mut self) -> Vec<Demand> {
        std::mem::take(&mut self.demands)
    }

    pub(crate) fn allocate(&mut self, name: Name, contents: Contents, span: Option<Span>) -> Result<Pointer, Error> {
        let editor = &mut *self.editor.borrow_mut();
        let pointer = Pointer::new(editor.space, 0, name);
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
        self.clock += 1;
        self.roots.values_mut().for_each(|root| root.note_edit(pointer));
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
        self.root_spaces.insert(thunk.clone(), root.space());
        self.roots.insert(root.space(), root);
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
        let result = self.check_inputs(&root, span).and_then(|()| root.demand(&mut Work::default()));
        if result.as_ref().is_ok_and(|value| root.allocates() && value.may_point(&mut 10_000)) {
            self.calls.insert(root.space(), root);
        }
        result
    }

    fn check_inputs(&self, root: &Root, span: Option<Span>) -> Result<(), Error> {
        let Some(prover) = &self.options.prover else { return Ok(()) };
        let boundary =
            input::Boundary { world: &self.world, prover, editor: self.editor.borrow().space, own: root.space() };
        boundary.check(&root.call.closure, span)
    }

    /// The body of a thunk that editor code made, for the editor to run.
    pub(crate) fn editor_thunk(&self, pointer: &Pointer) -> Option<Suspension> {
        let editor = self.editor.borrow();
        let id = editor.written(pointer).filter(|_| !self.root_spaces.contains_key(pointer))?;
        editor[id].contents.thunk(pointer, None).ok().cloned()
    }

    /// Forces a root, or a thunk that checked code made.
    pub(crate) fn force_checked(&mut self, pointer: &Pointer, span: Option<Span>) -> Result<Value, Error> {
        if let Some(space) = self.root_spaces.get(pointer).copied() {
            return self.demand(space, None, span);
        }
        if let Some(call) = self.calls.get_mut(&pointer.space) {
            return call.demand_thunk(pointer, span, &mut Work::default());
        }
        let root = self.roots.get(&pointer.space).ok_or_else(|| stale(pointer, span))?;
        // Only the root can say what the thunk is after an edit, or whether it still exists.
        if root.current_at != Some(self.clock) {
            let earlier = root.demanded.clone();
            self.demand(pointer.space, None, span)?;
            for earlier in earlier.iter().take_while(|earlier| *earlier != pointer) {
                if matches!(self.world.contents(earlier), Contents::Thunk(_)) {
                    self.demand(pointer.space, Some(earlier), span)?;
                }
            }
        }
        self.demand(pointer.space, Some(pointer), span)
    }

    fn demand(&mut self, space: SpaceId, thunk: Option<&Pointer>, span: Option<Span>) -> Result<Value, Error> {
        let start = Instant::now();
        let mut root = self.roots.remove(&space).expect("each root's space has its root");
        let is_current = root.current_at == Some(self.clock);
        let checked = if is_current { Ok(()) } else { self.check_inputs(&root, span) };
        let input_check = start.elapsed();
        let mut work = Work::default();
        let result = checked.and_then(|()| match thunk {
            Some(pointer) => root.demand_thunk(pointer, span, &mut work),
            None => root.demand(&mut work),
        });
        // Other roots may have this one's cells among their inputs.
        if !self.roots.is_empty() && (!work.run.is_empty() || result.is_err()) {
            self.clock += u64::from(!is_current || result.is_err());
            self.roots.values_mut().for_each(|other| other.note_run_of(space));
        }
        root.current_at = (root.has_result() && (is_current || result.is_ok())).then_some(self.clock);
        self.demands.push(Demand {
            root: root.name.clone(),
            thunk: thunk.map(|pointer| pointer.name.clone()),
            function: root.function_name(),
            work,
            succeeded: result.is_ok(),
            time: start.elapsed(),
            input_check,
            space,
        });
        self.roots.insert(space, root);
        result
    }

    pub fn nodes_held(&self) -> usize {
        self.world.stores.borrow().values().map(|store| store.borrow().len()).sum()
    }

    /// The graph of a root's latest run.
    pub fn graph(&self, root: &Pointer) -> Option<Graph> {
        Some(self.roots.get(self.root_spaces.get(root)?)?.graph())
    }

    /// The present graph of the root that a demand was for.
    pub fn graph_after(&self, demand: &Demand) -> Graph {
        self.roots.get(&demand.space).map(Root::graph).unwrap_or_default()
    }
}
