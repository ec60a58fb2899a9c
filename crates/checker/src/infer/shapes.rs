//! Approximations of types and sets that guide inference.

use std::borrow::Cow;

use fungi_frontend::core::{Binder, Binders, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Prop, Sort, Var, VarMap, VarSet};

use crate::context::wild;

/// An expected type without its outer existentials, and with `_` for their variables.
pub fn expected_shape(expected: &Type) -> Cow<'_, Type> {
    match expected.kind() {
        TypeKind::Exists(binders, body) => {
            let body = Subst::of(&binders.vars, binders.vars.iter().map(Binder::wild)).ty(body);
            Cow::Owned(expected_shape(&body).into_owned())
        }
        _ => Cow::Borrowed(expected),
    }
}

/// `ty` with `_` for its sets: a hint for the types that it will be joined with.
pub fn erase_sets(ty: &Type) -> Type {
    Erasure { sets_only: true }.ty(ty)
}

/// `ty` with `_` for all its indices: a hint for the other operand of `==`.
pub fn erase_indices(ty: &Type) -> Type {
    Erasure { sets_only: false }.ty(ty)
}

struct Erasure {
    sets_only: bool,
}

impl Rewrite for Erasure {
    fn index(&self, index: &Index) -> Index {
        if self.sets_only && !index.is_set() { index.clone() } else { Index::wild(index.sort().clone()) }
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        match ty.kind() {
            TypeKind::Hole(_) | TypeKind::Error | TypeKind::Exists(..) | TypeKind::Forall(..) => Some(wild()),
            TypeKind::Thk { result, effects, .. } => {
                let pointer = Some(Index::wild(Sort::NmSet));
                Some(TypeKind::Thk { pointer, result: self.ty(result), effects: self.effects(effects) }.into())
            }
            TypeKind::Fn(function) => {
                // A `_` for the result keeps the type a hint, so that the effects may differ.
                let mut function = function.clone();
                function.result = wild();
                Some(TypeKind::Fn(function).into())
            }
            _ => None,
        }
    }
}

/// A set that holds `set` and avoids the variables of `binders`, as far as its propositions bound them.
pub fn widen(set: &Index, binders: &Binders) -> Index {
    let mut set = set.clone();
    // A bound may mention a later variable of the same list, which the second pass removes.
    for binder in binders.vars.iter().rev().chain(binders.vars.iter().rev()) {
        let Binder::Index(var) = binder else { continue };
        if !set.is_set() || !set.mentions(&|found| found == var) {
            continue;
        }
        let Some(bound) = binders.props.iter().find_map(|prop| upper_bound(var, prop)) else { continue };
        let wider = match var.sort() {
            Sort::Nm => set.for_each(var, &bound),
            _ => set.substitute(&VarMap::from_iter([(var.clone(), bound)])),
        };
        if !wider.is_too_large() {
            set = wider.simplify();
        }
    }
    set
}

/// `ty` with every set widened. It is a supertype only if they are all covariant.
pub fn widen_type(ty: &Type, binders: &Binders) -> Type {
    Widening(binders).ty(ty)
}

struct Widening<'a>(&'a Binders);

impl Rewrite for Widening<'_> {
    fn index(&self, index: &Index) -> Index {
        widen(index, self.0)
    }
}

fn upper_bound(var: &Var, prop: &Prop) -> Option<Index> {
    let itself = var.index().into_set();
    let bound = |small: &Index, large: &Index| {
        let holds_it = small.clone().into_set().parts().contains(&itself);
        (holds_it && !large.mentions(&|found| found == var)).then(|| large.clone().into_set())
    };
    match prop {
        Prop::Subset(small, large) => bound(small, large),
        Prop::Equal(a, b) => bound(a, b).or_else(|| bound(b, a)),
        _ => None,
    }
}

/// The renaming of `from`'s variables to `to`'s, if the two lists have the same sorts.
pub fn renaming_between(from: &Binders, to: &Binders) -> Option<Subst> {
    let same_sort = |pair: (&Binder, &Binder)| match pair {
        (Binder::Index(a), Binder::Index(b)) => a.sort() == b.sort(),
        (Binder::Type(_), Binder::Type(_)) => true,
        _ => false,
    };
    (from.vars.len() == to.vars.len() && from.vars.iter().zip(&to.vars).all(same_sort))
        .then(|| Subst::of(&from.vars, to.vars.iter().map(Binder::arg)))
}

/// `ty` without the pointer sets that mention `vars`.
pub fn without_pointers_in(vars: &VarSet, ty: &Type) -> Type {
    Forgetting(vars).ty(ty)
}

struct Forgetting<'a>(&'a VarSet);

impl Rewrite for Forgetting<'_> {
    fn index(&self, index: &Index) -> Index {
        index.clone()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        let keep = |pointer: &Option<Index>| pointer.clone().filter(|set| !set.mentions(&|var| self.0.contains(var)));
        match ty.kind() {
            _ if !self.0.iter().any(|var| ty.mentions(&Binder::Index(var.clone()))) => Some(ty.clone()),
            TypeKind::Ref { pointer, contents } => {
                Some(TypeKind::Ref { pointer: keep(pointer), contents: self.ty(contents) }.into())
            }
            TypeKind::Thk { pointer, result, effects } => {
                let mut effects = effects.clone();
                if let Some(read) = effects.reads.iter().find(|read| keep(&Some(read.set.clone())).is_none()) {
                    effects.untracked = Some(read.span);
                    effects.reads.clear();
                }
                Some(TypeKind::Thk { pointer: keep(pointer), result: self.ty(result), effects }.into())
            }
            _ => None,
        }
    }
}
