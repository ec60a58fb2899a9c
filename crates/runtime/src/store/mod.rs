//! Cells and thunks by name. The editor, each root and each direct call has a store of its own.

mod keyed;
mod partition;

use std::cell::Cell;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use fungi_frontend::{Code, Span};
use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::arena::Arena;
use crate::error::{Error, Fault};
use crate::graph::Access;
use crate::name::{Name, Scope};
use crate::value::hash::mix;
use crate::value::{Closure, Digest, Pointer, Value};
use crate::world::{RootId, World};

/// The most cells and thunks in one store.
const MAX_NODES: usize = 10_000_000;

/// The most accesses in one thunk's log, so that an endless loop of reads ends before memory does.
pub const MAX_LOG: usize = 50_000_000;

/// Never reused, also across sessions, so that a pointer cannot be taken for another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpaceId(u64);

impl SpaceId {
    pub fn fresh() -> SpaceId {
        thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
        LAST.set(LAST.get() + 1);
        SpaceId(LAST.get())
    }

    #[inline]
    pub fn hash_with(self, partition: Option<&Name>) -> u64 {
        mix(self.0) ^ partition.map_or(0, |partition| partition.digest().for_table())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

/// In a root's store, the call that the root stands for.
pub const ROOT: NodeId = NodeId(0);

#[derive(Clone, PartialEq)]
pub enum Contents {
    Cell(Value),
    Thunk(Suspension),
    /// The name is not in use, or no longer.
    Nothing,
}

/// A thunk's body, and the scope that it was made in.
#[derive(Clone, PartialEq)]
pub struct Suspension {
    pub closure: Rc<Closure>,
    pub scope: Scope,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Event {
    pub access: Access,
    pub node: NodeId,
}

/// The size of a cache line.
pub struct Node {
    /// Into another space, for a node that mirrors one there.
    pub pointer: Pointer,
    pub contents: Contents,
    /// Where it was allocated.
    site: Option<SiteId>,
    /// How often the current run writes it. More than once is a clash.
    pub writes: u32,
    /// How often the current run forces it.
    pub forces: u32,
    /// How often the current run reads it. The reference engine does not count this.
    pub reads: u32,
    /// Boxed, since most nodes are cells.
    pub last_run: Option<Box<LastRun>>,
    /// Running it allocates, itself or through what it forces, so it must not be forced twice. Never so of a shared one.
    pub allocates: bool,
    /// It is found by its body. No pointer leads to it, and no thunk writes it.
    pub is_keyed: bool,
    pub is_running: bool,
    pub in_this_demand: Marks,
    /// The first root that watches it. The store has any others.
    watcher: Option<RootId>,
}

const _: () = assert!(size_of::<Node>() == 64);

/// What a thunk did when it last ran, and what it returned.
pub struct LastRun {
    pub log: Box<[Event]>,
    pub result: Value,
}

/// One more than a position among a store's sites.
#[derive(Clone, Copy, PartialEq)]
struct SiteId(NonZeroU32);

/// What the code that an incremental engine runs can do to a node.
#[derive(Clone, Copy)]
pub enum Deed {
    Written,
    Forced,
    Started,
}

/// A set of deeds.
#[derive(Clone, Copy, Default)]
pub struct Marks(u8);

impl Marks {
    /// Says whether the deed is new.
    pub fn insert(&mut self, deed: Deed) -> bool {
        let before = self.0;
        self.0 |= 1 << deed as u8;
        self.0 != before
    }
}

/// A node in the table by pointer. With part of the hash here, the table grows without a visit to each node.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    id: NodeId,
}

#[inline]
pub fn short_hash(space: SpaceId, partition: Option<&Name>, name: Digest) -> u32 {
    ((space.hash_with(partition) ^ name.for_table()) >> 32) as u32
}

/// The table uses both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

pub struct Store {
    pub space: SpaceId,
    pub nodes: Arena<Node>,
    by_pointer: HashTable<Slot>,
    free: Vec<NodeId>,
    sites: IndexSet<Span, FxBuildHasher>,
    more_watchers: FxHashMap<NodeId, FxHashSet<RootId>>,
    /// The edits that other roots have yet to be told of.
    pub notices: Vec<(RootId, Pointer)>,
}

impl Node {
    fn vacant(pointer: Pointer) -> Node {
        Node {
            pointer,
            contents: Contents::Nothing,
            site: None,
            writes: 0,
            forces: 0,
            reads: 0,
            last_run: None,
            allocates: false,
            is_keyed: false,
            is_running: false,
            in_this_demand: Marks::default(),
            watcher: None,
        }
    }

    pub fn log(&self) -> &[Event] {
        self.last_run.as_ref().map_or(&[], |run| &run.log)
    }

    pub fn result(&self) -> Option<&Value> {
        self.last_run.as_ref().map(|run| &run.result)
    }

    /// Whether it is a `lazy` thunk or a query call.
    #[inline]
    pub fn is_shared(&self) -> bool {
        matches!(&self.contents, Contents::Thunk(body) if body.closure.code.kind.is_shared())
    }

    pub fn count_of(&mut self, access: Access) -> &mut u32 {
        match access {
            Access::Write => &mut self.writes,
            Access::Read => &mut self.reads,
            Access::Force => &mut self.forces,
        }
    }

    /// Whether the current run has any use for it.
    pub fn is_live(&self) -> bool {
        self.writes > 0 || self.forces > 0 || self.reads > 0
    }

    /// A pointer to it, as a value.
    pub fn reference(&self) -> Value {
        match self.contents {
            Contents::Thunk(_) => Value::Thunk(self.pointer.clone()),
            _ => Value::Cell(self.pointer.clone()),
        }
    }
}

impl Store {
    pub fn new(space: SpaceId) -> Store {
        let (nodes, by_pointer, free, sites, more_watchers, notices) = Default::default();
        Store { space, nodes, by_pointer, free, sites, more_watchers, notices }
    }

    /// Empties the store but for the root's call, which no pointer leads to.
    pub fn restart(&mut self, name: Name, call: Suspension) {
        (0..self.nodes.len() as u32).for_each(|id| self.notify_watchers(NodeId(id)));
        let root = Node::vacant(Pointer::new(self.space, None, name));
        (self.nodes, self.by_pointer, self.free) = Default::default();
        let site = call.closure.code.span;
        self.nodes.push(Node { contents: Contents::Thunk(call), writes: 1, ..root });
        self.set_site(ROOT, Some(site));
    }

    pub fn len(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn find(&self, pointer: &Pointer) -> Option<NodeId> {
        // In a large store, each step of a search of the table is a cache miss.
        let hint = self.hint(pointer);
        if (1..self.nodes.len()).contains(&(hint.get().0 as usize)) && self[hint.get()].pointer.is_clone_of(pointer) {
            return Some(hint.get());
        }
        let hash = pointer.short_hash();
        let is_it = |slot: &Slot| slot.hash == hash && self[slot.id].pointer == *pointer && !self[slot.id].is_keyed;
        self.by_pointer.find(widen(hash), is_it).map(|slot| slot.id).inspect(|id| hint.set(*id))
    }

    fn hint<'p>(&self, pointer: &'p Pointer) -> &'p Cell<NodeId> {
        if pointer.space == self.space { &pointer.node_hint } else { &pointer.mirror_hint }
    }

    /// The node at `pointer`, if the current run writes it.
    pub fn written(&self, pointer: &Pointer) -> Option<NodeId> {
        self.find(pointer).filter(|id| self[*id].writes > 0)
    }

    /// The node at `pointer`, which is vacant if it is new.
    fn node(&mut self, pointer: Pointer, span: Option<Span>) -> Result<NodeId, Error> {
        self.find(&pointer).map_or_else(|| self.add(pointer.short_hash(), pointer, span), Ok)
    }

    fn add(&mut self, hash: u32, pointer: Pointer, span: Option<Span>) -> Result<NodeId, Error> {
        if self.len() >= MAX_NODES {
            return Err(Fault::at(Code::Limit, span, format!("the run uses more than {MAX_NODES} cells and thunks")));
        }
        let id = self.free.pop().unwrap_or(NodeId(self.nodes.len() as u32));
        self.by_pointer.insert_unique(widen(hash), Slot { hash, id }, |slot| widen(slot.hash));
        self.hint(&pointer).set(id);
        self.nodes.put(id.0 as usize, Node::vacant(pointer));
        Ok(id)
    }

    /// The node that a read of `pointer` sees. One in another space is mirrored here on first use.
    pub fn resolve(&mut self, pointer: &Pointer, world: &World, span: Span) -> Result<NodeId, Error> {
        let id = match self.find(pointer) {
            Some(id) => id,
            None if pointer.space == self.space => return Err(stale(pointer, Some(span))),
            None => self.add(pointer.short_hash(), pointer.clone(), Some(span))?,
        };
        if matches!(self[id].contents, Contents::Nothing) && self.is_mirror(id) {
            self[id].contents = world.contents(pointer);
        }
        Ok(id)
    }

    /// Allocates a name that must be new.
    pub fn write(&mut self, pointer: Pointer, contents: Contents, span: Option<Span>) -> Result<NodeId, Error> {
        let id = self.node(pointer, span)?;
        if self[id].writes > 0 {
            return Err(self.clash(id, span));
        }
        let node = &mut self[id];
        (node.contents, node.writes) = (contents, 1);
        self.set_site(id, span);
        Ok(id)
    }

    /// Where the node was allocated, or where a keyed one's code is.
    pub fn site(&self, id: NodeId) -> Option<Span> {
        match &self[id] {
            Node { is_keyed: true, contents: Contents::Thunk(body), .. } => Some(body.closure.code.span),
            node => node.site.map(|site| self.sites[site.0.get() as usize - 1]),
        }
    }

    pub fn set_site(&mut self, id: NodeId, span: Option<Span>) {
        if self.site(id) != span {
            let position = span.map(|span| self.sites.insert_full(span).0);
            self[id].site = position.map(|position| SiteId(NonZeroU32::MIN.saturating_add(position as u32)));
        }
    }

    fn clash(&self, id: NodeId, span: Option<Span>) -> Error {
        let name = self[id].pointer.name.abridged();
        let error = Fault::at(Code::Clash, None, format!("the name {name} is allocated twice"));
        match self.site(id) {
            first if first == span => error.label(span, "both times here"),
            first => error.label(span, "again here").label(first, "first here"),
        }
    }

    /// Where the thunk `id` puts `name`.
    pub fn destination(&self, id: NodeId, name: Name) -> Pointer {
        Pointer::new(self.space, self.partition_of(id), name)
    }

    /// The node that the thunk `id` allocates under `name`, as the access at `position` in its log.
    pub fn target(&mut self, id: NodeId, position: usize, name: Name, span: Span) -> Result<NodeId, Error> {
        let (space, partition) = (self.space, self.partition_of(id));
        // A thunk that runs again mostly does as it did before, which saves a search of the table.
        let is_it =
            |pointer: &Pointer| (pointer.space, &pointer.partition, &pointer.name) == (space, &partition, &name);
        match self[id].log().get(position) {
            Some(&Event { access: Access::Write, node }) if is_it(&self[node].pointer) => Ok(node),
            _ => self.node(Pointer::new(space, partition, name), Some(span)),
        }
    }

    pub fn is_mirror(&self, id: NodeId) -> bool {
        self[id].pointer.space != self.space
    }

    /// Whether forcing the thunk `id` allocates, itself or through what it forces, if this is its log.
    pub fn allocates(&self, id: NodeId, log: &[Event]) -> bool {
        !self[id].is_shared()
            && log.iter().any(|event| match event.access {
                Access::Write => true,
                Access::Read => false,
                Access::Force => self[event.node].allocates,
            })
    }

    /// Frees a node that no log mentions. It does nothing to the root's call, or to a node that is free already.
    pub fn free(&mut self, id: NodeId) {
        let Ok(slot) = self.by_pointer.find_entry(widen(self[id].pointer.short_hash()), |slot| slot.id == id) else {
            return;
        };
        slot.remove();
        self.notify_watchers(id);
        self[id] = Node::vacant(self[ROOT].pointer.clone());
        self.free.push(id);
    }

    pub fn watch(&mut self, id: NodeId, root: RootId) {
        if *self[id].watcher.get_or_insert(root) != root {
            self.more_watchers.entry(id).or_default().insert(root);
        }
    }

    /// Leaves a notice for each root that watches the node, which ends their watch.
    pub fn notify_watchers(&mut self, id: NodeId) {
        let node = &mut self.nodes[id.0 as usize];
        let Some(first) = node.watcher.take() else { return };
        let roots = std::iter::once(first).chain(self.more_watchers.remove(&id).into_iter().flatten());
        self.notices.extend(roots.map(|root| (root, node.pointer.clone())));
    }
}

impl Contents {
    pub fn cell(&self, pointer: &Pointer, span: Option<Span>) -> Result<&Value, Error> {
        if let Contents::Cell(value) = self { Ok(value) } else { Err(stale(pointer, span)) }
    }

    pub fn thunk(&self, pointer: &Pointer, span: Option<Span>) -> Result<&Suspension, Error> {
        if let Contents::Thunk(body) = self { Ok(body) } else { Err(stale(pointer, span)) }
    }
}

pub fn stale(pointer: &Pointer, span: Option<Span>) -> Error {
    let name = pointer.name.abridged();
    Fault::at(Code::Runtime, span, format!("the pointer {name} is stale: its root's latest run did not allocate it"))
        .help("force the root again, and follow the pointers in its new result")
}

impl Index<NodeId> for Store {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<NodeId> for Store {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}
