//! Finds the sets that may overlap a given one, without looking at the rest.

use fungi_index::{Index, Root};
use rustc_hash::FxHashMap;

/// What lies deeper is not told apart, which bounds the recursion.
const LEVELS: u32 = 7;

/// A trie in which each set is a path: its roots, in prefix order.
#[derive(Default)]
pub struct DiscriminationTree {
    /// The positions of the sets whose paths end here.
    positions: Vec<usize>,
    constructors: FxHashMap<Root<Index>, DiscriminationTree>,
    others: FxHashMap<Root<Index>, DiscriminationTree>,
}

impl DiscriminationTree {
    pub fn insert(&mut self, set: &Index, position: usize, is_injective: &impl Fn(&Index) -> bool) {
        self.descend(set, LEVELS, is_injective).positions.push(position);
    }

    fn descend(&mut self, set: &Index, levels: u32, is_injective: &impl Fn(&Index) -> bool) -> &mut Self {
        let (root, operands) = match set.root(is_injective) {
            (root, _) if levels == 0 && root.arity() > 0 => (Root::Unknown, [None, None]),
            split => split,
        };
        let edges = if root.is_constructor() { &mut self.constructors } else { &mut self.others };
        let next = edges.entry(root.cloned()).or_default();
        operands.into_iter().flatten().fold(next, |node, operand| node.descend(operand, levels - 1, is_injective))
    }

    /// Positions in order. They include each set that is not apart by form from all of `sets`.
    pub fn candidates(&self, sets: &[Index], is_injective: &impl Fn(&Index) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        sets.iter().for_each(|set| self.collect(&mut vec![Some(set)], &mut found, is_injective));
        found.sort_unstable();
        found.dedup();
        found
    }

    /// `pending` is a stack of the operands still to match, and is left as it was. `None` matches anything.
    fn collect(
        &self,
        pending: &mut Vec<Option<&Index>>,
        found: &mut Vec<usize>,
        is_injective: &impl Fn(&Index) -> bool,
    ) {
        let Some(wanted) = pending.pop() else { return found.extend(&self.positions) };
        let (root, operands) = wanted.map_or((Root::Unknown, [None, None]), |set| set.root(is_injective));
        let root = root.cloned();
        let mut follow = |(edge, next): (&Root<Index>, &DiscriminationTree)| {
            // Below a different root, the wanted set says nothing about the operands.
            let operands = if *edge == root { operands } else { [None, None] };
            pending.extend(operands[..edge.arity()].iter().rev());
            next.collect(pending, found, is_injective);
            pending.truncate(pending.len() - edge.arity());
        };
        if root.is_constructor() {
            self.constructors.get_key_value(&root).into_iter().for_each(&mut follow);
        } else {
            self.constructors.iter().for_each(&mut follow);
        }
        self.others.iter().for_each(follow);
        pending.push(wanted);
    }
}

#[cfg(test)]
mod tests {
    use fungi_index::{Sort, Var};

    use super::*;

    fn names(levels: u32, functions: &[Index]) -> Vec<Index> {
        let mut all = vec![Var::fresh("x", Sort::Nm).index(), Index::leaf(), Index::symbol("a")];
        let parts = if levels == 0 { Vec::new() } else { names(levels - 1, functions) };
        for a in &parts {
            all.extend(functions.iter().map(|function| Index::apply(function.clone(), a.clone())));
            all.extend(parts.iter().map(|b| Index::bin(a.clone(), b.clone())));
        }
        all
    }

    fn overlapping_and_found(all: &[Index]) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        let mut tree = DiscriminationTree::default();
        all.iter().enumerate().for_each(|(position, name)| tree.insert(name, position, &|_| true));
        all.iter().map(move |own| {
            let overlapping = (0..all.len()).filter(|position| !own.is_apart_by_form(&all[*position], &|_| true));
            (overlapping.collect(), tree.candidates(std::slice::from_ref(own), &|_| true))
        })
    }

    #[test]
    fn it_finds_exactly_the_shallow_names_that_are_not_apart() {
        let all = names(2, &["f", "g"].map(|name| Var::fresh(name, Sort::name_function()).index()));
        overlapping_and_found(&all).for_each(|(overlapping, found)| assert_eq!(found, overlapping));
    }

    #[test]
    fn it_misses_no_deep_name() {
        let buried = |name: &Index, depth| (0..depth).fold(name.clone(), |inner, _| Index::bin(inner, Index::leaf()));
        let shallow = names(1, &[Var::fresh("f", Sort::name_function()).index()]);
        let depths = LEVELS - 1..LEVELS + 3;
        let all = Vec::from_iter(depths.flat_map(|depth| shallow.iter().map(move |one| buried(one, depth))));
        for (overlapping, found) in overlapping_and_found(&all) {
            assert!(overlapping.iter().all(|position| found.contains(position)));
        }
    }
}
