//! Leaves sets that are apart by their form out of the obligations.
//!
//! It keeps a function with thousands of allocations from yielding millions of obligations.

use std::collections::BTreeSet;

use fungi_index::{Index, MAX_SIZE, Sort, Term, VarSet};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::context::Cx;
use crate::discrimination_tree::DiscriminationTree;

/// Up to this many accesses or declared parts, nothing is left out of the obligations.
pub const MANY: usize = 64;

/// The test for an injective function, given the variables that stand for a `here`.
pub fn is_scope(scopes: &VarSet) -> impl Fn(&Index) -> bool {
    |function| function.as_var().is_some_and(|var| scopes.contains(var))
}

/// `set` with its definitions unfolded, or `_`, which may overlap anything, if that is too large.
pub fn expanded(set: &Index) -> Index {
    set.expand().unwrap_or_else(|_| Index::wild(Sort::NmSet))
}

/// Whether each part of one expanded set is apart by form from each part of the other.
pub fn are_apart(a: &Index, b: &Index, scopes: &VarSet) -> bool {
    a.parts().iter().all(|a| b.parts().iter().all(|b| a.is_apart_by_form(b, &is_scope(scopes))))
}

/// How many parts an expanded set would have with each product and map distributed over its unions.
pub fn count_pieces(set: &Index) -> u32 {
    match set.term() {
        Term::Union(parts) => parts.iter().map(count_pieces).fold(0, u32::saturating_add),
        Term::Product(left, right) => count_pieces(left).saturating_mul(count_pieces(right)),
        Term::Map(_, set) => count_pieces(set),
        _ => 1,
    }
}

/// A set that others must lie within, such as that of a `writes` clause. Each needs only the parts that it may overlap.
pub struct UpperBound {
    whole: Index,
    /// Empty unless there are many.
    parts: IndexSet<Index, FxBuildHasher>,
    tree: DiscriminationTree,
}

impl UpperBound {
    pub fn new(whole: Index, scopes: &VarSet) -> UpperBound {
        // Nested products have exponentially many pieces, and are cheaper whole.
        let set = whole.expand().ok().filter(|set| count_pieces(set) <= set.size().saturating_pow(2));
        let parts = set.and_then(|set| set.pieces(MAX_SIZE as usize));
        let parts = parts.filter(|parts| parts.len() > MANY).unwrap_or_default();
        let (parts, mut tree) = (IndexSet::from_iter(parts), DiscriminationTree::default());
        parts.iter().enumerate().for_each(|(position, part)| tree.insert(part, position, &is_scope(scopes)));
        UpperBound { whole, parts, tree }
    }

    /// A subset of the whole that holds as much of `set` as the whole does.
    pub fn relevant_to(&self, set: &Index, scopes: &VarSet) -> Index {
        if self.parts.is_empty() {
            return self.whole.clone();
        }
        let (set, is_injective) = (expanded(set), is_scope(scopes));
        let mut positions = BTreeSet::new();
        for own in set.parts() {
            if let Some(same) = self.parts.get_index_of(own) {
                positions.insert(same);
            } else if positions.len() < self.parts.len() {
                let candidates = self.tree.candidates(std::slice::from_ref(own), &is_injective).into_iter();
                positions.extend(candidates.filter(|at| !own.is_apart_by_form(&self.parts[*at], &is_injective)));
            }
        }
        match Index::union(positions.into_iter().map(|at| self.parts[at].clone())) {
            relevant if relevant.size() > self.whole.size() => self.whole.clone(),
            relevant => relevant,
        }
    }
}

impl Cx<'_> {
    /// What `set` needs of `whole` to lie within it.
    pub fn relevant_part(&mut self, whole: &Index, set: &Index) -> Index {
        if self.erased || whole.has_wild() || whole.size() as usize <= MANY {
            return whole.clone();
        }
        let bound = self.upper_bounds.entry(whole.clone());
        bound.or_insert_with(|| UpperBound::new(whole.clone(), &self.scopes)).relevant_to(set, &self.scopes)
    }
}
