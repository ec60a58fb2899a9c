//! What a demand did, and the dependency graph, as data.

use std::time::Duration;

use crate::Name;

/// The work of one force by the editor. A root counts as a thunk, under its own name, and so does a query call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// The root that it belongs to.
    pub root: Name,
    /// The inputs that the run had read and that had changed since the demand before. The
    /// reference engine keeps nothing to compare with, and lists none.
    pub edited: Vec<Name>,
    /// The thunks whose code ran, each once, in the order in which they started.
    pub run: Vec<Name>,
    /// How many more thunks a run from scratch would have run.
    pub reused: usize,
    /// The cells that the run made, or gave another value than they had.
    pub changed: Vec<Name>,
    /// How long it took.
    pub time: Duration,
    /// The part of `time` that went into checking the inputs.
    pub input_check: Duration,
    #[cfg_attr(not(feature = "probes"), allow(dead_code))]
    pub(crate) fell_back: bool,
    #[cfg_attr(not(feature = "probes"), allow(dead_code))]
    pub(crate) input_steps: Option<u64>,
}

/// The cells and thunks of one run, and who uses whom. All engines give the same graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Graph {
    /// The root comes first.
    pub nodes: Vec<Node>,
}

/// A cell or a thunk.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// With its scopes applied.
    pub name: Name,
    /// Which of the two it is.
    pub kind: NodeKind,
    /// Whether it belongs to the editor or another root. Such a name may also be in use in this run.
    pub is_input: bool,
    /// The first 200 characters of a cell's contents or a forced thunk's result.
    pub value: Option<String>,
    /// What a thunk's own code does, in order, to the nodes at these positions.
    pub accesses: Vec<(Access, usize)>,
}

/// What a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeKind {
    /// Made by `ref`.
    Cell,
    /// Made by `thunk`, `lazy`, `memo` or `archivist`, or a query call.
    Thunk,
}

/// What a thunk does to a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Allocates it.
    Write,
    /// Gets a cell's contents.
    Read,
    /// Forces a thunk.
    Force,
}

impl From<fungi_runtime::Demand> for Demand {
    fn from(demand: fungi_runtime::Demand) -> Demand {
        let names = |names: Vec<fungi_runtime::Name>| names.into_iter().map(Name::new).collect();
        let fungi_runtime::Work { run, reused, changed, edited, fell_back } = demand.work;
        let (root, time, input_check) = (Name::new(demand.root), demand.time, demand.input_check);
        Demand {
            root,
            edited: names(edited),
            run: names(run),
            reused,
            changed: names(changed),
            time,
            input_check,
            fell_back,
            input_steps: demand.input_steps,
        }
    }
}

impl From<fungi_runtime::Graph> for Graph {
    fn from(graph: fungi_runtime::Graph) -> Graph {
        let access = |(access, target)| match access {
            fungi_runtime::Access::Write => (Access::Write, target),
            fungi_runtime::Access::Read => (Access::Read, target),
            fungi_runtime::Access::Force => (Access::Force, target),
        };
        let node = |node: fungi_runtime::GraphNode| Node {
            name: Name::new(node.name),
            kind: if node.kind == fungi_runtime::NodeKind::Cell { NodeKind::Cell } else { NodeKind::Thunk },
            is_input: node.is_input,
            value: node.value,
            accesses: node.accesses.into_iter().map(access).collect(),
        };
        Graph { nodes: graph.nodes.into_iter().map(node).collect() }
    }
}
