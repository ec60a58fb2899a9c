//! What the check of the editor's inputs needs to know about closures and thunks.

use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Local, Rewrite, TermId, Type, TypeKind, TypeVar};
use fungi_index::Index;

use crate::context::Cx;
use crate::infer::free_variables;
use crate::{Checked, Checker, Fact, Facts, Origin, PersistentStack, Rule};

/// What the body of a closure or thunk was checked under. Its type is valid at any values of the
/// index and type variables at which the facts hold and the captured values have their types.
#[derive(Clone, Debug)]
pub struct Environment {
    pub span: Span,
    pub variables: PersistentStack<(Local, Type)>,
    pub facts: Facts,
    /// What `here` means around it.
    pub scope: Index,
    /// Under a `forall`, a value is made whether or not the facts can hold.
    pub is_hypothetical: bool,
}

/// The type variables that stand for the type of all values. Only a comparison of inputs has any.
#[derive(Default)]
pub struct TopTypes {
    pub vars: Vec<TypeVar>,
    /// The first of them that had to be a subtype of something else, and that type.
    pub too_wide: Option<(TypeVar, Type)>,
}

impl TopTypes {
    /// Whether `found <: expected`, if either is one of them.
    pub fn relate(&mut self, found: &Type, expected: &Type) -> Option<bool> {
        match (found.kind(), expected.kind()) {
            (_, TypeKind::Var(top)) if self.vars.contains(top) => Some(true),
            (TypeKind::Var(top), _) if self.vars.contains(top) => {
                self.too_wide.get_or_insert((top.clone(), expected.clone()));
                Some(false)
            }
            _ => None,
        }
    }
}

impl Cx<'_> {
    pub fn record_environment(&mut self, id: TermId, span: Span) {
        let environment = Environment {
            span,
            variables: self.names.variables.clone(),
            facts: self.facts.clone(),
            scope: self.here.clone(),
            is_hypothetical: self.is_hypothetical,
        };
        self.out.environments.insert(id, environment);
    }
}

/// Puts one type in place of every hole.
struct Holes(Type);

impl Rewrite for Holes {
    fn index(&self, index: &Index) -> Index {
        index.clone()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        matches!(ty.kind(), TypeKind::Hole(_)).then(|| self.0.clone())
    }
}

impl Checker<'_> {
    /// Checks `found <: expected`, where each of `tops` is the type of all values. The obligations
    /// mention the free variables of the two types.
    ///
    /// If it fails because one of `tops` is too wide, it also gives that one and the type that it must be within.
    pub fn check_argument(
        &self,
        found: &Type,
        expected: &Type,
        tops: Vec<TypeVar>,
        span: Span,
    ) -> (Checked, Option<(TypeVar, Type)>) {
        let mut cx = Cx::new(self.program, &self.variances);
        cx.top_types.vars = tops;
        // The holes of checked code are all the empty type.
        let holes = Holes(cx.impossible(span));
        let (found, expected) = (holes.ty(found), holes.ty(expected));
        for var in free_variables(&TypeKind::Tuple(vec![found.clone(), expected.clone()]).into()) {
            cx.facts.push(Fact::Variable(Binder::Index(var), Origin::Signature));
        }
        cx.step(Rule::Call, span, |cx| cx.subtype(&found, &expected, span));
        cx.leave_holes_empty();
        let too_wide = cx.top_types.too_wide.take();
        (cx.finish(), too_wide)
    }
}
