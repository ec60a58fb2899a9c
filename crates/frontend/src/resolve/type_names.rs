//! Types that are written as a name with arguments: variables, aliases, data types and built-ins.

use fungi_index::{Index, Sort, Var};

use super::indices::too_large;
use super::{Namespace, Resolver, all};
use crate::core::{Arg, Binder, Binders, ClaimKind, ItemId, ItemKind, Rewrite, Subst, Type, TypeKind, TypeVar};
use crate::modules::Space;
use crate::names::Lookup;
use crate::suggest::counted;
use crate::syntax::{Effect, Path, Term, TermKind};
use crate::vocabulary::{BUILT_IN_TYPES, BuiltInType};
use crate::{Code, Diagnostic, Span};

/// What stands in the parentheses of `Thk(A writes W)`.
type Contents<'t> = (&'t [Term], &'t [Effect]);

impl Resolver<'_, '_> {
    pub(super) fn named_type(
        &mut self,
        path: &Path,
        args: &[Term],
        contents: Option<Contents>,
        span: Span,
    ) -> Option<Type> {
        match self.variable(path, Namespace::Type) {
            Some(Some(Arg::Type(ty))) => {
                self.forbid_contents(path, contents, span)?;
                return self.arguments(path, &[], args, span).map(|_| ty);
            }
            Some(None) => return None,
            Some(Some(Arg::Index(_))) | None => {}
        }
        match (self.names.find(path, &[Space::Type]), path.unqualified().and_then(BuiltInType::named)) {
            (Lookup::Found(declaration), _) => {
                self.forbid_contents(path, contents, span)?;
                self.declared_type(declaration.item, path, args, span)
            }
            (Lookup::Ambiguous, _) => None,
            (Lookup::Missing, Some(built_in)) => self.built_in_type(built_in, path, args, contents, span),
            (Lookup::Missing, None) => {
                self.report_missing_type(path);
                None
            }
        }
    }

    fn report_missing_type(&mut self, path: &Path) {
        if self.names_an_index(path) {
            let error = Diagnostic::new(Code::Sort, path.span(), format!("expected a type, but `{path}` is an index"));
            let help = format!("a name from it has type `Nm[{path}]`; a type variable is bound as `[{path}: type]`");
            return self.names.report_once(path, error.help(help));
        }
        let advice = format!("declare or import it; a type variable is bound as `[{}: type]`", path.name.text);
        let nearby = self.types.names().chain(BUILT_IN_TYPES.iter().map(|(name, _)| *name));
        self.names.unbound(path, "a type", &[Space::Type], nearby, Some(advice));
    }

    fn forbid_contents(&mut self, path: &Path, contents: Option<Contents>, span: Span) -> Option<()> {
        if contents.is_none() {
            return Some(());
        }
        let error = Diagnostic::new(Code::Sort, span, format!("the type `{path}` takes nothing in parentheses"));
        self.names.error(error.help(format!("a type's arguments go in square brackets, as in `{path}[…]`")))
    }

    /// The arguments in square brackets, one for each binder.
    fn arguments(&mut self, path: &Path, binders: &[Binder], written: &[Term], span: Span) -> Option<Vec<Arg>> {
        if written.len() == binders.len() {
            return all(written.iter().zip(binders).map(|(term, binder)| self.argument(term, binder)));
        }
        let is_type = |binder: &Binder| matches!(binder, Binder::Type(_));
        if self.erased && written.len() == binders.iter().filter(|binder| is_type(binder)).count() {
            let mut types = written.iter();
            return all(binders.iter().map(|binder| match binder {
                Binder::Type(_) => self.argument(types.next()?, binder),
                Binder::Index(_) => Some(binder.wild()),
            }));
        }
        let listed = |show: &dyn Fn(&Binder) -> String| binders.iter().map(show).collect::<Vec<_>>().join(", ");
        let help = if binders.is_empty() {
            "remove the `[…]`".to_owned()
        } else if self.erased {
            let form = listed(&|binder| if is_type(binder) { binder.name() } else { "_" }.to_owned());
            format!("editor code may leave out indices, but not types: write `{path}[{form}]`")
        } else {
            format!("it is declared as `{path}[{}]`", listed(&Binder::to_string))
        };
        let message = format!("`{path}` takes {}, but is given {}", counted(binders.len(), "argument"), written.len());
        self.names.error(Diagnostic::new(Code::Sort, span, message).help(help))
    }

    fn declared_type(&mut self, id: ItemId, path: &Path, written: &[Term], span: Span) -> Option<Type> {
        let item = self.names.usable(id, path.span())?;
        let (Binders { vars, props }, body) = match &item.kind {
            ItemKind::Alias { binders, body } => (binders, Some(body)),
            ItemKind::Data(data) => (&data.binders, None),
            _ => unreachable!("only aliases and data types are declared as types"),
        };
        let args = self.arguments(path, vars, written, span)?;
        let subst = Subst::of(vars, args.iter().cloned());
        for goal in subst.props(props) {
            if goal.operands().into_iter().any(Index::is_too_large) {
                return self.names.error(too_large("the `where` part of this type", span));
            }
            self.claim(ClaimKind::Precondition(item.name.clone()), goal, span);
        }
        Some(match body {
            Some(body) if vars.is_empty() => body.clone(),
            Some(body) => subst.ty(body),
            None => TypeKind::Data { id, name: item.name.clone(), args }.into(),
        })
    }

    fn built_in_type(
        &mut self,
        ty: BuiltInType,
        path: &Path,
        written: &[Term],
        contents: Option<Contents>,
        span: Span,
    ) -> Option<Type> {
        let binder = match ty {
            BuiltInType::Ref | BuiltInType::Thk => {
                return self.pointer_type(ty, &path.name.text, written, contents, span);
            }
            BuiltInType::Vec => Some(Binder::Type(TypeVar::fresh("T"))),
            BuiltInType::Nm => Some(Binder::Index(Var::fresh("X", Sort::NmSet))),
            BuiltInType::NmFn => Some(Binder::Index(Var::fresh("F", Sort::name_function()))),
            BuiltInType::Nat | BuiltInType::Int | BuiltInType::Float | BuiltInType::Bool | BuiltInType::Str => None,
        };
        self.forbid_contents(path, contents, span)?;
        let kind = match (ty, self.arguments(path, binder.as_slice(), written, span)?.pop()) {
            (BuiltInType::Vec, Some(Arg::Type(element))) => TypeKind::Vec(element),
            (BuiltInType::Nm, Some(Arg::Index(set))) => TypeKind::Nm(set),
            (BuiltInType::NmFn, Some(Arg::Index(function))) => TypeKind::NmFn(function),
            (BuiltInType::Nat, None) => TypeKind::Nat,
            (BuiltInType::Int, None) => TypeKind::Int,
            (BuiltInType::Float, None) => TypeKind::Float,
            (BuiltInType::Bool, None) => TypeKind::Bool,
            (BuiltInType::Str, None) => TypeKind::Str,
            _ => unreachable!("`{path}` has one argument for each binder, of that binder's kind"),
        };
        Some(kind.into())
    }

    /// `Ref[P](A)` or `Thk[P](A writes W reads R)`.
    fn pointer_type(
        &mut self,
        ty: BuiltInType,
        name: &str,
        args: &[Term],
        contents: Option<Contents>,
        span: Span,
    ) -> Option<Type> {
        let (Some(([contents], clauses)), [] | [_]) = (contents, args) else {
            let error = Diagnostic::new(Code::Sort, span, format!("`{name}` takes one type, in parentheses"));
            return self
                .names
                .error(error.help(format!("write `{name}(T)`, or `{name}[P](T)` for a pointer in the set `P`")));
        };
        let written = args.first().filter(|set| !(self.erased && matches!(set.kind, TermKind::Wildcard)));
        let pointer = written.and_then(|set| self.index_at(set, &Sort::NmSet));
        let contents = self.ty(contents);
        if ty == BuiltInType::Thk {
            return Some(
                TypeKind::Thk { pointer, result: contents, effects: self.effects(clauses, None, span) }.into(),
            );
        }
        if let Some(clause) = clauses.first() {
            let error = Diagnostic::new(Code::Sort, clause.span, "a `Ref` holds a value, so it has no effects");
            return self.names.error(error.help("for a suspended computation, write `Thk(…)`"));
        }
        Some(TypeKind::Ref { pointer, contents }.into())
    }
}
