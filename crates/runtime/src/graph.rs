//! What a demand did, and the dependency graph that it left.

use std::sync::Arc;
use std::time::Duration;

use fungi_frontend::Span;

use crate::name::Name;
use crate::store::{Contents, NodeId, SpaceId, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Write,
    Read,
    Force,
}

/// What an engine did for one demand.
#[derive(Clone, Debug, Default)]
pub struct Work {
    /// The thunks whose code ran, each once, in the order in which they started.
    pub run: Vec<Name>,
    /// How many thunks belong to the result but did not run.
    pub reused: usize,
    /// The cells that are new, or hold another value than before.
    pub changed: Vec<Name>,
    /// The cells and thunks of other spaces that had changed since the demand before.
    pub edited: Vec<Name>,
    /// An incremental engine gave up, and the reference engine ran instead.
    pub fell_back: bool,
}

/// The editor forced a root, or a thunk in a root's result.
#[derive(Clone, Debug)]
pub struct Demand {
    pub root: Name,
    /// The thunk that was forced, if that is not the root itself.
    pub thunk: Option<Name>,
    pub function: Arc<str>,
    pub work: Work,
    pub succeeded: bool,
    pub time: Duration,
    /// The part of `time` that went into checking the inputs.
    pub input_check: Duration,
    /// How many values that check looked at, unless it walked the whole input.
    pub input_steps: Option<u64>,
    pub(crate) space: SpaceId,
}

/// The cells and thunks of a root's latest run. The root comes first.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
}

#[derive(Clone, Debug)]
pub struct GraphNode {
    pub name: Name,
    pub kind: NodeKind,
    /// It belongs to the editor or to another root.
    pub is_input: bool,
    /// A cell's contents or a forced thunk's result, abridged.
    pub value: Option<String>,
    pub site: Option<Span>,
    /// What a thunk does, in order, to the nodes at these positions.
    pub accesses: Vec<(Access, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Cell,
    Thunk,
}

impl Graph {
    /// Everything that the `demanded` thunks reach, in an order that all engines agree on.
    pub(crate) fn of(store: &Store, demanded: &[NodeId]) -> Graph {
        let mut position = vec![None; store.nodes.len()];
        let mut order = Vec::new();
        let mut place = |id: NodeId, order: &mut Vec<NodeId>| {
            *position[id.0 as usize].get_or_insert_with(|| {
                order.push(id);
                order.len() - 1
            })
        };
        for id in demanded {
            place(*id, &mut order);
        }
        let mut nodes = Vec::new();
        while let Some(&id) = order.get(nodes.len()) {
            let node = &store[id];
            let (kind, value, log) = match &node.contents {
                Contents::Cell(value) => (NodeKind::Cell, Some(value), &[][..]),
                _ if node.forces > 0 => (NodeKind::Thunk, node.result(), node.log()),
                _ => (NodeKind::Thunk, None, &[][..]),
            };
            nodes.push(GraphNode {
                name: node.pointer.name.clone(),
                kind,
                is_input: store.is_mirror(id),
                value: value.map(|value| value.abridged()),
                site: store.site(id),
                accesses: log.iter().map(|event| (event.access, place(event.node, &mut order))).collect(),
            });
        }
        Graph { nodes }
    }
}
