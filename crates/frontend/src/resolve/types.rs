//! Types, signatures and effects.

use fungi_index::{Index, Prop, Sort, Var};

use super::indices::too_large;
use super::{Resolver, SortingRule};
use crate::core::{Access, Arg, Binder, Binders, Effects, FnType, Type, TypeKind};
use crate::probe::Role;
use crate::syntax::{self, Effect, EffectKind, Signature, Term, TermKind};
use crate::{Code, Diagnostic, Span};

impl Resolver<'_, '_> {
    pub fn ty(&mut self, term: &Term) -> Type {
        self.names.probe.enter(term.span, Role::Type);
        let resolved = self.try_type(term);
        self.assert_reported(&resolved);
        self.probe_skipped_parts(term, Role::Type);
        self.trace(term.span, if resolved.is_some() { SortingRule::Type } else { SortingRule::IllKinded }, None);
        resolved.map_or_else(|| TypeKind::Error.into(), |ty| self.bounded_type(ty, term.span))
    }

    fn bounded_type(&mut self, ty: Type, span: Span) -> Type {
        if !ty.is_too_large() {
            return ty;
        }
        self.names.report(too_large("this type", span));
        TypeKind::Error.into()
    }

    pub fn types(&mut self, terms: &[Term]) -> Vec<Type> {
        terms.iter().map(|term| self.ty(term)).collect()
    }

    /// A type or an index, as `binder` calls for.
    pub(super) fn argument(&mut self, term: &Term, binder: &Binder) -> Option<Arg> {
        match binder {
            Binder::Index(var) => self.index_at(term, var.sort()).map(Arg::Index),
            Binder::Type(_) => Some(Arg::Type(self.ty(term))),
        }
    }

    pub(super) fn try_type(&mut self, term: &Term) -> Option<Type> {
        let span = term.span;
        let kind = match &term.kind {
            TermKind::Named(path, args) => {
                return self.named_type(path, args.as_deref().unwrap_or_default(), None, span);
            }
            TermKind::Apply { head, args, effects } => match &head.kind {
                TermKind::Named(path, indices) => {
                    return self.named_type(path, indices.as_deref().unwrap_or_default(), Some((args, effects)), span);
                }
                _ => return self.index_for_type(span),
            },
            TermKind::Tuple(parts) if parts.len() == 1 => return Some(self.ty(&parts[0])),
            TermKind::Tuple(parts) => TypeKind::Tuple(self.types(parts)),
            TermKind::Sum(left, right) => TypeKind::Sum(self.ty(left), self.ty(right)),
            TermKind::Function(signature) => return Some(self.signature(signature, &signature.effects, span)),
            TermKind::Exists(binders, body) => self.quantified(binders, body, TypeKind::Exists),
            TermKind::Forall(binders, body) => self.quantified(binders, body, TypeKind::Forall),
            TermKind::Wildcard => {
                let help = match self.erased {
                    true => "editor code may leave out indices, but not types",
                    false => "`_` can only be a whole explicit argument, as in `f[_, Nat](x)`",
                };
                return self.names.error(Diagnostic::new(Code::Sort, span, "this type must be written out").help(help));
            }
            TermKind::Atom(_)
            | TermKind::Set(_)
            | TermKind::Dot(..)
            | TermKind::Union(_)
            | TermKind::Apart(_)
            | TermKind::Star { .. }
            | TermKind::Lambda { .. } => return self.index_for_type(span),
        };
        Some(kind.into())
    }

    fn index_for_type(&mut self, span: Span) -> Option<Type> {
        let error = Diagnostic::new(Code::Sort, span, "expected a type, found an index");
        self.names.error(error.help("the type of a name from the set `X` is `Nm[X]`"))
    }

    fn quantified(
        &mut self,
        binders: &syntax::Binders,
        body: &Term,
        quantifier: fn(Binders, Type) -> TypeKind,
    ) -> TypeKind {
        self.scoped(|resolver| {
            let bound = resolver.binders(Some(binders));
            resolver.names.probe.extend_over(binders.span.to(body.span));
            quantifier(bound, resolver.ty(body))
        })
    }

    /// The type of a function item. With `writes _` it has no writes until they are inferred.
    pub fn item_signature(&mut self, function: &syntax::Function) -> Type {
        let (written, span) = (&function.signature, function.name.span);
        if function.is_query {
            self.start_query(written);
        }
        if self.erased || !written.infers_writes() {
            return self.signature(written, &written.effects, span);
        }
        let (reads, writes): (Vec<&Effect>, Vec<&Effect>) =
            written.effects.iter().partition(|clause| clause.kind == EffectKind::Reads);
        if let Some(second) = writes.get(1) {
            let error = Diagnostic::new(Code::Sort, second.span, "`writes _` must be the only `writes` clause");
            self.names.report(error.help("it finds all that the function writes, `global` writes included"));
        }
        self.signature(written, reads, span)
    }

    /// The type of a function. Errors about its size or its missing `reads` clause point at `span`.
    fn signature<'e>(
        &mut self,
        written: &Signature,
        clauses: impl IntoIterator<Item = &'e Effect>,
        span: Span,
    ) -> Type {
        let function = self.scoped(|resolver| {
            let here = Var::fresh("here", Sort::name_function());
            resolver.here = Some(here.index());
            resolver.scopes.push(here.clone());
            resolver.assume(&[Prop::Injective(here.index())]);
            let binders = resolver.binders(written.binders.as_ref());
            resolver.names.probe.extend_over(span);
            FnType {
                binders,
                params: resolver.types(&written.params),
                result: written.result.as_ref().map_or_else(Type::unit, |result| resolver.ty(result)),
                effects: resolver.effects(clauses, Some(&here), span),
                here,
            }
        });
        self.bounded_type(Type::from(function), span)
    }

    /// A plain `writes` is relative to `caller`, which a function has and a thunk does not.
    pub(super) fn effects<'e>(
        &mut self,
        clauses: impl IntoIterator<Item = &'e Effect>,
        caller: Option<&Var>,
        span: Span,
    ) -> Effects {
        let mut effects = Effects { untracked: Some(span), ..Effects::default() };
        for clause in clauses {
            effects.untracked = effects.untracked.filter(|_| clause.kind != EffectKind::Reads);
            let Some(set) = self.index_at(&clause.set, &Sort::NmSet) else { continue };
            let (accesses, set) = match (clause.kind, caller) {
                (EffectKind::Reads, _) => (&mut effects.reads, set),
                (EffectKind::Writes, Some(here)) => (&mut effects.writes, Index::map(here.index(), set)),
                (EffectKind::Writes | EffectKind::WritesGlobal, _) => (&mut effects.writes, set),
            };
            accesses.push(Access { binders: Binders::default(), set, span: clause.span });
        }
        effects
    }
}
