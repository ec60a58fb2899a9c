//! The spaces of a session, and which roots must hear of an edit to each.
//!
//! A root *watches* every cell and thunk of another space that it has looked at, by a run or by a
//! check of its inputs. An edit tells just those roots, and ends their watch until they look again.

use std::cell::{Cell, RefCell};
use std::num::NonZeroU32;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Image;
use crate::store::{Contents, NodeId, SpaceId, Store};
use crate::value::Pointer;

/// What every engine of a session shares.
pub struct World {
    pub image: Image,
    pub stores: RefCell<FxHashMap<SpaceId, Rc<RefCell<Store>>>>,
    /// The root that is being demanded.
    watcher: Cell<Option<RootId>>,
    /// The pointers at which it found nothing, and so nothing to watch.
    missed: RefCell<FxHashSet<Pointer>>,
}

/// A root, by the order in which the session made them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RootId(NonZeroU32);

impl RootId {
    pub fn at(position: usize) -> RootId {
        RootId(NonZeroU32::MIN.saturating_add(position as u32))
    }

    pub fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl World {
    pub fn new(image: Image) -> World {
        World { image, stores: RefCell::default(), watcher: Cell::default(), missed: RefCell::default() }
    }

    pub fn add_store(&self) -> Rc<RefCell<Store>> {
        let space = SpaceId::fresh();
        self.stores.borrow_mut().entry(space).or_insert(Rc::new(RefCell::new(Store::new(space)))).clone()
    }

    /// What another space holds at `pointer` now.
    pub fn contents(&self, pointer: &Pointer) -> Contents {
        let stores = self.stores.borrow();
        let Some(mut store) = stores.get(&pointer.space).map(|store| store.borrow_mut()) else {
            return Contents::Nothing;
        };
        let found = store.written(pointer);
        match (self.watcher.get(), found) {
            (Some(root), Some(id)) => store.watch(id, root),
            (Some(_), None) => self.missed.borrow_mut().extend([pointer.clone()]),
            (None, _) => {}
        }
        found.map_or(Contents::Nothing, |id| store[id].contents.clone())
    }

    /// The node at `pointer` in its own store. This starts no watch.
    pub fn node(&self, pointer: &Pointer) -> Option<NodeId> {
        self.stores.borrow().get(&pointer.space)?.borrow().find(pointer)
    }

    /// Makes `root` watch whatever is looked at from now on.
    pub fn start_watching(&self, root: RootId) {
        self.watcher.set(Some(root));
    }

    /// Gives the pointers that led nowhere. The root has to take them for edited, since it will not be told.
    pub fn stop_watching(&self) -> FxHashSet<Pointer> {
        self.watcher.set(None);
        self.missed.take()
    }
}
