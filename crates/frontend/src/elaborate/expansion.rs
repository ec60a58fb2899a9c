//! Finds the definitions that are too large to expand.
//!
//! Calling [`Index::expand`] on each would redo the work of all that it uses, which is cubic on a
//! chain of definitions. So each is expanded from the expansions of the earlier ones.

use std::sync::Arc;

use fungi_index::{Definition, Index, MAX_DEPTH, MAX_SIZE, Term, TooLarge};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Expansions(FxHashMap<Arc<Definition>, Expansion>);

struct Expansion {
    expanded: Index,
    size: Size,
}

/// The size of a term once its definitions are inlined, before any beta reduction.
#[derive(Clone, Copy)]
struct Size {
    nodes: u32,
    depth: u32,
}

/// Expansion walks the unreduced term, and gives up beyond this.
const MAX_UNREDUCED: Size = Size { nodes: 20 * MAX_SIZE, depth: 2 * MAX_DEPTH };

impl Expansions {
    /// The definitions that this one uses must have been added.
    pub fn add(&mut self, definition: &Arc<Definition>) -> Result<(), TooLarge> {
        let size = self.size(&definition.body);
        if size.nodes > MAX_UNREDUCED.nodes || size.depth > MAX_UNREDUCED.depth {
            return Err(TooLarge);
        }
        let expanded = self.inlined(&definition.body).expand()?;
        self.0.insert(definition.clone(), Expansion { expanded, size });
        Ok(())
    }

    fn size(&self, index: &Index) -> Size {
        let both = |a: Size, b: Size| Size { nodes: a.nodes.saturating_add(b.nodes), depth: a.depth.max(b.depth) };
        let inside = match index.term() {
            Term::Defined(definition) => self.0[definition].size,
            term => term.children().map(|child| self.size(child)).fold(Size { nodes: 0, depth: 0 }, both),
        };
        Size { nodes: inside.nodes.saturating_add(1), depth: inside.depth + 1 }
    }

    fn inlined(&self, index: &Index) -> Index {
        match index.term() {
            Term::Defined(definition) => self.0[definition].expanded.clone(),
            _ => index.map_children(|child| self.inlined(child)),
        }
    }
}
