//! Cells and thunks by name. The editor, each root and each direct call has a store of its own.

use std::cell::RefCell;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use fungi_frontend::{Code, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Image;
use crate::error::{Error, Fault};
use crate::graph::Access;
use crate::name::{Name, Scope};
use crate::value::{Closure, Pointer, Value};

/// The most cells and thunks in one store.
const MAX_NODES: usize = 10_000_000;

/// Never reused, also across sessions, so that a pointer cannot be taken for another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpaceId(u64);

impl SpaceId {
    pub fn fresh() -> SpaceId {
        thread_local!(static LAST: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });
        LAST.set(LAST.get() + 1);
        SpaceId(LAST.get())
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

pub struct Node {
    /// Into another space, for a node that mirrors one there.
    pub pointer: Pointer,
    pub contents: Contents,
    pub site: Option<Span>,
    /// How often the current run writes it. More than once is a clash.
    pub writes: u32,
    /// How often the current run forces it.
    pub forces: u32,
    /// What a thunk did when it last ran, and what it returned.
    pub log: Box<[Event]>,
    pub result: Option<Value>,
}

pub struct Store {
    pub space: SpaceId,
    pub nodes: Vec<Node>,
    by_pointer: FxHashMap<Pointer, NodeId>,
    free: Vec<NodeId>,
    /// The other spaces that it has looked into.
    sources: FxHashSet<SpaceId>,
    /// For each partition of another space whose thunks have run here, the partition that they allocate in.
    partitions: FxHashMap<(SpaceId, u32), u32>,
}

/// What every engine of a session shares.
pub struct World {
    pub image: Image,
    pub stores: RefCell<FxHashMap<SpaceId, Rc<RefCell<Store>>>>,
}

impl World {
    pub fn add_store(&self) -> Rc<RefCell<Store>> {
        let space = SpaceId::fresh();
        self.stores.borrow_mut().entry(space).or_insert(Rc::new(RefCell::new(Store::new(space)))).clone()
    }

    /// What another space holds at `pointer` now.
    pub fn contents(&self, pointer: &Pointer) -> Contents {
        let stores = self.stores.borrow();
        let Some(store) = stores.get(&pointer.space).map(|store| store.borrow()) else { return Contents::Nothing };
        store.written(pointer).map_or(Contents::Nothing, |id| store[id].contents.clone())
    }
}

impl Node {
    fn vacant(pointer: Pointer) -> Node {
        Node {
            pointer,
            contents: Contents::Nothing,
            site: None,
            writes: 0,
            forces: 0,
            log: Box::default(),
            result: None,
        }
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
        let (nodes, by_pointer, free, sources, partitions) = Default::default();
        Store { space, nodes, by_pointer, free, sources, partitions }
    }

    /// Empties the store but for the root's call, which no pointer leads to.
    pub fn restart(&mut self, name: Name, call: Suspension) {
        let root = Node::vacant(Pointer::new(self.space, 0, name));
        self.nodes =
            vec![Node { site: Some(call.closure.code.span), contents: Contents::Thunk(call), writes: 1, ..root }];
        (self.by_pointer, self.free) = Default::default();
    }

    pub fn len(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn find(&self, pointer: &Pointer) -> Option<NodeId> {
        self.by_pointer.get(pointer).copied()
    }

    /// The node at `pointer`, if the current run writes it.
    pub fn written(&self, pointer: &Pointer) -> Option<NodeId> {
        self.find(pointer).filter(|id| self[*id].writes > 0)
    }

    /// The node at `pointer`, which is vacant if it is new.
    pub fn node(&mut self, pointer: Pointer, span: Option<Span>) -> Result<NodeId, Error> {
        if let Some(id) = self.find(&pointer) {
            return Ok(id);
        }
        if self.len() >= MAX_NODES {
            return Err(Fault::at(Code::Limit, span, format!("the run uses more than {MAX_NODES} cells and thunks")));
        }
        let id = self.free.pop().unwrap_or(NodeId(self.nodes.len() as u32));
        match self.nodes.get_mut(id.0 as usize) {
            Some(node) => *node = Node::vacant(pointer.clone()),
            None => self.nodes.push(Node::vacant(pointer.clone())),
        }
        self.by_pointer.insert(pointer, id);
        Ok(id)
    }

    /// The node that a read of `pointer` sees. One in another space is mirrored here on first use.
    pub fn resolve(&mut self, pointer: &Pointer, world: &World, span: Span) -> Result<NodeId, Error> {
        match self.find(pointer) {
            Some(id) => Ok(id),
            None if pointer.space == self.space => Err(stale(pointer, Some(span))),
            None => {
                let id = self.node(pointer.clone(), Some(span))?;
                self[id].contents = world.contents(pointer);
                self.sources.insert(pointer.space);
                Ok(id)
            }
        }
    }

    /// Allocates a name that must be new.
    pub fn write(&mut self, pointer: Pointer, contents: Contents, span: Option<Span>) -> Result<NodeId, Error> {
        let id = self.node(pointer, span)?;
        if self[id].writes > 0 {
            return Err(self.clash(id, span));
        }
        let node = &mut self[id];
        (node.contents, node.site, node.writes) = (contents, span, 1);
        Ok(id)
    }

    fn clash(&self, id: NodeId, span: Option<Span>) -> Error {
        let name = self[id].pointer.name.abridged();
        let error = Fault::at(Code::Clash, None, format!("the name {name} is allocated twice"));
        match self[id].site {
            first if first == span => error.label(span, "both times here"),
            first => error.label(span, "again here").label(first, "first here"),
        }
    }

    /// Where the thunk `id` puts `name`.
    pub fn destination(&mut self, id: NodeId, name: Name) -> Pointer {
        let (space, partition) = (self[id].pointer.space, self[id].pointer.partition);
        let unused = self.partitions.len() as u32 + 1;
        let partition =
            if space == self.space { partition } else { *self.partitions.entry((space, partition)).or_insert(unused) };
        Pointer::new(self.space, partition, name)
    }

    pub fn mirrors_from(&self, space: SpaceId) -> bool {
        self.sources.contains(&space)
    }

    pub fn is_mirror(&self, id: NodeId) -> bool {
        self[id].pointer.space != self.space
    }

    /// Frees every node that fails the test, the root's call aside.
    pub fn retain(&mut self, is_kept: impl Fn(NodeId) -> bool) {
        let (nodes, free) = (&mut self.nodes, &mut self.free);
        let blank = nodes[0].pointer.clone();
        self.by_pointer.retain(|_, id| {
            if !is_kept(*id) {
                nodes[id.0 as usize] = Node::vacant(blank.clone());
                free.push(*id);
            }
            is_kept(*id)
        });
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
