//! Renaming the variables of types, and guessing the type arguments that were erased.
//!
//! A guess is never trusted: values are checked at whatever types it proposes.

use std::cell::RefCell;

use fungi_frontend::core::{Arg, Binder, Part, Rewrite, Subst, Type, TypeKind, TypeVar};
use fungi_index::{Index, Prop, Sort, Term, Var, VarMap, VarSet};
use rustc_hash::FxHashMap;

struct Renamer<'a> {
    /// Innermost last.
    bound: Vec<(Binder, Binder)>,
    free: &'a RefCell<Vec<(Binder, Binder)>>,
    rename: &'a dyn Fn(&Binder) -> Binder,
}

impl Renamer<'_> {
    fn variable(&self, old: Binder) -> Arg {
        let mut free = self.free.borrow_mut();
        if let Some((_, new)) = self.bound.iter().rev().chain(&*free).find(|(known, _)| *known == old) {
            return new.arg();
        }
        let new = (self.rename)(&old);
        free.push((old, new.clone()));
        new.arg()
    }

    fn renaming(&self, vars: VarSet) -> VarMap {
        let renamed = |var: Var| match self.variable(Binder::Index(var.clone())) {
            Arg::Index(index) => (var, index),
            Arg::Type(_) => unreachable!("renaming keeps a binder's kind"),
        };
        vars.into_iter().map(renamed).collect()
    }
}

impl Rewrite for Renamer<'_> {
    fn index(&self, index: &Index) -> Index {
        let mut vars = VarSet::default();
        index.collect_vars(&mut vars);
        index.substitute(&self.renaming(vars))
    }

    fn prop(&self, prop: &Prop) -> Prop {
        prop.substitute(&self.renaming(prop.vars()))
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        let TypeKind::Var(var) = ty.kind() else { return None };
        match self.variable(Binder::Type(var.clone())) {
            Arg::Type(ty) => Some(ty),
            Arg::Index(_) => unreachable!("renaming keeps a binder's kind"),
        }
    }

    fn under<T>(&self, vars: &[Binder], body: impl FnOnce(&Self, Vec<Binder>) -> T) -> T {
        let new: Vec<Binder> = vars.iter().map(self.rename).collect();
        let bound = self.bound.iter().cloned().chain(vars.iter().cloned().zip(new.iter().cloned())).collect();
        body(&Renamer { bound, ..*self }, new)
    }
}

/// `ty` with every variable renamed, bound or free, and each free one with its new name.
pub fn renamed(ty: &Type, rename: &dyn Fn(&Binder) -> Binder) -> (Type, Vec<(Binder, Binder)>) {
    let free = RefCell::default();
    let ty = Renamer { bound: Vec::new(), free: &free, rename }.ty(ty);
    (ty, free.into_inner())
}

pub fn free_binders<'t>(types: impl IntoIterator<Item = &'t Type>) -> Vec<Binder> {
    let whole = TypeKind::Tuple(types.into_iter().cloned().collect()).into();
    renamed(&whole, &Binder::clone).1.into_iter().map(|(var, _)| var).collect()
}

/// Puts a new variable in place of each index of a value.
struct Loosen;

impl Rewrite for Loosen {
    fn index(&self, index: &Index) -> Index {
        match index.term() {
            Term::Single(name) if name.has_vars() => Index::single(Var::fresh("n", Sort::Nm).index()),
            _ => Var::fresh("X", index.sort().clone()).index(),
        }
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        match ty.kind() {
            TypeKind::Fn(_) | TypeKind::Exists(..) | TypeKind::Forall(..) => Some(ty.clone()),
            TypeKind::Thk { pointer, result, effects } => {
                let pointer = pointer.as_ref().map(|set| self.index(set));
                Some(TypeKind::Thk { pointer, result: self.ty(result), effects: effects.clone() }.into())
            }
            _ => None,
        }
    }
}

/// Puts a variable in place of each type that the checker could not infer.
#[derive(Default)]
struct Unknowns(RefCell<FxHashMap<Type, TypeVar>>);

impl Rewrite for Unknowns {
    fn index(&self, index: &Index) -> Index {
        index.clone()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        matches!(ty.kind(), TypeKind::Hole(_) | TypeKind::Error | TypeKind::Wild).then(|| {
            TypeKind::Var(self.0.borrow_mut().entry(ty.clone()).or_insert_with(|| TypeVar::fresh("T")).clone()).into()
        })
    }
}

/// A type of the same form as `ty` whose free variables are all new, and those variables.
pub fn same_form(ty: &Type) -> (Type, Vec<Binder>) {
    let (ty, free) = renamed(&Loosen.ty(&Unknowns::default().ty(ty)), &|var| var.renamed(var.name()));
    (ty, free.into_iter().map(|(_, new)| new).collect())
}

/// The parts of `wanted` that stand where `own` has `var`.
fn counterparts(var: &TypeVar, own: &Type, wanted: &Type, found: &mut Vec<Type>) {
    fn inner(ty: &Type) -> Vec<&Type> {
        let mut types = Vec::new();
        ty.kind().visit(&mut |part| types.extend(if let Part::Type(ty) = part { Some(ty) } else { None }));
        types
    }
    match (own.kind(), wanted.kind()) {
        (TypeKind::Var(other), _) => found.extend((other == var && !found.contains(wanted)).then(|| wanted.clone())),
        (TypeKind::Exists(_, own) | TypeKind::Forall(_, own), _) => counterparts(var, own, wanted, found),
        (_, TypeKind::Exists(_, wanted) | TypeKind::Forall(_, wanted)) => counterparts(var, own, wanted, found),
        (mine, theirs) if std::mem::discriminant(mine) == std::mem::discriminant(theirs) => {
            inner(own).into_iter().zip(inner(wanted)).for_each(|(own, wanted)| counterparts(var, own, wanted, found));
        }
        _ => {}
    }
}

/// Replaces those type variables among `vars` that `wanted` suggests a type for, so that `own` may
/// be its subtype. The variables of those types that are not `wanted`'s join `vars`.
pub fn match_types(vars: &mut Vec<Binder>, own: &Type, wanted: &Type) -> Subst {
    let (mut subst, outer) = (Subst::default(), free_binders([wanted]));
    let is_in_scope = |ty: &Type| free_binders([ty]).iter().all(|var| outer.contains(var));
    for binder in std::mem::take(vars) {
        let mut found = Vec::new();
        if let Binder::Type(var) = &binder {
            counterparts(var, own, wanted, &mut found);
        }
        let guess = match (&found[..], found.iter().find(|ty| !matches!(ty.kind(), TypeKind::Var(_)))) {
            ([only], _) | ([only, ..], None) if is_in_scope(only) => only.clone(),
            (_, Some(formed)) => {
                let (ty, new) = same_form(formed);
                vars.extend(new);
                ty
            }
            _ => {
                vars.push(binder);
                continue;
            }
        };
        subst.bind(&binder, Arg::Type(guess));
    }
    subst
}

/// These types, and all those that are written inside them.
pub fn inner_types(types: &[Type]) -> impl Iterator<Item = &Type> {
    let mut pending = Vec::from_iter(types);
    std::iter::from_fn(move || {
        let ty = pending.pop()?;
        ty.kind().visit(&mut |part| pending.extend(if let Part::Type(inner) = part { Some(inner) } else { None }));
        Some(ty)
    })
}
