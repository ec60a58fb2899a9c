//! Matching a type that has unknowns (metavariables) against one that has none.

use fungi_frontend::core::{Access, Arg, Binder, Binders, Effects, FnType, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Prop};

use super::shapes::{renaming_between, without_pointers_in};
use super::{Inference, Postponed, Role, widen};
use crate::rules::polymorphic_function;
use crate::variance::Variance;

impl Inference<'_> {
    pub(super) fn match_type(&mut self, pattern: &Type, found: &Type, role: Role) {
        if self.unknowns.is_empty() {
            return;
        }
        match (pattern.kind(), found.kind()) {
            (_, TypeKind::Error) => self.saw_error = true,
            (TypeKind::Var(var), _) if !found.has_wild() => {
                let found = without_pointers_in(&self.bound, found);
                if let Some(unknown) = self.unknown(&Binder::Type(var.clone())) {
                    unknown.bounds.push((role, Arg::Type(found)));
                }
            }
            (TypeKind::Exists(mine, body), TypeKind::Exists(theirs, other))
            | (TypeKind::Forall(mine, body), TypeKind::Forall(theirs, other))
                if renaming_between(theirs, mine).is_some() =>
            {
                let renaming = renaming_between(theirs, mine).unwrap_or_default();
                self.enter(mine);
                self.match_type(body, &renaming.ty(other), role);
                for (prop, other) in mine.props.iter().zip(renaming.props(&theirs.props)) {
                    self.match_props(prop, &other, role);
                }
            }
            (TypeKind::Exists(binders, body) | TypeKind::Forall(binders, body), _) => {
                self.enter(binders);
                self.match_type(body, found, role);
            }
            // Subtyping instantiates it later, so its own variables give no bounds.
            (_, TypeKind::Forall(binders, body)) => {
                let instance = match polymorphic_function(binders, body) {
                    Some(function) => Type::from(function),
                    None => Subst::of(&binders.vars, binders.vars.iter().map(Binder::wild)).ty(body),
                };
                self.match_type(pattern, &instance, role);
            }
            (_, TypeKind::Exists(binders, body)) => {
                self.enter(binders);
                self.opened.push(binders.clone());
                self.match_type(pattern, body, role);
                self.opened.pop();
            }
            (TypeKind::Vec(a), TypeKind::Vec(b)) => self.match_type(a, b, role),
            (TypeKind::Tuple(mine), TypeKind::Tuple(theirs)) if mine.len() == theirs.len() => {
                mine.iter().zip(theirs).for_each(|(a, b)| self.match_type(a, b, role));
            }
            (TypeKind::Sum(a, b), TypeKind::Sum(c, d)) => {
                self.match_type(a, c, role);
                self.match_type(b, d, role);
            }
            (TypeKind::Data { id, args, .. }, TypeKind::Data { id: other, args: theirs, .. }) if id == other => {
                for ((a, b), variance) in args.iter().zip(theirs).zip(self.variances.data(*id)) {
                    self.match_arg(a, b, role.then(*variance));
                }
            }
            (TypeKind::Nm(a), TypeKind::Nm(b)) | (TypeKind::NmFn(a), TypeKind::NmFn(b)) => self.match_index(a, b, role),
            (TypeKind::Ref { pointer, contents }, TypeKind::Ref { pointer: other, contents: theirs }) => {
                self.match_pointers(pointer, other, role);
                self.match_type(contents, theirs, role);
            }
            (
                TypeKind::Thk { pointer, result, effects },
                TypeKind::Thk { pointer: other, result: their_result, effects: their_effects },
            ) => {
                self.match_pointers(pointer, other, role);
                self.match_type(result, their_result, role);
                self.match_effects(effects, their_effects, role);
            }
            (TypeKind::Fn(mine), TypeKind::Fn(theirs)) if mine.params.len() == theirs.params.len() => {
                self.bound.insert(mine.here.clone());
                self.escapes.scopes.insert(mine.here.clone());
                self.enter(&mine.binders);
                if theirs.binders.vars.is_empty() {
                    self.match_function(mine, theirs, Subst::default(), role);
                } else {
                    self.postponed.push(Postponed::Functions([mine.clone(), theirs.clone()], role));
                }
            }
            _ => {}
        }
    }

    pub(super) fn match_arg(&mut self, pattern: &Arg, found: &Arg, role: Role) {
        match (pattern, found) {
            (Arg::Type(a), Arg::Type(b)) => self.match_type(a, b, role),
            (Arg::Index(a), Arg::Index(b)) => self.match_index(a, b, role),
            _ => {}
        }
    }

    fn enter(&mut self, binders: &Binders) {
        for binder in &binders.vars {
            if let Binder::Index(var) = binder {
                self.bound.insert(var.clone());
                self.escapes.bound.insert(var.clone());
            }
        }
    }

    fn match_pointers(&mut self, pattern: &Option<Index>, found: &Option<Index>, role: Role) {
        if let (Some(pattern), Some(found)) = (pattern, found) {
            self.match_index(pattern, found, role);
        }
    }

    fn match_props(&mut self, pattern: &Prop, found: &Prop, role: Role) {
        if std::mem::discriminant(pattern) == std::mem::discriminant(found) {
            pattern.operands().into_iter().zip(found.operands()).for_each(|(a, b)| self.match_index(a, b, role));
        }
    }

    fn match_effects(&mut self, pattern: &Effects, found: &Effects, role: Role) {
        for (mine, theirs) in [(&pattern.writes, &found.writes), (&pattern.reads, &found.reads)] {
            theirs.iter().for_each(|access| self.enter(&access.binders));
            let total =
                |accesses: &[Access]| Index::union(accesses.iter().map(|access| widen(&access.set, &access.binders)));
            self.match_index(&total(mine), &total(theirs), role);
        }
    }

    fn match_function(&mut self, pattern: &FnType, found: &FnType, mut instance: Subst, role: Role) {
        instance.bind_index(&found.here, pattern.here.index());
        for (mine, theirs) in pattern.params.iter().zip(&found.params) {
            self.match_type(mine, &instance.ty(theirs), role.then(Variance::CONTRAVARIANT));
        }
        self.match_type(&pattern.result, &instance.ty(&found.result), role);
        self.match_effects(&pattern.effects, &instance.effects(&found.effects), role);
    }

    /// Instantiates a polymorphic argument at the parameter types known so far, then matches it.
    pub(super) fn match_polymorphic(&mut self, pattern: &FnType, found: &FnType, role: Role) {
        let known = self.guesses(|_| true);
        let mut inner = Inference::new(self.variances, &found.binders, &[]);
        for (theirs, mine) in found.params.iter().zip(&pattern.params) {
            let mine = known.ty(mine);
            if !self.unknowns.iter().any(|unknown| mine.mentions(&unknown.var)) {
                inner.match_argument(&inner.opening.ty(theirs), &mine);
            }
        }
        inner.match_postponed();
        let mut values = Subst::default();
        for unknown in &inner.unknowns {
            values.bind(&unknown.var, unknown.guess(self.variances).unwrap_or_else(|| unknown.var.wild()));
        }
        let args = found.binders.vars.iter().map(|binder| values.arg(&inner.opening.arg(&binder.arg())));
        self.match_function(pattern, found, Subst::of(&found.binders.vars, args), role);
    }
}
