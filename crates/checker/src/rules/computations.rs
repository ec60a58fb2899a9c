//! Dispatch on computations, and the rules for control.

use fungi_frontend::core::{Arm, Comp, CompKind, Pattern, Statement, Type, TypeKind, Value};
use fungi_frontend::{Code, Diagnostic, Span};

use super::branches::Branch;
use crate::Rule;
use crate::context::{Cx, wild};
use crate::exhaustive::{Coverage, coverage};

impl<'p> Cx<'p> {
    pub fn comp(&mut self, comp: &'p Comp, expected: &Type) -> Type {
        let expected = &*self.filled(expected);
        let span = comp.span;
        let mut by = |rule, apply: &dyn Fn(&mut Self) -> Type| self.typed(rule, span, expected, apply);
        match &comp.kind {
            CompKind::Return(value) => self.value(value, expected),
            CompKind::Operands { temporaries, body } => self.operands(temporaries, body, expected),
            CompKind::Block { statements, tail } if statements.is_empty() => self.comp(tail, expected),
            CompKind::Block { statements, tail } => by(Rule::Let, &|cx| cx.block(statements, tail, expected)),
            CompKind::Call { callee, args } => by(Rule::Call, &|cx| cx.call(callee, args, span, expected)),
            CompKind::ApplyNames { function, args } => by(Rule::NameApply, &|cx| cx.name_apply(function, args)),
            CompKind::Primitive(op, args) => by(Rule::Primitive, &|cx| cx.primitive(*op, args, span, expected)),
            CompKind::If { condition, then, otherwise, is_else_missing } => {
                by(Rule::If, &|cx| cx.conditional(condition, then, otherwise, *is_else_missing, span, expected))
            }
            CompKind::Match { scrutinee, arms } => by(Rule::Match, &|cx| cx.matching(scrutinee, arms, span, expected)),
            CompKind::Ref { name, contents } => by(Rule::Ref, &|cx| cx.reference(name, contents, span, expected)),
            CompKind::Thunk { id, name, body } => by(Rule::Thunk, &|cx| {
                let ty = cx.thunk(name, body, span, expected);
                cx.record_type(*id, ty, span)
            }),
            CompKind::Lazy { id, name, body } => by(Rule::Lazy, &|cx| {
                let ty = cx.lazy(name, body, span, expected);
                cx.record_type(*id, ty, span)
            }),
            CompKind::Memo { name, body } => by(Rule::Memo, &|cx| cx.memo(name, body, span, expected)),
            CompKind::Get(cell) => by(Rule::Get, &|cx| cx.get(cell, span)),
            CompKind::Force(thunk) => by(Rule::Force, &|cx| cx.force(thunk, span)),
            CompKind::Scope { scope, body } => by(Rule::Scope, &|cx| cx.scope(scope, body, expected)),
            CompKind::Set { cell, contents } => by(Rule::Set, &|cx| cx.set(cell, contents)),
            CompKind::For { pattern, vector, body } => by(Rule::For, &|cx| cx.for_loop(pattern, vector, body)),
            CompKind::Archivist { name, function, args, .. } => {
                by(Rule::Archivist, &|cx| cx.archivist(name, *function, args, span, expected))
            }
        }
    }

    /// ```text
    /// e1 => A ! ε1    p matches every A    p: A ⊢ e2 <= B ! ε2
    /// --------------------------------------------------------
    ///          { let p = e1; e2 } <= B ! ε1 then ε2
    /// ```
    fn block(&mut self, statements: &'p [Statement], tail: &'p Comp, expected: &Type) -> Type {
        self.with_local_names(|cx| {
            for Statement { pattern, annotation, bound } in statements {
                let guesses = cx.signs.mark();
                let ty = match annotation {
                    Some(annotation) => {
                        let ty = cx.written_type(annotation);
                        cx.comp(bound, &ty);
                        ty
                    }
                    None => cx.scrutinized(bound, std::iter::once(pattern)),
                };
                // A variable's type does not depend on its uses.
                cx.signs.settle(guesses);
                if cx.pattern(pattern, &ty) {
                    cx.exhaustive(std::iter::once(pattern), pattern.span, "use a `match`, with an arm for");
                }
            }
            cx.comp(tail, expected)
        })
    }

    fn scrutinized(&mut self, bound: &'p Comp, patterns: impl Iterator<Item = &'p Pattern>) -> Type {
        match &bound.kind {
            CompKind::Return(value) => self.scrutinee(value, patterns),
            _ => self.comp(bound, &wild()),
        }
    }

    /// ```text
    /// v <= Bool    e1 <= A ! ε1    e2 <= A ! ε2
    /// -------------------------------------------
    /// if v { e1 } else { e2 } <= A ! ε1 or ε2
    /// ```
    fn conditional(
        &mut self,
        condition: &'p Value,
        then: &'p Comp,
        otherwise: &'p Comp,
        is_else_missing: bool,
        span: Span,
        expected: &Type,
    ) -> Type {
        self.value(condition, &TypeKind::Bool.into());
        let errors = self.out.diagnostics.len();
        let ty = self.branches(&[then, otherwise].map(|body| Branch { pattern: None, body }), span, expected).0;
        for error in
            self.out.diagnostics[errors..].iter_mut().filter(|error| is_else_missing && error.primary.span == span)
        {
            error.help =
                Some("an `if` without `else` has the type `()`: add an `else`, or end the branch with `;`".to_owned());
        }
        ty
    }

    /// ```text
    /// v => A    the patterns cover A    each pi: A ⊢ ei <= B ! εi
    /// -----------------------------------------------------------
    ///     match v { p1 => e1, … } <= B ! ε1 or … or εn
    /// ```
    fn matching(&mut self, scrutinee: &'p Value, arms: &'p [Arm], span: Span, expected: &Type) -> Type {
        let patterns = arms.iter().map(|arm| &arm.pattern);
        let subject = self.scrutinee(scrutinee, patterns.clone());
        if arms.is_empty() {
            return self.empty_match(&subject, span, expected);
        }
        let branches: Vec<Branch<'p, '_>> =
            arms.iter().map(|arm| Branch { pattern: Some((&arm.pattern, &subject)), body: &arm.body }).collect();
        let (ty, patterns_fit) = self.branches(&branches, span, expected);
        if patterns_fit {
            self.exhaustive(patterns, Span { end: scrutinee.span.end.min(span.end), ..span }, "add an arm for");
        }
        ty
    }

    fn empty_match(&mut self, subject: &Type, span: Span, expected: &Type) -> Type {
        match self.unquantified(subject, span).kind() {
            TypeKind::Data { id, .. } if self.program.data(*id).ctors.is_empty() => {}
            TypeKind::Error => {}
            _ => return self.error(Diagnostic::new(Code::MissingCase, span, "this `match` has no arms")),
        }
        if expected.has_wild() { self.impossible(span) } else { expected.clone() }
    }

    pub fn exhaustive(&mut self, patterns: impl Iterator<Item = &'p Pattern>, span: Span, advice: &str) {
        let error = match coverage(self.program, patterns) {
            Coverage::Complete => return,
            Coverage::Missing(example) => {
                Diagnostic::new(Code::MissingCase, span, format!("the case `{example}` is not covered"))
                    .help(format!("{advice} `{example}`"))
            }
            Coverage::TooComplex => {
                Diagnostic::new(Code::Limit, span, "these patterns are too complex to check for a missing case")
                    .help("split them over nested `match`es")
            }
        };
        self.error(error);
    }
}
