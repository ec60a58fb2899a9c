//! Leaves sets that are apart by their form out of the obligations.
//!
//! It keeps a function with thousands of allocations from yielding millions of obligations.

use fungi_index::{Index, MAX_SIZE, Sort, VarSet};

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

/// The set of a `writes` or `reads` clause. An access needs only the parts that it may overlap.
pub struct DeclaredSet {
    whole: Index,
    /// Empty unless there are many.
    parts: Vec<Index>,
    tree: DiscriminationTree,
}

impl DeclaredSet {
    pub fn new(whole: Index, scopes: &VarSet) -> DeclaredSet {
        let parts = whole.pieces(MAX_SIZE as usize).filter(|parts| parts.len() > MANY).unwrap_or_default();
        let mut tree = DiscriminationTree::default();
        parts.iter().enumerate().for_each(|(position, part)| tree.insert(part, position, &is_scope(scopes)));
        DeclaredSet { whole, parts, tree }
    }

    /// A subset of the whole that holds as much of `set` as the whole does.
    pub fn relevant_to(&self, set: &Index, scopes: &VarSet) -> Index {
        if self.parts.is_empty() {
            return self.whole.clone();
        }
        let (set, is_injective) = (expanded(set), is_scope(scopes));
        let candidates = self.tree.candidates(set.parts(), &is_injective).into_iter().map(|at| &self.parts[at]);
        let may_overlap = |part: &&Index| !set.parts().iter().all(|own| own.is_apart_by_form(part, &is_injective));
        match Index::union(candidates.filter(may_overlap).cloned()) {
            relevant if relevant.is_too_large() => self.whole.clone(),
            relevant => relevant,
        }
    }
}
