//! The rule for closures.

use fungi_frontend::core::{Annotation, Binder, Binders, Comp, Effects, FnType, Local, Rewrite, Subst, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::Prop;

use super::calls::pure_signature;
use super::values::no_expectation;
use crate::context::{Cx, error_type};
use crate::{AllowedBy, Fact, Origin};

impl<'p> Cx<'p> {
    /// Assumes what any caller of `function` guarantees. Its variables must be fresh.
    pub fn enter_function(&mut self, function: &FnType, origin: Origin) {
        self.facts.push(Fact::Variable(Binder::Index(function.here.clone()), Origin::Scope));
        self.scopes.insert(function.here.clone());
        self.here = function.here.index();
        self.assume(Prop::Injective(self.here.clone()));
        function.binders.vars.iter().for_each(|var| self.facts.push(Fact::Variable(var.clone(), origin)));
        function.binders.props.iter().for_each(|prop| self.assume(prop.clone()));
    }

    /// A closure runs in its caller's scope, so its body is checked for any `here`.
    ///
    /// ```text
    /// here, injective(here), a, P, x: A ⊢ e <= B ! ε
    /// ----------------------------------------------
    /// fn(x) => e <= fn[a where P](A) -> B ! ε
    /// ```
    pub fn closure(
        &mut self,
        params: &'p [(Local, Option<Annotation>)],
        body: &'p Comp,
        span: Span,
        expected: &Type,
    ) -> Type {
        let (guide, is_checked) = match expected.as_function() {
            Some(function) if function.params.len() == params.len() => (function.clone(), !expected.has_wild()),
            _ => {
                let is_misplaced = !matches!(
                    expected.kind(),
                    TypeKind::Wild | TypeKind::Error | TypeKind::Hole(_) | TypeKind::Forall(..)
                );
                let unknown = if is_misplaced {
                    self.misplaced_closure(params.len(), span, expected)
                } else {
                    no_expectation(expected)
                };
                (pure_signature(&Binders::default(), vec![unknown.clone(); params.len()], unknown), false)
            }
        };
        let mut function = Subst::default().function(&guide);
        function.binders.props.retain(|prop| !prop.has_wild());
        let is_in_error = matches!(function.result.kind(), TypeKind::Error);
        self.with_local_facts(|cx| {
            cx.enter_function(&function, Origin::Named);
            let renaming = Subst::of(&guide.binders.vars, function.binders.vars.iter().map(Binder::arg));
            cx.name_unshadowed(&guide.binders.vars, &renaming);
            let declared = is_checked.then(|| (&function.effects, AllowedBy::Type(expected.clone())));
            let mut types = Vec::new();
            let (result, effects): (Type, Effects) = cx.suspended(declared, span, |cx| {
                types = params
                    .iter()
                    .zip(&function.params)
                    .map(|(param, hint)| cx.parameter_type(param, hint, is_checked))
                    .collect();
                params.iter().zip(&types).for_each(|((param, _), ty)| cx.bind(param, ty));
                cx.comp(body, &function.result)
            });
            match (is_checked, is_in_error) {
                (true, _) => expected.clone(),
                (_, true) => error_type(),
                _ => Type::from(FnType { params: types, result, effects, ..function.clone() }),
            }
        })
    }

    fn parameter_type(
        &mut self,
        (param, annotation): &(Local, Option<Annotation>),
        hint: &Type,
        is_checked: bool,
    ) -> Type {
        match annotation {
            Some(annotation) => {
                let written = self.written_type(annotation);
                if is_checked {
                    self.subtype(hint, &written, annotation.span());
                }
                written
            }
            None if hint.has_wild() => self.error(
                Diagnostic::new(Code::CannotInfer, param.span, format!("cannot infer the type of `{}`", param.name))
                    .help(format!("annotate it, as in `fn({}: Nat) => …`", param.name)),
            ),
            None => hint.clone(),
        }
    }

    fn misplaced_closure(&mut self, arity: usize, span: Span, expected: &Type) -> Type {
        let plural = if arity == 1 { "" } else { "s" };
        let message = format!("expected `{expected}`, found a closure of {arity} parameter{plural}");
        self.error(Diagnostic::new(Code::Type, span, message))
    }
}
