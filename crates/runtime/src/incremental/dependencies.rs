//! The edges from each thunk to the nodes that it used, and how edits dirty them.
//!
//! Edges live in one arena, on linked lists, so that adding or removing one takes constant time.
//! The invariant: unless a thunk is clean, every edge that forces it is dirty.

use std::num::NonZeroU32;

use crate::arena::Arena;
use crate::graph::Access;
use crate::store::{Contents, Event, NodeId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeId(NonZeroU32);

/// What is known of a thunk's result.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Status {
    /// It has none, or one of another body.
    #[default]
    MustRun,
    Clean,
    /// Some of its edges are dirty.
    Dirty,
    /// Its dirty edges are being checked.
    Cleaning,
    Running,
}

/// Whether an access would still go as it did.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Clean,
    /// It forces a thunk whose result may have changed.
    Doubtful,
    Changed,
}

pub struct Edge {
    source: NodeId,
    pub target: NodeId,
    access: Access,
    pub mark: Mark,
    /// Its place in the source's log.
    pub position: u32,
    /// Its neighbours among the edges into the target.
    previous_in: Option<EdgeId>,
    next_in: Option<EdgeId>,
    /// The source's next edge or, for a free edge, the next free one.
    next_out: Option<EdgeId>,
    next_dirty: Option<EdgeId>,
}

/// The heads of a node's lists.
#[derive(Clone, Copy, Default)]
struct Vertex {
    first_in: Option<EdgeId>,
    first_out: Option<EdgeId>,
    first_dirty: Option<EdgeId>,
    status: Status,
    /// The clock when its result last changed, and when it last became clean.
    changed_at: u32,
    clean_at: u32,
}

#[derive(Default)]
pub struct Dependencies {
    /// Beside the store's nodes.
    vertices: Arena<Vertex>,
    edges: Arena<Edge>,
    first_free: Option<EdgeId>,
    /// The thunks that have become dirty, and whose forcers have yet to.
    spreading: Vec<NodeId>,
    /// The nodes that have lost their last incoming edge, though they may have gained another since.
    pub orphans: Vec<NodeId>,
    /// Counts the runs that changed a result.
    clock: u32,
    /// Something changed after running code had used it, which takes an error in the run. Or the clock ran out.
    pub has_conflict: bool,
}

impl Dependencies {
    fn vertex(&mut self, id: NodeId) -> &mut Vertex {
        let position = id.0 as usize;
        while position >= self.vertices.len() {
            self.vertices.push(Vertex::default());
        }
        &mut self.vertices[position]
    }

    pub fn edge(&mut self, id: EdgeId) -> &mut Edge {
        &mut self.edges[id.0.get() as usize - 1]
    }

    pub fn status(&mut self, id: NodeId) -> &mut Status {
        &mut self.vertex(id).status
    }

    pub fn is_used(&mut self, id: NodeId) -> bool {
        self.vertex(id).first_in.is_some()
    }

    /// Adds the edge for the access at `position` in the log of `source`.
    pub fn add(&mut self, source: NodeId, position: u32, Event { access, node: target }: Event) {
        // A repeated access changes exactly when the first does, so a loop needs just one edge.
        let latest = self.vertex(target).first_in.map(|id| self.edge(id));
        if latest.is_some_and(|edge| edge.source == source && edge.access == access) {
            return;
        }
        let id = self.first_free.unwrap_or(EdgeId(NonZeroU32::MIN.saturating_add(self.edges.len() as u32)));
        let next_in = self.vertex(target).first_in.replace(id);
        let next_out = self.vertex(source).first_out.replace(id);
        let (mark, previous_in, next_dirty) = (Mark::Clean, None, None);
        let edge = Edge { source, target, access, mark, position, previous_in, next_in, next_out, next_dirty };
        match self.first_free {
            Some(_) => self.first_free = std::mem::replace(self.edge(id), edge).next_out,
            None => self.edges.push(edge),
        }
        if let Some(next) = next_in {
            self.edge(next).previous_in = Some(id);
        }
    }

    /// Removes all the edges from a thunk.
    pub fn detach(&mut self, source: NodeId) {
        self.vertex(source).first_dirty = None;
        let mut next = self.vertex(source).first_out.take();
        while let Some(id) = next {
            let next_free = self.first_free.replace(id);
            next = std::mem::replace(&mut self.edge(id).next_out, next_free);
            let Edge { target, previous_in, next_in, .. } = *self.edge(id);
            match previous_in {
                Some(previous) => self.edge(previous).next_in = next_in,
                None => self.vertex(target).first_in = next_in,
            }
            match next_in {
                Some(next) => self.edge(next).previous_in = previous_in,
                None if previous_in.is_none() => self.orphans.push(target),
                None => {}
            }
        }
    }

    /// Takes one of the edges from a thunk that have become dirty since they were last taken.
    pub fn take_dirty_edge(&mut self, source: NodeId) -> Option<EdgeId> {
        let id = self.vertex(source).first_dirty?;
        self.vertex(source).first_dirty = self.edge(id).next_dirty;
        Some(id)
    }

    /// The node has other contents than before.
    pub fn contents_changed(&mut self, id: NodeId, contents: &Contents) {
        let status = std::mem::replace(self.status(id), Status::MustRun);
        self.has_conflict |= matches!(status, Status::Cleaning | Status::Running);
        // Another body may still give the same result.
        let of_forces = if matches!(contents, Contents::Thunk(_)) { Mark::Doubtful } else { Mark::Changed };
        self.dirty(id, Mark::Changed, of_forces);
    }

    /// The running thunk has another result than before. The edges that force it are dirty already, so
    /// they are not visited: [`Dependencies::has_changed`] goes by the clock.
    pub fn result_changed(&mut self, id: NodeId) {
        self.clock = self.clock.saturating_add(1);
        self.has_conflict |= self.clock == u32::MAX;
        self.vertex(id).changed_at = self.clock;
    }

    /// The thunk no longer has a result.
    pub fn result_dropped(&mut self, id: NodeId) {
        self.dirty(id, Mark::Clean, Mark::Changed);
    }

    /// The thunk is up to date with all that it uses.
    pub fn mark_clean(&mut self, id: NodeId) {
        let clock = self.clock;
        let vertex = self.vertex(id);
        (vertex.status, vertex.clean_at) = (Status::Clean, clock);
    }

    /// Whether a dirty edge's access is known to go otherwise than it did.
    pub fn has_changed(&mut self, id: EdgeId) -> bool {
        let Edge { source, target, mark, .. } = *self.edge(id);
        mark == Mark::Changed || self.vertex(target).changed_at > self.vertex(source).clean_at
    }

    /// Marks the edges into a node, and then the forces of every thunk that this makes dirty.
    fn dirty(&mut self, id: NodeId, of_reads_and_writes: Mark, of_forces: Mark) {
        self.mark_edges_into(id, of_reads_and_writes, of_forces);
        while let Some(thunk) = self.spreading.pop() {
            self.mark_edges_into(thunk, Mark::Clean, Mark::Doubtful);
        }
    }

    fn mark_edges_into(&mut self, target: NodeId, of_reads_and_writes: Mark, of_forces: Mark) {
        let mut next = self.vertex(target).first_in;
        while let Some(id) = next {
            let edge = self.edge(id);
            let (source, old) = (edge.source, edge.mark);
            edge.mark = old.max(if edge.access == Access::Force { of_forces } else { of_reads_and_writes });
            next = edge.next_in;
            if old == Mark::Clean && edge.mark != Mark::Clean {
                self.edge(id).next_dirty = self.vertex(source).first_dirty.replace(id);
                match *self.status(source) {
                    Status::Clean => {
                        *self.status(source) = Status::Dirty;
                        self.spreading.push(source);
                    }
                    Status::Running => self.has_conflict = true,
                    Status::MustRun | Status::Dirty | Status::Cleaning => {}
                }
            }
        }
    }
}
