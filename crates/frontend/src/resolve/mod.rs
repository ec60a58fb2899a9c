//! Resolution and sorting: from syntax to indices, propositions and types.
//!
//! A failure leaves its reason in the findings, and gives `None` or the error type. The parts
//! around it are still resolved, so that all errors and all uses of items are seen in one pass.

mod annotations;
mod application;
mod binders;
mod indices;
mod probing;
mod props;
mod queries;
mod trace;
mod type_names;
mod types;

pub use annotations::{AnnotationScope, Namespace, ResolveError};
pub use application::apply;
use fungi_index::{Index, Prop, Var};
pub use indices::too_large;
pub use trace::{Sorting, SortingRule, Trace};

use crate::Span;
use crate::core::{Arg, Binder, Claim, ClaimKind, Local};
use crate::names::Names;
use crate::scopes::Scopes;
use crate::syntax::{Ident, Path};

/// Where the term that is being resolved stands.
#[derive(Clone, Copy)]
pub enum Context<'a> {
    /// An item's header, with the parameters if it is a function.
    Header(&'a [Ident]),
    Annotation(&'a AnnotationScope<'a>),
    /// The `F` of `nmfn[F]`, which may use neither the indices nor the variables around it.
    NameFunction {
        indices: &'a Scopes<()>,
        locals: &'a Scopes<Local>,
    },
}

pub struct Resolver<'a, 'p> {
    pub names: &'a mut Names<'p>,
    context: Context<'a>,
    /// A variable whose sort has an error is `None`.
    indices: Scopes<Option<Arg>>,
    types: Scopes<Option<Arg>>,
    here: Option<Index>,
    /// In the signature of a query, whose own `here` may not be mentioned.
    is_query: bool,
    /// Editor code may omit indices, and claims nothing.
    pub erased: bool,
    assumptions: Vec<Prop>,
    /// The `here` of each function type that has been entered.
    scopes: Vec<Var>,
    /// Inside a proposition, each nested `X ^ Y` found so far. They become conjuncts of the
    /// proposition. Outside one this is `None`, and each becomes a claim.
    conjuncts: Option<Vec<(Prop, Span)>>,
}

impl<'a, 'p> Resolver<'a, 'p> {
    pub fn new(names: &'a mut Names<'p>, context: Context<'a>) -> Resolver<'a, 'p> {
        let (here, erased) = match context {
            Context::Annotation(scope) => (Some(scope.here.clone()), scope.erased),
            _ => (None, false),
        };
        Resolver {
            names,
            context,
            indices: Scopes::default(),
            types: Scopes::default(),
            here,
            is_query: false,
            erased,
            assumptions: Vec::new(),
            scopes: Vec::new(),
            conjuncts: None,
        }
    }

    /// Runs `body`, and then forgets what it bound and assumed.
    pub fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let (indices, types) = (self.indices.mark(), self.types.mark());
        let (here, assumptions, scopes) = (self.here.clone(), self.assumptions.len(), self.scopes.len());
        let environment = self.names.probe.environment;
        let result = body(self);
        self.names.probe.environment = environment;
        self.indices.leave(indices);
        self.types.leave(types);
        self.here = here;
        self.assumptions.truncate(assumptions);
        self.scopes.truncate(scopes);
        result
    }

    pub fn bind(&mut self, binder: &Binder) {
        let scopes = if matches!(binder, Binder::Index(_)) { &mut self.indices } else { &mut self.types };
        scopes.bind(binder.name().into(), Some(binder.arg()));
    }

    pub fn assume(&mut self, props: &[Prop]) {
        self.assumptions.extend_from_slice(props);
    }

    /// The variable of this name, if there is one. It is `Some(None)` if its binder has an error.
    fn variable(&self, path: &Path, namespace: Namespace) -> Option<Option<Arg>> {
        let name = path.unqualified()?;
        let scopes = if namespace == Namespace::Index { &self.indices } else { &self.types };
        match (scopes.get(name), self.context) {
            (Some(found), _) => Some(found.clone()),
            (None, Context::Annotation(scope)) => (scope.lookup)(name, namespace).map(Some),
            (None, _) => None,
        }
    }

    /// Callers drop the parts that fail, which is sound only if the whole item then fails too.
    fn assert_reported<T>(&self, result: &Option<T>) {
        assert!(result.is_some() || !self.names.findings.is_clean(), "resolution failed without a reason");
    }

    fn claim(&mut self, kind: ClaimKind, goal: Prop, span: Span) {
        if !self.erased {
            let (assumptions, scopes) = (self.assumptions.clone(), self.scopes.clone());
            self.names.findings.claims.push(Claim { kind, assumptions, scopes, goal, span });
        }
    }
}

/// All the results if none failed. Unlike `collect`, it runs every step, for its errors.
pub fn all<T>(results: impl IntoIterator<Item = Option<T>>) -> Option<Vec<T>> {
    let results: Vec<Option<T>> = results.into_iter().collect();
    results.into_iter().collect()
}
