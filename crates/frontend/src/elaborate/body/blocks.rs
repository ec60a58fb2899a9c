//! Blocks, `match` and `for`: the forms whose patterns bind variables.

use super::patterns::Place;
use super::{Body, returning, unit};
use crate::core::{Arm, Comp, CompKind, Pattern, PatternKind, Statement};
use crate::probe::Role;
use crate::syntax::{self, Block, Expr, StatementKind};
use crate::{Code, Span};

/// The part of `whole` that follows `part` without touching it.
fn after(part: Span, whole: Span) -> Span {
    Span { start: part.end.saturating_add(1), ..whole }
}

impl Body<'_> {
    pub(super) fn block(&mut self, block: &Block) -> Comp {
        self.scoped(|body| {
            body.names.probe.enter(block.span, Role::Value);
            let statements = block.statements.iter().filter_map(|each| body.statement(each, block.span)).collect();
            let closing_brace = Span { start: block.span.end - 1, ..block.span };
            let tail = block.tail.as_ref().map_or_else(|| returning(unit(closing_brace)), |tail| body.comp(tail));
            Comp { kind: CompKind::Block { statements, tail: tail.into() }, span: block.span }
        })
    }

    fn statement(&mut self, statement: &syntax::Statement, block: Span) -> Option<Statement> {
        match &statement.kind {
            StatementKind::Let { pattern, annotation, bound: written } => {
                annotation.iter().for_each(|annotation| self.probe_annotation(annotation, Role::Type));
                let (bound, pattern) = (self.comp(written), self.pattern(pattern, Place::Elsewhere));
                annotation.iter().for_each(|annotation| self.names.probe.annotate(pattern.span, annotation.span()));
                self.names.probe.extend_over(after(written.span, block));
                Some(Statement { pattern, annotation: annotation.clone(), bound })
            }
            StatementKind::Expr(expr) => Some(Statement {
                pattern: Pattern { kind: PatternKind::Wildcard, span: expr.span },
                annotation: None,
                bound: self.comp(expr),
            }),
            StatementKind::Malformed => {
                // The parser has reported it. This keeps the incomplete body from being used.
                self.names.findings.inherited.get_or_insert(Code::Syntax);
                self.names.probe.unparsed(statement.span);
                self.names.probe.extend_over(after(statement.span, block));
                None
            }
        }
    }

    pub(super) fn matching(&mut self, scrutinee: &Expr, arms: &[syntax::Arm], span: Span) -> CompKind {
        // The parser drops an arm with a syntax error, so one may lie in any gap between the others.
        let ends = arms.iter().map(|arm| arm.pattern.span.start - 1).chain([span.end]);
        for (before, end) in std::iter::once(scrutinee).chain(arms.iter().map(|arm| &arm.body)).zip(ends) {
            let gap = after(before.span, Span { end, ..span });
            if self.names.probe.is_in(gap) {
                self.scoped(|body| body.names.probe.unparsed(gap));
            }
        }
        CompKind::Match { scrutinee: self.value(scrutinee), arms: arms.iter().map(|arm| self.arm(arm)).collect() }
    }

    pub(super) fn for_loop(
        &mut self,
        pattern: &syntax::Pattern,
        vector: &Expr,
        block: &Block,
        span: Span,
    ) -> Option<CompKind> {
        let vector = self.value(vector);
        let (pattern, body) = self.scoped(|body| (body.pattern(pattern, Place::Elsewhere), body.block(block).into()));
        self.require_editor("for", Span { end: vector.span.end, ..span })?;
        Some(CompKind::For { pattern: Box::new(pattern), vector, body })
    }

    fn arm(&mut self, arm: &syntax::Arm) -> Arm {
        self.scoped(|body| {
            let pattern = body.pattern(&arm.pattern, Place::Arm);
            body.names.probe.extend_over(arm.pattern.span.to(arm.body.span));
            Arm { pattern, body: body.comp(&arm.body) }
        })
    }
}
