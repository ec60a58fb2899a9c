//! Closures. `fn(p) => e` with a pattern `p` is `fn(x) => { let p = x; e }`.

use super::patterns::Place;
use super::{Body, returning};
use crate::core::{Annotation, Comp, CompKind, Local, Statement, Value, ValueKind};
use crate::probe::Role;
use crate::syntax::{Expr, Parameter};
use crate::{Code, Span};

impl Body<'_> {
    pub(super) fn closure(
        &mut self,
        params: &[(Parameter, Option<Annotation>)],
        result: &Expr,
        span: Span,
    ) -> ValueKind {
        let variables = params.iter().filter_map(|(param, _)| match param {
            Parameter::Variable(name) => Some(name),
            Parameter::Pattern(_) => None,
        });
        self.names.forbid_repeats(variables, Code::Type, "this parameter list");
        self.scoped(|body| {
            let mut statements = Vec::new();
            let mut parameter = |(param, annotation): &(Parameter, Option<Annotation>)| {
                (body.parameter(param, annotation.as_ref(), &mut statements), annotation.clone())
            };
            let params = params.iter().map(&mut parameter).collect();
            body.names.probe.extend_over(span);
            let (id, mut comp) = (body.fresh_term_id(), body.comp(result));
            if !statements.is_empty() {
                comp = Comp { span: comp.span, kind: CompKind::Block { statements, tail: comp.into() } };
            }
            ValueKind::Closure { id, params, body: comp.into() }
        })
    }

    fn parameter(
        &mut self,
        param: &Parameter,
        annotation: Option<&Annotation>,
        statements: &mut Vec<Statement>,
    ) -> Local {
        let local = match param {
            Parameter::Variable(name) => self.bind(name),
            Parameter::Pattern(pattern) => {
                let (id, span) = (self.fresh_id(), pattern.span);
                let bound = returning(Value { kind: ValueKind::Local(id), span });
                statements.push(Statement {
                    pattern: self.pattern(pattern, Place::Elsewhere),
                    annotation: None,
                    bound,
                });
                // Messages about the parameter quote the pattern.
                Local { id, name: self.names.program.file(span.file).source.text[span.range()].into(), span }
            }
        };
        if let Some(annotation) = annotation {
            self.names.probe.annotate(local.span, annotation.span());
            self.probe_annotation(annotation, Role::Type);
        }
        local
    }
}
