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

fn unknown_scope() -> Var {
    Var::fresh(UNKNOWN_SCOPE, Sort::name_function())
}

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
    /// `ty` under an existential for each `here` that escapes into it.
    pub fn in_some_scope(&self, ty: Type) -> Type {
        let escaping = self.scopes.iter().filter(|here| ty.mentions(&Binder::Index((*here).clone())));
        let (mut binders, mut renaming) = (Binders::default(), Subst::default());
        for here in escaping {
            let scope = unknown_scope();
            renaming.bind_index(here, scope.index());
            binders.props.push(Prop::Injective(scope.index()));
            binders.vars.push(Binder::Index(scope));
        }
        if binders.is_empty() { ty } else { TypeKind::Exists(binders, renaming.ty(&ty)).into() }
    }

    /// `arg` with skolems in place of the variables that escape into it.
    pub fn skolemize(&mut self, cx: &mut Cx<'_>, arg: Arg) -> Arg {
        let Arg::Type(ty) = &arg else { return arg };
        if (self.bound.is_empty() && self.scopes.is_empty()) || cx.erased || ty.is_too_large() {
            return arg;
        }
        let mut escaping = free_variables(ty);
        escaping
            .retain(|var| (self.bound.contains(var) || self.scopes.contains(var)) && cx.facts.origin(var).is_none());
        for var in escaping.iter().filter(|var| self.replaced.insert((*var).clone())) {
            let skolem = if self.scopes.contains(var) { unknown_scope() } else { var.refreshed() };
            self.skolems.bind_index(var, skolem.index());
            cx.facts.push(Fact::Variable(Binder::Index(skolem), Origin::Named));
        }
        if escaping.is_empty() { arg } else { self.skolems.arg(&arg) }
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
