//! Resolves the annotations in bodies, on the checker's request.

use fungi_index::Index;

use super::{Context, Resolver};
use crate::core::{Annotation, Arg, Binder, Type, Written};
use crate::names::{MOST_SUGGESTIONS, Names};
use crate::syntax::TermKind;
use crate::{Code, Diagnostic, Program};

/// What is in scope at an annotation, apart from items.
pub struct AnnotationScope<'a> {
    /// What `here` means, of sort `Nm -> Nm`.
    pub here: &'a Index,
    /// Whether this is editor code, which may omit indices.
    pub erased: bool,
    /// Finds the index and type variables.
    pub lookup: &'a dyn Fn(&str, Namespace) -> Option<Arg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Index,
    Type,
}

/// Why an annotation has no meaning. At least one of the two reasons is present.
#[derive(Clone, Debug)]
pub struct ResolveError {
    pub diagnostics: Vec<Diagnostic>,
    /// The code of something broken that it uses, whose mistake is reported elsewhere.
    pub inherited: Option<Code>,
}

impl Program {
    pub fn resolve_type(
        &self,
        annotation: &Annotation,
        scope: &AnnotationScope,
    ) -> Result<Written<Type>, ResolveError> {
        self.resolve(annotation, scope, |resolver| Some(resolver.ty(annotation.term())))
    }

    /// An explicit argument for `binder`, at its sort or kind. A bare `_` gives `None`.
    pub fn resolve_arg(
        &self,
        annotation: &Annotation,
        binder: &Binder,
        scope: &AnnotationScope,
    ) -> Result<Option<Written<Arg>>, ResolveError> {
        if matches!(annotation.term().kind, TermKind::Wildcard) {
            return Ok(None);
        }
        self.resolve(annotation, scope, |resolver| resolver.argument(annotation.term(), binder)).map(Some)
    }

    fn resolve<T>(
        &self,
        annotation: &Annotation,
        scope: &AnnotationScope,
        resolve: impl FnOnce(&mut Resolver) -> Option<T>,
    ) -> Result<Written<T>, ResolveError> {
        let mut names = Names::new(self, annotation.span().file, MOST_SUGGESTIONS);
        let value = resolve(&mut Resolver::new(&mut names, Context::Annotation(scope)));
        let findings = names.findings;
        match value {
            Some(value) if findings.is_clean() => Ok(Written { value, claims: findings.claims }),
            _ => Err(ResolveError { diagnostics: findings.diagnostics, inherited: findings.inherited }),
        }
    }
}
