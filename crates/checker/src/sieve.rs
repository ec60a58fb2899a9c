//! Finds the skeletons that may overlap a given one, without looking at the rest.

use fungi_index::{Atom, Var};
use rustc_hash::FxHashMap;

use crate::overlap::Skeleton;

/// What lies deeper is not told apart, which bounds the recursion.
const LEVELS: u32 = 7;

/// A discrimination tree: each skeleton is a path, spelled in prefix order.
#[derive(Default)]
pub struct Sieve {
    /// Of the skeletons that end here.
    positions: Vec<usize>,
    any: Option<Box<Sieve>>,
    atoms: FxHashMap<Atom, Sieve>,
    bin: Option<Box<Sieve>>,
    scoped: FxHashMap<Var, Sieve>,
}

impl Sieve {
    pub fn insert(&mut self, skeleton: &Skeleton, position: usize) {
        self.after(skeleton, LEVELS).positions.push(position);
    }

    fn after(&mut self, skeleton: &Skeleton, levels: u32) -> &mut Sieve {
        match skeleton {
            Skeleton::Atom(atom) => self.atoms.entry(atom.clone()).or_default(),
            Skeleton::Bin(a, b) if levels > 0 => {
                self.bin.get_or_insert_default().after(a, levels - 1).after(b, levels - 1)
            }
            Skeleton::Scoped(f, a) if levels > 0 => self.scoped.entry(f.clone()).or_default().after(a, levels - 1),
            _ => self.any.get_or_insert_default(),
        }
    }

    /// In order, the position of each skeleton that is not apart from all of these, and maybe more.
    pub fn near(&self, skeletons: &[Skeleton]) -> Vec<usize> {
        let mut found = Vec::new();
        skeletons.iter().for_each(|skeleton| self.collect(&mut vec![skeleton], &mut found));
        found.sort_unstable();
        found.dedup();
        found
    }

    /// `pending` is a stack of the parts still to match, and is left as it was.
    fn collect<'a>(&self, pending: &mut Vec<&'a Skeleton>, found: &mut Vec<usize>) {
        let Some(own) = pending.pop() else { return found.extend(&self.positions) };
        let mut follow = |next: &Sieve, parts: &[&'a Skeleton]| {
            pending.extend(parts.iter().rev());
            next.collect(pending, found);
            pending.truncate(pending.len() - parts.len());
        };
        self.any.iter().for_each(|next| follow(next, &[]));
        match own {
            Skeleton::Atom(atom) => self.atoms.get(atom).into_iter().for_each(|next| follow(next, &[])),
            Skeleton::Bin(a, b) => self.bin.iter().for_each(|next| follow(next, &[a, b])),
            Skeleton::Any | Skeleton::Scoped(..) => {
                self.atoms.values().for_each(|next| follow(next, &[]));
                self.bin.iter().for_each(|next| follow(next, &[&Skeleton::Any, &Skeleton::Any]));
            }
        }
        for (function, next) in &self.scoped {
            match own {
                Skeleton::Scoped(same, argument) if same == function => follow(next, &[argument]),
                _ => follow(next, &[&Skeleton::Any]),
            }
        }
        pending.push(own);
    }
}

#[cfg(test)]
mod tests {
    use fungi_index::Sort;

    use super::*;

    fn skeletons(levels: u32, functions: &[Var]) -> Vec<Skeleton> {
        let mut all = vec![Skeleton::Any, Skeleton::Atom(Atom::Leaf), Skeleton::Atom(Atom::Numeral(1))];
        let parts = if levels == 0 { Vec::new() } else { skeletons(levels - 1, functions) };
        for a in &parts {
            all.extend(functions.iter().map(|function| Skeleton::Scoped(function.clone(), a.clone().into())));
            all.extend(parts.iter().map(|b| Skeleton::Bin(a.clone().into(), b.clone().into())));
        }
        all
    }

    fn overlapping_and_found(all: &[Skeleton]) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        let mut sieve = Sieve::default();
        all.iter().enumerate().for_each(|(position, skeleton)| sieve.insert(skeleton, position));
        all.iter().map(move |own| {
            let overlapping = (0..all.len()).filter(|position| !own.is_apart_from(&all[*position]));
            (overlapping.collect(), sieve.near(std::slice::from_ref(own)))
        })
    }

    #[test]
    fn it_finds_exactly_the_shallow_skeletons_that_are_not_apart() {
        let all = skeletons(2, &["f", "g"].map(|name| Var::fresh(name, Sort::name_function())));
        overlapping_and_found(&all).for_each(|(overlapping, found)| assert_eq!(found, overlapping));
    }

    #[test]
    fn it_misses_no_deep_skeleton() {
        let buried = |skeleton: &Skeleton, depth| {
            (0..depth).fold(skeleton.clone(), |inner, _| Skeleton::Bin(inner.into(), Skeleton::Atom(Atom::Leaf).into()))
        };
        let shallow = skeletons(1, &[Var::fresh("f", Sort::name_function())]);
        let depths = LEVELS - 1..LEVELS + 3;
        let all = Vec::from_iter(depths.flat_map(|depth| shallow.iter().map(move |one| buried(one, depth))));
        for (overlapping, found) in overlapping_and_found(&all) {
            assert!(overlapping.iter().all(|position| found.contains(position)));
        }
    }
}
