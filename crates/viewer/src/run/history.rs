//! Turns the graphs of successive demands into their differences.

use std::collections::{HashMap, HashSet};

use fungi_driver::Report;
use fungi_frontend::Span;
use fungi_runtime::{Access, Demand, Graph, Label, Name, NodeKind};
use indexmap::IndexSet;
use serde::Serialize;

use crate::tables::{TextId, Texts};

/// Of one graph, those nearest to the root are kept.
const MAX_NODES: usize = 250_000;
const MAX_EXCERPT_CHARS: usize = 160;

/// A node's identity from one demand to the next: a position in [`History::keys`].
type NodeId = usize;

#[derive(PartialEq, Eq, Hash)]
struct Key {
    root: Name,
    name: Label,
    is_input: bool,
    /// A root may share its name with one of its thunks, and inputs from two spaces with each other.
    repeat: usize,
}

#[derive(Clone, PartialEq, Serialize)]
struct Node {
    id: NodeId,
    name: TextId,
    kind: &'static str,
    input: bool,
    value: Option<TextId>,
    site: Option<usize>,
    accesses: Vec<(&'static str, NodeId)>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Delta {
    root_node: Option<NodeId>,
    /// The nodes that differ from when they were last seen.
    nodes: Vec<Node>,
    /// The inputs that were edited, the thunks that ran and the cells that changed.
    touched: Vec<NodeId>,
    left_out: usize,
}

impl Delta {
    pub fn size(&self) -> usize {
        self.nodes.len() + self.touched.len() / 8
    }
}

#[derive(Default)]
pub struct History {
    keys: IndexSet<Key>,
    latest: HashMap<NodeId, Node>,
    /// By root, the nodes of its previous graph.
    present: HashMap<Name, HashSet<NodeId>>,
    sites: IndexSet<Span>,
    texts: Texts,
}

#[derive(Serialize)]
pub struct Tables {
    /// Where each is, and its first line.
    sites: Vec<(String, String)>,
    texts: Texts,
}

fn verb(access: Access) -> &'static str {
    match access {
        Access::Write => "writes",
        Access::Read => "reads",
        Access::Force => "forces",
    }
}

impl History {
    fn identify(&mut self, root: &Name, graph: &Graph) -> Vec<NodeId> {
        let mut repeats = HashMap::new();
        let mut ids = Vec::new();
        for node in graph.nodes.iter().take(MAX_NODES) {
            let repeat =
                *repeats.entry((Label(node.name.clone()), node.is_input)).and_modify(|count| *count += 1).or_insert(0);
            let key = Key { root: root.clone(), name: Label(node.name.clone()), is_input: node.is_input, repeat };
            ids.push(self.keys.insert_full(key).0);
        }
        ids
    }

    pub fn advance(&mut self, demand: &Demand, graph: &Graph) -> Delta {
        let ids = self.identify(&demand.root, graph);
        let present = self.present.insert(demand.root.clone(), ids.iter().copied().collect()).unwrap_or_default();
        let work = &demand.work;
        let [ran, changed, edited] = [&work.run, &work.changed, &work.edited].map(HashSet::<&Name>::from_iter);
        let mut delta =
            Delta { root_node: ids.first().copied(), left_out: graph.nodes.len() - ids.len(), ..Delta::default() };
        let mut namesake = None;
        for (position, (&id, found)) in ids.iter().zip(&graph.nodes).enumerate() {
            let accesses = found.accesses.iter().filter_map(|(access, to)| Some((verb(*access), *ids.get(*to)?)));
            let node = Node {
                id,
                name: self.texts.add(found.name.abridged()),
                kind: if found.kind == NodeKind::Cell { "cell" } else { "thunk" },
                input: found.is_input,
                value: found.value.as_ref().map(|value| self.texts.add(value)),
                site: found.site.map(|site| self.sites.insert_full(site).0),
                accesses: accesses.collect(),
            };
            let earlier = self.latest.get(&id);
            let is_different = earlier != Some(&node);
            let is_touched = match found.kind {
                // The reference engine does not track edits.
                _ if found.is_input => edited.contains(&found.name) || (present.contains(&id) && is_different),
                NodeKind::Cell => changed.contains(&found.name),
                NodeKind::Thunk => ran.contains(&found.name),
            };
            if is_touched
                && position > 0
                && found.kind == NodeKind::Thunk
                && !found.is_input
                && found.name == demand.root
            {
                namesake = Some((id, is_different));
            }
            delta.touched.extend(is_touched.then_some(id));
            if is_different {
                delta.nodes.push(node.clone());
                self.latest.insert(id, node);
            }
        }
        // Work is recorded by name. If only one of the root and its namesake ran, it is the one that changed.
        if let Some((id, is_different)) = namesake
            && work.run.iter().filter(|name| **name == demand.root).count() == 1
        {
            delta.touched.retain(|touched| *touched != if is_different { ids[0] } else { id });
        }
        delta
    }

    pub fn into_tables(self, report: &Report) -> Tables {
        let site = |span: &Span| {
            let source = report.text(span.file);
            let line = source.position(span.range().start).line;
            let excerpt = source.text[source.line(line)].trim().chars().take(MAX_EXCERPT_CHARS).collect();
            (format!("{}:{line}", source.name), excerpt)
        };
        Tables { sites: self.sites.iter().map(site).collect(), texts: self.texts }
    }
}
