//! Each form of expression, except names and calls.

use fungi_index::{Index, Sort};

use super::patterns::Place;
use super::{Body, Form, returning, unit};
use crate::core::{
    Annotation, Arm, Comp, CompKind, Literal, Pattern, PatternKind, Primitive, Statement, Value, ValueKind,
};
use crate::resolve::{Resolver, Surroundings};
use crate::syntax::{self, Block, Enclosure, Expr, ExprKind, Ident, Operator, StatementKind};
use crate::{Code, Span};

pub fn unparenthesized(mut expr: &Expr) -> &Expr {
    while let ExprKind::Tuple(parts) = &expr.kind
        && let [inner] = &parts[..]
    {
        expr = inner;
    }
    expr
}

impl Body<'_> {
    pub(super) fn form(&mut self, expr: &Expr) -> Form {
        self.try_form(expr).unwrap_or_else(|| {
            assert!(!self.names.findings.is_clean(), "an expression failed without a reason");
            Form::Value(unit(expr.span).kind)
        })
    }

    fn try_form(&mut self, expr: &Expr) -> Option<Form> {
        let span = expr.span;
        Some(match &expr.kind {
            ExprKind::Path(_) | ExprKind::Instantiate(..) => self.call(expr, None, span)?,
            ExprKind::Call(callee, args) => self.call(callee, Some(args), span)?,
            ExprKind::Literal(literal) => Form::Value(self.literal(literal.clone())),
            ExprKind::Atom(atom) => Form::Value(ValueKind::Name(Index::atom(atom.clone()))),
            ExprKind::Tuple(parts) => Form::Value(ValueKind::Tuple(self.values(parts))),
            ExprKind::Vector(elements) => Form::Value(ValueKind::Vector(self.values(elements))),
            ExprKind::Annotated(inner, ty) => Form::Value(ValueKind::Annotated(self.value(inner).into(), ty.clone())),
            ExprKind::Dot(left, right) => {
                Form::Value(ValueKind::Bin(self.value(left).into(), self.value(right).into()))
            }
            ExprKind::Unary(primitive, operand) => self.unary(*primitive, operand),
            ExprKind::Binary(operator, left, right) => Form::Comp(self.binary(*operator, left, right)),
            ExprKind::Closure { params, body } => Form::Value(self.closure(params, body)),
            ExprKind::Block(block) => Form::Comp(self.block(block).kind),
            ExprKind::If { condition, then, otherwise } => Form::Comp(CompKind::If {
                condition: self.value(condition),
                then: self.block(then).into(),
                otherwise: otherwise.as_ref().map_or_else(|| returning(unit(span)), |expr| self.comp(expr)).into(),
                is_else_missing: otherwise.is_none(),
            }),
            ExprKind::Match { scrutinee, arms } => Form::Comp(CompKind::Match {
                scrutinee: self.value(scrutinee),
                arms: arms.iter().map(|arm| self.arm(arm)).collect(),
            }),
            ExprKind::NameFunction(function) => Form::Value(ValueKind::Name(self.name_function(function)?)),
            ExprKind::Ref { name, args } => {
                let (name, args) = (self.value(name), self.values(args));
                let [contents] = self.exactly("ref[…]", args, span)?;
                Form::Comp(CompKind::Ref { name, contents })
            }
            ExprKind::Enclosed { form, name, body } => {
                let (name, body) = (self.value(name), self.block(body).into());
                Form::Comp(match form {
                    Enclosure::Thunk => CompKind::Thunk { id: self.fresh_term_id(), name, body },
                    Enclosure::Memo => CompKind::Memo { name, body },
                    Enclosure::Scope => CompKind::Scope { scope: name, body },
                })
            }
            ExprKind::Archivist { name, function, args } => Form::Comp(self.archivist(name, function, args, span)?),
        })
    }

    fn unary(&mut self, primitive: Primitive, operand: &Expr) -> Form {
        match (primitive, &operand.kind) {
            (Primitive::Negate, ExprKind::Literal(Literal::Number(number))) => {
                Form::Value(self.literal(Literal::Number(-number)))
            }
            _ => Form::Comp(CompKind::Primitive(primitive, vec![self.value(operand)])),
        }
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr) -> CompKind {
        let first = self.value(left);
        let mut constant = |truth| returning(Value { kind: self.literal(Literal::Bool(truth)), span: left.span });
        let (then, otherwise) = match operator {
            Operator::Strict(primitive) => return CompKind::Primitive(primitive, vec![first, self.value(right)]),
            Operator::And => {
                let otherwise = constant(false);
                (self.comp(right), otherwise)
            }
            Operator::Or => (constant(true), self.comp(right)),
        };
        CompKind::If { condition: first, then: then.into(), otherwise: otherwise.into(), is_else_missing: false }
    }

    fn closure(&mut self, params: &[(Ident, Option<Annotation>)], result: &Expr) -> ValueKind {
        self.names.forbid_repeats(params.iter().map(|(name, _)| name), Code::Type, "this parameter list");
        self.scoped(|body| ValueKind::Closure {
            id: body.fresh_term_id(),
            params: params.iter().map(|(name, annotation)| (body.bind(name), annotation.clone())).collect(),
            body: body.comp(result).into(),
        })
    }

    fn name_function(&mut self, function: &Annotation) -> Option<Index> {
        let surroundings = Surroundings::NameFunction { indices: &self.indices, locals: &self.locals };
        Resolver::new(&mut self.names, surroundings).index_at(function.term(), &Sort::name_function())
    }

    fn arm(&mut self, arm: &syntax::Arm) -> Arm {
        self.scoped(|body| Arm { pattern: body.pattern(&arm.pattern, Place::Arm), body: body.comp(&arm.body) })
    }

    pub(super) fn block(&mut self, block: &Block) -> Comp {
        self.scoped(|body| {
            let statements = block.statements.iter().map(|statement| body.statement(statement)).collect();
            let closing_brace = Span { start: block.span.end - 1, ..block.span };
            let tail = block.tail.as_ref().map_or_else(|| returning(unit(closing_brace)), |tail| body.comp(tail));
            Comp { kind: CompKind::Block { statements, tail: tail.into() }, span: block.span }
        })
    }

    fn statement(&mut self, statement: &syntax::Statement) -> Statement {
        match &statement.kind {
            StatementKind::Let { pattern, annotation, bound } => {
                let bound = self.comp(bound);
                Statement { pattern: self.pattern(pattern, Place::Elsewhere), annotation: annotation.clone(), bound }
            }
            StatementKind::Expr(expr) => Statement {
                pattern: Pattern { kind: PatternKind::Wildcard, span: expr.span },
                annotation: None,
                bound: self.comp(expr),
            },
            StatementKind::Malformed => unreachable!("a body with a syntax error is not elaborated"),
        }
    }
}
