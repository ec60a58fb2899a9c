//! Keeps the variables that are bound inside a matched type out of the type arguments.
//!
//! Matching `exists[X] Vec[T]` against `exists[X] Vec[Nm[X]]` proposes `Nm[X]` for `T`, outside the
//! scope of `X`. Any argument is sound, so a skolem about which nothing is known takes its place.
//!
//! The `here` of a function is such a variable too. The callee chooses the scope in which a function
//! that it is given runs, so to the caller that scope is unknown.

use fungi_frontend::core::{Arg, Binder, Binders, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Prop, Sort, Var, VarSet};

use crate::context::Cx;
use crate::{Fact, Origin};

/// No identifier starts like this, and opening a variable keeps the start of its name.
const UNKNOWN_SCOPE: &str = "here?";

/// Whether inference put `var` in place of a function's `here`.
pub fn is_unknown_scope(var: &Var) -> bool {
    var.name().starts_with(UNKNOWN_SCOPE)
}

#[derive(Default)]
pub struct Escapes {
    /// The variables of the binder lists that matching has entered.
    pub bound: VarSet,
    /// The `here` of each function type that it has entered.
    pub scopes: VarSet,
    replaced: VarSet,
    skolems: Subst,
}

impl Escapes {
    /// `arg` without the variables that escape into it.
    pub fn remove(&mut self, cx: &mut Cx<'_>, arg: Arg) -> Arg {
        match arg {
            Arg::Type(ty) if !cx.erased && !ty.is_too_large() => Arg::Type(self.skolemize(cx, self.in_some_scope(ty))),
            _ => arg,
        }
    }

    /// `hint` with `_` for each `here` that escapes into it.
    pub fn erase_scopes(&self, hint: Type) -> Type {
        let scopes: Vec<Binder> = self.scopes_in(&hint).collect();
        if scopes.is_empty() { hint } else { Subst::of(&scopes, scopes.iter().map(Binder::wild)).ty(&hint) }
    }

    fn scopes_in(&self, ty: &Type) -> impl Iterator<Item = Binder> {
        self.scopes.iter().map(|here| Binder::Index(here.clone())).filter(|here| ty.mentions(here))
    }

    /// `ty` under an existential for each `here` that escapes into it.
    fn in_some_scope(&self, ty: Type) -> Type {
        let (mut binders, mut renaming) = (Binders::default(), Subst::default());
        for here in self.scopes_in(&ty) {
            let scope = Var::fresh(UNKNOWN_SCOPE, Sort::name_function());
            renaming.bind(&here, Arg::Index(scope.index()));
            binders.props.push(Prop::Injective(scope.index()));
            binders.vars.push(Binder::Index(scope));
        }
        if binders.is_empty() { ty } else { TypeKind::Exists(binders, renaming.ty(&ty)).into() }
    }

    /// `ty` with skolems in place of the other variables that escape into it.
    fn skolemize(&mut self, cx: &mut Cx<'_>, ty: Type) -> Type {
        if self.bound.is_empty() {
            return ty;
        }
        let mut escaping = free_variables(&ty);
        escaping.retain(|var| self.bound.contains(var) && cx.facts.origin(var).is_none());
        for var in escaping.iter().filter(|var| self.replaced.insert((*var).clone())) {
            let skolem = var.refreshed();
            self.skolems.bind_index(var, skolem.index());
            cx.facts.push(Fact::Variable(Binder::Index(skolem), Origin::Named));
        }
        if escaping.is_empty() { ty } else { self.skolems.ty(&ty) }
    }
}

/// The index variables that `ty` mentions and does not bind.
pub fn free_variables(ty: &Type) -> VarSet {
    let (mut before, mut after) = (VarSet::default(), VarSet::default());
    ty.collect_vars(&mut before);
    // A substitution renames every bound variable.
    Subst::default().ty(ty).collect_vars(&mut after);
    before.retain(|var| after.contains(var));
    before
}
