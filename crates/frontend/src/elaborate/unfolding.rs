//! Finds the definitions that are too large to expand.
//!
//! Calling [`Index::expand`] on each would redo the work of all that it uses, which is cubic on a
//! chain of definitions. So each is expanded from the expansions of the earlier ones.

use std::sync::Arc;

use fungi_index::{Definition, Index, MAX_DEPTH, MAX_SIZE, Term, TooLarge};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Unfoldings(FxHashMap<Arc<Definition>, Unfolding>);

struct Unfolding {
    expanded: Index,
    extent: Extent,
}

/// The measures of a term with definitions replaced by their bodies, before any reduction.
#[derive(Clone, Copy)]
struct Extent {
    size: u32,
    depth: u32,
}

/// Expansion walks the unreduced term, and gives up beyond this.
const LARGEST: Extent = Extent { size: 20 * MAX_SIZE, depth: 2 * MAX_DEPTH };

impl Unfoldings {
    /// The definitions that this one uses must have been added.
    pub fn add(&mut self, definition: &Arc<Definition>) -> Result<(), TooLarge> {
        let extent = self.extent(&definition.body);
        if extent.size > LARGEST.size || extent.depth > LARGEST.depth {
            return Err(TooLarge);
        }
        let expanded = self.inlined(&definition.body).expand()?;
        self.0.insert(definition.clone(), Unfolding { expanded, extent });
        Ok(())
    }

    fn extent(&self, index: &Index) -> Extent {
        let both = |a: Extent, b: Extent| Extent { size: a.size.saturating_add(b.size), depth: a.depth.max(b.depth) };
        let inside = match index.term() {
            Term::Defined(definition) => self.0[definition].extent,
            term => term.children().map(|child| self.extent(child)).fold(Extent { size: 0, depth: 0 }, both),
        };
        Extent { size: inside.size.saturating_add(1), depth: inside.depth + 1 }
    }

    fn inlined(&self, index: &Index) -> Index {
        match index.term() {
            Term::Defined(definition) => self.0[definition].expanded.clone(),
            _ => index.map_children(|child| self.inlined(child)),
        }
    }
}
