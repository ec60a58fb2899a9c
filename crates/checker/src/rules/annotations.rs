//! Types and indices that the user wrote.

use fungi_frontend::core::{Annotation, Arg, Binder, Claim, ClaimKind, Rewrite, Type, Written};
use fungi_frontend::{AnnotationScope, Code, Diagnostic, Namespace, ResolveError, Span};
use fungi_index::{Index, Var};

use crate::context::{Cx, error_type};
use crate::{Fact, Origin, Reason, Rule};

/// Replaces the editor's omitted indices, so that its types are not mistaken for hints.
struct FillWildcards;

impl Rewrite for FillWildcards {
    fn index(&self, index: &Index) -> Index {
        if !index.has_wild() {
            return index.clone();
        }
        Var::fresh("_", index.sort().clone()).index()
    }
}

impl Cx<'_> {
    /// The part of kinding that needs a proof; the frontend has checked sorts and arities.
    ///
    /// ```text
    /// prove X ^ Y            D[a where P]    prove P[I/a]
    /// --------------         -----------------------------
    /// X ^ Y : NmSet          D[I] : type
    /// ```
    pub fn kinding(&mut self, claims: &[Claim]) {
        for claim in claims {
            let mut facts = self.facts.clone();
            claim.scopes.iter().for_each(|here| facts.push(Fact::Variable(Binder::Index(here.clone()), Origin::Scope)));
            claim.assumptions.iter().for_each(|prop| facts.push(Fact::Holds(prop.clone())));
            let reason = match &claim.kind {
                ClaimKind::Apart(operands) => Reason::Apart(operands.clone()),
                ClaimKind::Precondition(owner) => {
                    Reason::Precondition { owner: format!("`{owner}`"), declared: None, arguments: [].into() }
                }
            };
            self.step(Rule::Kinding, claim.span, |cx| {
                cx.prove_under(facts, claim.goal.simplify(), claim.span, reason);
            });
        }
    }

    pub fn fill_wildcards(&self, ty: &Type) -> Type {
        if self.erased { FillWildcards.ty(ty) } else { ty.clone() }
    }

    pub fn written_type(&mut self, annotation: &Annotation) -> Type {
        let program = self.program;
        match self.resolved(|scope| program.resolve_type(annotation, scope).map(Some)) {
            Ok(Some(ty)) => {
                let ty = self.bounded(ty, annotation.span());
                self.fill_wildcards(&ty)
            }
            _ => error_type(),
        }
    }

    /// Explicit arguments for `binders`, `None` for each `_`.
    pub fn written_args(&mut self, annotations: &[Annotation], binders: &[Binder], span: Span) -> Vec<Option<Arg>> {
        if annotations.len() != binders.len() {
            self.wrong_count(annotations.len(), binders, span);
            return binders.iter().map(|binder| Some(self.error_argument(binder))).collect();
        }
        let program = self.program;
        let argument =
            |(annotation, binder)| match self.resolved(|scope| program.resolve_arg(annotation, binder, scope)) {
                Ok(arg) if self.erased => arg.map(|arg| FillWildcards.arg(&arg)),
                Ok(arg) => arg,
                Err(Reported) => Some(self.error_argument(binder)),
            };
        annotations.iter().zip(binders).map(argument).collect()
    }

    pub fn wrong_count(&mut self, given: usize, binders: &[Binder], span: Span) {
        let plural = if binders.len() == 1 { "" } else { "s" };
        let message = format!("expected {} argument{plural} in `[…]`, found {given}", binders.len());
        let help = match binders.iter().map(Binder::to_string).collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => "remove the `[…]`".to_owned(),
            list => format!("the binders are `[{list}]`; a `_` leaves one out"),
        };
        self.error(Diagnostic::new(Code::Sort, span, message).help(help));
    }

    /// An argument for `binder` that causes no further errors.
    pub fn error_argument(&mut self, binder: &Binder) -> Arg {
        match binder {
            Binder::Index(var) => Arg::Index(self.placeholder(var.sort())),
            Binder::Type(_) => Arg::Type(error_type()),
        }
    }

    fn resolved<T>(
        &mut self,
        resolve: impl FnOnce(&AnnotationScope<'_>) -> Result<Option<Written<T>>, ResolveError>,
    ) -> Result<Option<T>, Reported> {
        let lookup = |wanted: &str, namespace: Namespace| {
            let (_, arg) = self.names.indices_and_types.newest_first().find(|(name, arg)| {
                **name == *wanted && matches!(arg, Arg::Type(_)) == matches!(namespace, Namespace::Type)
            })?;
            Some(arg.clone())
        };
        match resolve(&AnnotationScope { here: &self.here, erased: self.erased, lookup: &lookup }) {
            Ok(written) => Ok(written.map(|Written { value, claims }| {
                self.kinding(&claims);
                value
            })),
            Err(ResolveError { diagnostics, inherited }) => {
                if !self.has_unknown_witnesses {
                    self.out.diagnostics.extend(diagnostics);
                }
                self.out.inherited = self.out.inherited.or(inherited);
                Err(Reported)
            }
        }
    }
}

struct Reported;
