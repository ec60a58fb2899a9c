//! Each form of expression, except names, calls, closures, blocks and `match`.

use fungi_index::{Index, Sort};

use super::{Body, Form, returning, unit};
use crate::core::{Annotation, CompKind, Literal, Primitive, Value, ValueKind};
use crate::probe::Role;
use crate::resolve::{Context, Resolver};
use crate::syntax::{BlockForm, Expr, ExprKind, Operator};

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
            ExprKind::Labelled(..) | ExprKind::Rest(_) => self.stray_field(span)?,
            ExprKind::Literal(literal) => Form::Value(self.literal(literal.clone())),
            ExprKind::Atom(atom) => Form::Value(ValueKind::Name(Index::atom(atom.clone()))),
            ExprKind::Tuple(parts) => Form::Value(ValueKind::Tuple(self.values(parts))),
            ExprKind::Vector(elements) => Form::Value(ValueKind::Vector(self.values(elements))),
            ExprKind::Annotated(inner, ty) => {
                self.probe_annotation(ty, Role::Type);
                Form::Value(ValueKind::Annotated(self.value(inner).into(), ty.clone()))
            }
            ExprKind::Dot(left, right) => self.dot(left, right)?,
            ExprKind::Unary(primitive, operand) => self.unary(*primitive, operand),
            ExprKind::Binary(operator, left, right) => Form::Comp(self.binary(*operator, left, right)),
            ExprKind::Closure { params, body } => Form::Value(self.closure(params, body, span)),
            ExprKind::Block(block) => Form::Comp(self.block(block).kind),
            ExprKind::If { condition, then, otherwise } => Form::Comp(CompKind::If {
                condition: self.value(condition),
                then: self.block(then).into(),
                otherwise: otherwise.as_ref().map_or_else(|| returning(unit(span)), |expr| self.comp(expr)).into(),
                is_else_missing: otherwise.is_none(),
            }),
            ExprKind::Match { scrutinee, arms } => Form::Comp(self.matching(scrutinee, arms, span)),
            ExprKind::For { pattern, vector, body } => Form::Comp(self.for_loop(pattern, vector, body, span)?),
            ExprKind::NameFunction(function) => Form::Value(ValueKind::Name(self.name_function(function)?)),
            ExprKind::Ref { name, args } => {
                let (name, args) = (self.value(name), self.values(args));
                let [contents] = self.exactly("ref[…]", args, span)?;
                Form::Comp(CompKind::Ref { name, contents: Box::new(contents) })
            }
            ExprKind::NamedBlock { form, name, body } => {
                let (name, body) = (self.value(name), self.block(body).into());
                Form::Comp(match form {
                    BlockForm::Thunk => CompKind::Thunk { id: self.fresh_term_id(), name, body },
                    BlockForm::Lazy => CompKind::Lazy { id: self.fresh_term_id(), name, body },
                    BlockForm::Memo => CompKind::Memo { name, body },
                    BlockForm::Scope => CompKind::Scope { scope: name, body },
                })
            }
            ExprKind::Archivist { name, function, args } => Form::Comp(self.archivist(name, function, args, span)?),
        })
    }

    fn unary(&mut self, primitive: Primitive, operand: &Expr) -> Form {
        if let (Primitive::Negate, ExprKind::Literal(literal)) = (primitive, &operand.kind)
            && let Some(negated) = literal.negated()
        {
            return Form::Value(self.literal(negated));
        }
        Form::Comp(CompKind::Primitive(primitive, vec![self.value(operand)]))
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

    fn name_function(&mut self, function: &Annotation) -> Option<Index> {
        let context = Context::NameFunction { indices: &self.indices, locals: &self.locals };
        Resolver::new(&mut self.names, context).index_at(function.term(), &Sort::name_function())
    }
}
