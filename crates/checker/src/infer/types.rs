//! Matching a type that has unknowns against one that has none.

use fungi_frontend::core::{Access, Arg, Binder, Binders, Effects, FnType, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Prop};

use super::shapes::{aligned, without_pointers_in};
use super::{Inference, Postponed, Role, widen};
use crate::rules::polymorphic_function;
use crate::variance::Variance;

impl Inference<'_> {
    pub(super) fn meet(&mut self, pattern: &Type, found: &Type, role: Role) {
        if self.unknowns.is_empty() {
            return;
        }
        match (pattern.kind(), found.kind()) {
            (_, TypeKind::Error) => self.met_error = true,
            (TypeKind::Var(var), _) if !found.has_wild() => {
                let found = without_pointers_in(&self.bound, found);
                if let Some(unknown) = self.unknown(&Binder::Type(var.clone())) {
                    unknown.met.push((role, Arg::Type(found)));
                }
            }
            (TypeKind::Exists(mine, body), TypeKind::Exists(theirs, other))
            | (TypeKind::Forall(mine, body), TypeKind::Forall(theirs, other))
                if aligned(theirs, mine).is_some() =>
            {
                let renaming = aligned(theirs, mine).unwrap_or_default();
                self.enter(mine);
                self.meet(body, &renaming.ty(other), role);
                for (prop, other) in mine.props.iter().zip(renaming.props(&theirs.props)) {
                    self.meet_props(prop, &other, role);
                }
            }
            (TypeKind::Exists(binders, body) | TypeKind::Forall(binders, body), _) => {
                self.enter(binders);
                self.meet(body, found, role);
            }
            // It will be instantiated to fit, so its own variables tell nothing.
            (_, TypeKind::Forall(binders, body)) => {
                let instance = match polymorphic_function(binders, body) {
                    Some(function) => TypeKind::Fn(function).into(),
                    None => Subst::of(&binders.vars, binders.vars.iter().map(Binder::wild)).ty(body),
                };
                self.meet(pattern, &instance, role);
            }
            (_, TypeKind::Exists(binders, body)) => {
                self.enter(binders);
                self.opened.push(binders.clone());
                self.meet(pattern, body, role);
                self.opened.pop();
            }
            (TypeKind::Vec(a), TypeKind::Vec(b)) => self.meet(a, b, role),
            (TypeKind::Tuple(mine), TypeKind::Tuple(theirs)) if mine.len() == theirs.len() => {
                mine.iter().zip(theirs).for_each(|(a, b)| self.meet(a, b, role));
            }
            (TypeKind::Sum(a, b), TypeKind::Sum(c, d)) => {
                self.meet(a, c, role);
                self.meet(b, d, role);
            }
            (TypeKind::Data { id, args, .. }, TypeKind::Data { id: other, args: theirs, .. }) if id == other => {
                for ((a, b), variance) in args.iter().zip(theirs).zip(self.variances.data(*id)) {
                    self.meet_arg(a, b, role.then(*variance));
                }
            }
            (TypeKind::Nm(a), TypeKind::Nm(b)) | (TypeKind::NmFn(a), TypeKind::NmFn(b)) => self.meet_index(a, b, role),
            (TypeKind::Ref { pointer, contents }, TypeKind::Ref { pointer: other, contents: theirs }) => {
                self.meet_pointers(pointer, other, role);
                self.meet(contents, theirs, role);
            }
            (
                TypeKind::Thk { pointer, result, effects },
                TypeKind::Thk { pointer: other, result: their_result, effects: their_effects },
            ) => {
                self.meet_pointers(pointer, other, role);
                self.meet(result, their_result, role);
                self.meet_effects(effects, their_effects, role);
            }
            (TypeKind::Fn(mine), TypeKind::Fn(theirs)) if mine.params.len() == theirs.params.len() => {
                self.bound.insert(mine.here.clone());
                self.enter(&mine.binders);
                if theirs.binders.vars.is_empty() {
                    self.meet_function(mine, theirs, Subst::default(), role);
                } else {
                    self.postponed.push(Postponed::Functions(Box::new([mine.clone(), theirs.clone()]), role));
                }
            }
            _ => {}
        }
    }

    pub(super) fn meet_arg(&mut self, pattern: &Arg, found: &Arg, role: Role) {
        match (pattern, found) {
            (Arg::Type(a), Arg::Type(b)) => self.meet(a, b, role),
            (Arg::Index(a), Arg::Index(b)) => self.meet_index(a, b, role),
            _ => {}
        }
    }

    fn enter(&mut self, binders: &Binders) {
        for binder in &binders.vars {
            if let Binder::Index(var) = binder {
                self.bound.insert(var.clone());
            }
        }
    }

    fn meet_pointers(&mut self, pattern: &Option<Index>, found: &Option<Index>, role: Role) {
        if let (Some(pattern), Some(found)) = (pattern, found) {
            self.meet_index(pattern, found, role);
        }
    }

    fn meet_props(&mut self, pattern: &Prop, found: &Prop, role: Role) {
        if std::mem::discriminant(pattern) == std::mem::discriminant(found) {
            pattern.operands().into_iter().zip(found.operands()).for_each(|(a, b)| self.meet_index(a, b, role));
        }
    }

    fn meet_effects(&mut self, pattern: &Effects, found: &Effects, role: Role) {
        for (mine, theirs) in [(&pattern.writes, &found.writes), (&pattern.reads, &found.reads)] {
            theirs.iter().for_each(|access| self.enter(&access.binders));
            let total =
                |accesses: &[Access]| Index::union(accesses.iter().map(|access| widen(&access.set, &access.binders)));
            self.meet_index(&total(mine), &total(theirs), role);
        }
    }

    fn meet_function(&mut self, pattern: &FnType, found: &FnType, mut instance: Subst, role: Role) {
        instance.bind_index(&found.here, pattern.here.index());
        for (mine, theirs) in pattern.params.iter().zip(&found.params) {
            self.meet(mine, &instance.ty(theirs), role.then(Variance::CONTRAVARIANT));
        }
        self.meet(&pattern.result, &instance.ty(&found.result), role);
        self.meet_effects(&pattern.effects, &instance.effects(&found.effects), role);
    }

    /// Instantiates a polymorphic argument at the parameter types known so far, then matches it.
    pub(super) fn meet_polymorphic(&mut self, pattern: &FnType, found: &FnType, role: Role) {
        let known = self.guesses(|_| true);
        let mut inner = Inference::new(self.variances, &found.binders, &[]);
        for (theirs, mine) in found.params.iter().zip(&pattern.params) {
            let mine = known.ty(mine);
            if !self.unknowns.iter().any(|unknown| mine.mentions(&unknown.var)) {
                inner.meet_argument(&inner.opening.ty(theirs), &mine);
            }
        }
        inner.settle();
        let mut values = Subst::default();
        for unknown in &inner.unknowns {
            values.bind(&unknown.var, unknown.guess(self.variances).unwrap_or_else(|| unknown.var.wild()));
        }
        let args = found.binders.vars.iter().map(|binder| values.arg(&inner.opening.arg(&binder.arg())));
        self.meet_function(pattern, found, Subst::of(&found.binders.vars, args), role);
    }
}
