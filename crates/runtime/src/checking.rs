//! Which history a session checks each call's inputs with.
//!
//! A root has a history of its own while there is room for one. Direct calls, and further roots,
//! use their function's *keeper*: a root that never runs, and only holds a history and hears of edits.

use std::rc::Rc;

use fungi_frontend::Span;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::input::{Boundary, RecentClosures};
use crate::name::Scope;
use crate::root::{Engine, Root};
use crate::session::Session;
use crate::store::{SpaceId, Suspension};
use crate::value::{Closure, Fields, Value};
use crate::world::RootId;

/// The roots' own histories may have this many places, and two more for each cell and thunk of the
/// session. So many roots over one large input do not each remember all of it.
const SPARE_PLACES: usize = 50_000;

#[derive(Default)]
pub struct Checking {
    /// By the address of the function's code, which the keeper holds.
    keepers: FxHashMap<usize, RootId>,
    pub recent_closures: RecentClosures,
    /// Advances whenever a cell may have changed.
    pub clock: u64,
    /// In the roots' own histories, and in their stores.
    places: usize,
    pub root_nodes: usize,
    /// For comparing the tracker with the full check.
    pub is_always_full: bool,
}

impl Checking {
    pub fn note_change(&mut self) {
        self.clock += 1;
        self.recent_closures.forget();
    }
}

/// The number of values that the check looked at, unless it walked the whole input.
type Steps = Option<u64>;

impl Session {
    pub(crate) fn check_root(&mut self, id: RootId, span: Option<Span>) -> Result<Steps, Error> {
        let room = SPARE_PLACES + 2 * (self.editor.borrow().len() + self.checking.root_nodes);
        let root = &mut self.roots[id.position()];
        let (call, own, before) = (root.call.closure.clone(), root.space(), root.inputs.places());
        let is_shared = before == 0 && self.checking.places > room;
        root.checked_at = is_shared.then_some(self.checking.clock);
        if is_shared {
            root.note_missed();
            return self.check_by_keeper(&call, own, span);
        }
        let checked = self.check_with(id, &call, own, span);
        self.checking.places = self.checking.places - before + self.roots[id.position()].inputs.places();
        checked
    }

    pub(crate) fn check_direct_call(&mut self, call: &Closure, own: SpaceId, span: Option<Span>) -> Result<(), Error> {
        let is_recent = call.captures.first().is_some_and(|callee| self.checking.recent_closures.contains(callee));
        if self.options.prover.is_none() || is_recent {
            return Ok(());
        }
        self.check_by_keeper(call, own, span).map(drop)
    }

    /// Checks the direct call `id` before one of its thunks runs. The thunk sees what the call has read as it was
    /// then, and the rest as it is now, so that mixture must have the declared types.
    pub(crate) fn check_resumed_call(&mut self, id: RootId, span: Option<Span>) -> Result<(), Error> {
        let call = &self.roots[id.position()];
        let (closure, own) = (call.call.closure.clone(), call.space());
        match (&self.options.prover, call.outdated_store()) {
            (Some(prover), Some(store)) => {
                let editor = self.editor.borrow().space;
                Boundary { world: &self.world, prover, editor, own, resumed: Some(&store.borrow()) }
                    .check(&closure, span)
            }
            _ => self.check_direct_call(&closure, own, span),
        }
    }

    fn check_by_keeper(&mut self, call: &Closure, own: SpaceId, span: Option<Span>) -> Result<Steps, Error> {
        let Some(Value::Function(callee)) = call.captures.first() else {
            unreachable!("a call holds its callee first")
        };
        let id = *self.checking.keepers.entry(Rc::as_ptr(&callee.code).addr()).or_insert_with(|| {
            let closure = Rc::new(Closure { code: callee.code.clone(), captures: Fields::default() });
            let name = crate::Name::atom(fungi_index::Atom::Leaf);
            let idle = Suspension { closure, scope: Scope::default() };
            self.roots.push(Root::new(&self.world, name, idle, Engine::Reference));
            RootId::at(self.roots.len() - 1)
        });
        self.roots[id.position()].inputs.note_new_arguments();
        self.check_with(id, call, own, span)
    }

    /// Checks a call that will allocate in `own`, with the history of the root `id`.
    fn check_with(&mut self, id: RootId, call: &Closure, own: SpaceId, span: Option<Span>) -> Result<Steps, Error> {
        let root = &mut self.roots[id.position()];
        root.note_missed();
        let Some(prover) = &self.options.prover else { return Ok(Some(0)) };
        let boundary = Boundary { world: &self.world, prover, editor: self.editor.borrow().space, own, resumed: None };
        self.world.start_watching(id);
        let checked = match self.checking.is_always_full {
            true => boundary.check(call, span).map(|()| None),
            false => root.inputs.check(&boundary, call, span),
        };
        root.missed.extend(self.world.stop_watching());
        checked
    }
}
