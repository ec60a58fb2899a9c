//! A quick test that two sets are apart because their constant parts differ.
//!
//! It keeps a function with thousands of allocations from yielding millions of obligations.

use fungi_index::{Atom, Index, MAX_SIZE, Term, Var, VarSet};

use crate::sieve::Sieve;

/// Up to this many accesses or declared parts, nothing is left out of the obligations.
pub const MANY: usize = 64;

/// A pattern that every name of some set matches.
#[derive(Clone, Debug)]
pub enum Skeleton {
    Any,
    Atom(Atom),
    Bin(Box<Skeleton>, Box<Skeleton>),
    /// An image under an injective function.
    Scoped(Var, Box<Skeleton>),
}

/// One skeleton for each part of a union.
#[derive(Debug)]
pub struct Outline(pub Vec<Skeleton>);

impl Outline {
    pub fn of(set: &Index, injective: &VarSet) -> Outline {
        let mut skeletons = Vec::new();
        match set.expand() {
            Ok(set) => skeletons.extend(set.parts().iter().map(|part| Skeleton::of(part, injective))),
            Err(_) => skeletons.push(Skeleton::Any),
        }
        Outline(skeletons)
    }

    pub fn is_apart_from(&self, other: &Outline) -> bool {
        self.0.iter().all(|a| other.0.iter().all(|b| a.is_apart_from(b)))
    }
}

/// A declared set, from which each access needs only the parts that it may overlap.
pub struct Cover {
    whole: Index,
    /// Empty unless there are many.
    pieces: Vec<(Index, Skeleton)>,
    sieve: Sieve,
}

impl Cover {
    pub fn of(whole: Index, injective: &VarSet) -> Cover {
        let pieces = whole.pieces(MAX_SIZE as usize).filter(|pieces| pieces.len() > MANY).unwrap_or_default();
        let pieces = Vec::from_iter(pieces.into_iter().map(|piece| (piece.clone(), Skeleton::of(&piece, injective))));
        let mut sieve = Sieve::default();
        pieces.iter().enumerate().for_each(|(position, (_, skeleton))| sieve.insert(skeleton, position));
        Cover { whole, pieces, sieve }
    }

    /// A subset of the whole that holds as much of `set` as the whole does.
    pub fn near(&self, set: &Index, injective: &VarSet) -> Index {
        if self.pieces.is_empty() {
            return self.whole.clone();
        }
        let Outline(outline) = Outline::of(set, injective);
        let candidates = self.sieve.near(&outline).into_iter().map(|position| &self.pieces[position]);
        let near = candidates.filter(|(_, skeleton)| !outline.iter().all(|own| own.is_apart_from(skeleton)));
        match Index::union(near.map(|(piece, _)| piece.clone())) {
            near if near.is_too_large() => self.whole.clone(),
            near => near,
        }
    }
}

impl Skeleton {
    fn of(index: &Index, injective: &VarSet) -> Skeleton {
        let inner = |index: &Index| Box::new(Skeleton::of(index, injective));
        match index.term() {
            Term::Atom(atom) => Skeleton::Atom(atom.clone()),
            Term::Single(name) => Skeleton::of(name, injective),
            Term::Bin(a, b) | Term::Product(a, b) => Skeleton::Bin(inner(a), inner(b)),
            Term::Apply(function, argument) | Term::Map(function, argument) => match function.as_var() {
                Some(var) if injective.contains(var) => Skeleton::Scoped(var.clone(), inner(argument)),
                _ => Skeleton::Any,
            },
            _ => Skeleton::Any,
        }
    }

    pub fn is_apart_from(&self, other: &Skeleton) -> bool {
        match (self, other) {
            (Skeleton::Atom(a), Skeleton::Atom(b)) => a != b,
            (Skeleton::Atom(_), Skeleton::Bin(..)) | (Skeleton::Bin(..), Skeleton::Atom(_)) => true,
            (Skeleton::Bin(a, b), Skeleton::Bin(c, d)) => a.is_apart_from(c) || b.is_apart_from(d),
            (Skeleton::Scoped(f, a), Skeleton::Scoped(g, b)) => f == g && a.is_apart_from(b),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use fungi_index::Sort;

    use super::*;

    #[test]
    fn only_constants_under_one_injective_function_separate() {
        let [here, there, unknown] = ["here", "there", "F"].map(|name| Var::fresh(name, Sort::name_function()));
        let injective = VarSet::from_iter([here.clone(), there.clone()]);
        let names = Var::fresh("X", Sort::NmSet).index();
        let tag = |tag: &str| Index::symbol(tag).into_set();
        let under = |function: &Var, a: &Index, b: &Index| {
            Outline::of(&Index::map(function.index(), Index::product(a.clone(), b.clone())), &injective)
        };
        assert!(under(&here, &tag("a"), &names).is_apart_from(&under(&here, &tag("b"), &names)));
        assert!(!under(&here, &tag("a"), &names).is_apart_from(&under(&here, &names, &tag("b"))));
        assert!(!under(&here, &tag("a"), &names).is_apart_from(&under(&there, &tag("b"), &names)));
        assert!(!under(&unknown, &tag("a"), &names).is_apart_from(&under(&unknown, &tag("b"), &names)));
    }
}
