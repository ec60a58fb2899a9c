//! Keeps the variables that are bound inside a matched type out of the type arguments.
//!
//! Matching `exists[X] Vec[T]` against `exists[X] Vec[Nm[X]]` proposes `Nm[X]` for `T`, outside the
//! scope of `X`. Any argument is sound, so a skolem about which nothing is known takes its place.

use fungi_frontend::core::{Arg, Binder, Rewrite, Subst, Type};
use fungi_index::VarSet;

use crate::context::Cx;
use crate::{Fact, Origin};

#[derive(Default)]
pub struct Escapes {
    /// The variables of the binder lists that matching has entered. A function's `here` is not among
    /// them: an arbitrary function in its place would cause false clashes, so its escape is an error.
    pub bound: VarSet,
    replaced: VarSet,
    skolems: Subst,
}

impl Escapes {
    /// `arg` with skolems in place of the variables that escape into it.
    pub fn skolemize(&mut self, cx: &mut Cx<'_>, arg: Arg) -> Arg {
        let Arg::Type(ty) = &arg else { return arg };
        if self.bound.is_empty() || cx.erased || ty.is_too_large() {
            return arg;
        }
        let mut escaping = free_variables(ty);
        escaping.retain(|var| self.bound.contains(var) && cx.facts.origin(var).is_none());
        for var in escaping.iter().filter(|var| self.replaced.insert((*var).clone())) {
            let skolem = var.refreshed();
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
