//! Walks down the syntax tree to an offset, to learn what is bound there and what may stand there.
//!
//! It needs no core, so it works in a function that has errors.

use std::ops::Range;

use fungi_frontend::Span;
use fungi_frontend::syntax::{
    Annotation, Arm, Binder, Binders, Block, Ctor, Expr, ExprKind, Function, Ident, Item, ItemKeyword, ItemKind,
    Pattern, PatternKind, Prop, PropKind, Signature, StatementKind, Term, TermKind,
};

use super::words::likely_variables;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    /// Between items, or in text that could not be parsed.
    #[default]
    Unknown,
    Import,
    /// The name that an item or a constructor declares.
    Declaration,
    Value,
    /// A value that is called with this many arguments.
    Callee(usize),
    Pattern,
    Type,
    Index,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Ident,
    /// Otherwise it is an index or a type.
    pub is_value: bool,
    /// Its type or sort, if one is written.
    pub annotation: Option<Span>,
}

#[derive(Default)]
pub struct Scope {
    /// Outermost first.
    pub variables: Vec<Variable>,
    pub role: Role,
}

/// `constructors` holds the names that a pattern matches instead of binding.
pub fn at(item: &Item, text: &str, offset: u32, constructors: &[&str]) -> Scope {
    let mut walk = Walk { text, offset, constructors, scope: Scope::default() };
    walk.item(item);
    walk.scope
}

struct Walk<'a> {
    text: &'a str,
    offset: u32,
    constructors: &'a [&'a str],
    scope: Scope,
}

impl Walk<'_> {
    fn is_in(&self, span: Span) -> bool {
        (span.start..=span.end).contains(&self.offset)
    }

    fn bind(&mut self, name: &Ident, is_value: bool, annotation: Option<Span>) {
        if self.is_in(name.span) {
            self.scope.role = if is_value { Role::Pattern } else { Role::Index };
        }
        if !name.is_wildcard() {
            self.scope.variables.push(Variable { name: name.clone(), is_value, annotation });
        }
    }

    /// Text that the parser skipped still binds variables, as far as the user is concerned.
    fn skipped(&mut self, within: Span, bytes: Range<u32>) {
        let guessed = likely_variables(self.text, Span { start: bytes.start, end: bytes.end, ..within });
        self.scope.variables.extend(guessed.into_iter().map(|name| Variable {
            name,
            is_value: true,
            annotation: None,
        }));
        if bytes.end >= self.offset {
            self.scope.role = Role::Unknown;
        }
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Import(_) | ItemKind::Malformed { keyword: Some(ItemKeyword::Import), .. } => {
                self.scope.role = Role::Import;
            }
            ItemKind::Definition(definition) => {
                self.index_variables(definition.params.iter().flatten());
                self.terms([&definition.body], Role::Index);
            }
            ItemKind::Alias(alias) => {
                self.binders(alias.binders.as_ref());
                self.terms([&alias.body], Role::Type);
            }
            ItemKind::Data(data) => {
                self.binders(data.binders.as_ref());
                data.ctors.iter().for_each(|ctor| self.ctor(ctor));
            }
            ItemKind::Function(function) => self.function(function),
            ItemKind::Lemma(lemma) => {
                self.binders(lemma.binders.as_ref());
                self.props(&lemma.goals);
            }
            ItemKind::Malformed { .. } => self.skipped(item.span, item.span.start..self.offset),
        }
        if item.kind.declaration().is_some_and(|(_, name)| self.is_in(name.span)) {
            self.scope.role = Role::Declaration;
        }
    }

    fn ctor(&mut self, ctor: &Ctor) {
        if self.is_in(ctor.name.span) {
            self.scope.role = Role::Declaration;
        } else if self.is_in(ctor.span) {
            self.binders(ctor.binders.as_ref());
            self.terms(ctor.fields.iter().flatten().chain(&ctor.result), Role::Type);
        }
    }

    fn function(&mut self, function: &Function) {
        self.signature(&function.signature);
        for (name, ty) in function.params.iter().zip(&function.signature.params) {
            self.bind(name, true, Some(ty.span));
        }
        self.block(&function.body);
    }

    fn signature(&mut self, signature: &Signature) {
        self.binders(signature.binders.as_ref());
        self.terms(signature.params.iter().chain(&signature.result), Role::Type);
        self.terms(signature.effects.iter().map(|effect| &effect.set), Role::Index);
    }

    fn binders(&mut self, binders: Option<&Binders>) {
        let Some(binders) = binders else { return };
        self.index_variables(binders.groups.iter().flatten());
        self.props(&binders.props);
    }

    fn index_variables<'t>(&mut self, binders: impl IntoIterator<Item = &'t Binder>) {
        for binder in binders {
            self.bind(&binder.name, false, binder.sort.as_ref().map(|sort| sort.span));
        }
    }

    fn props(&mut self, props: &[Prop]) {
        for prop in props {
            match &prop.kind {
                PropKind::Apart(parts) => self.terms(parts, Role::Index),
                PropKind::Subset(left, right) | PropKind::Equal(left, right) => self.terms([left, right], Role::Index),
                PropKind::Injective(function) => self.terms([function], Role::Index),
            }
        }
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, role: Role) {
        if let Some(term) = terms.into_iter().find(|term| self.is_in(term.span)) {
            self.term(term, role);
        }
    }

    fn term(&mut self, term: &Term, role: Role) {
        self.scope.role = role;
        match &term.kind {
            TermKind::Wildcard | TermKind::Atom(_) => {}
            TermKind::Named(path, args) => {
                let takes_index = matches!(path.unqualified(), Some("Nm" | "NmFn" | "Ref" | "Thk"));
                self.terms(args.iter().flatten(), if takes_index { Role::Index } else { Role::Type });
            }
            TermKind::Tuple(parts) => self.terms(parts, role),
            TermKind::Set(parts) | TermKind::Union(parts) | TermKind::Apart(parts) => self.terms(parts, Role::Index),
            TermKind::Dot(left, right) | TermKind::Star { step: left, seed: right } => {
                self.terms([&**left, right], Role::Index);
            }
            TermKind::Sum(left, right) => self.terms([&**left, right], Role::Type),
            TermKind::Apply { head, args, effects } => {
                self.terms([&**head].into_iter().chain(args), role);
                self.terms(effects.iter().map(|effect| &effect.set), Role::Index);
            }
            TermKind::Lambda { params, body } => {
                self.index_variables(params);
                self.terms([&**body], Role::Index);
            }
            TermKind::Function(signature) => self.signature(signature),
            TermKind::Exists(binders, body) | TermKind::Forall(binders, body) => {
                self.binders(Some(binders));
                self.terms([&**body], Role::Type);
            }
        }
    }

    fn block(&mut self, block: &Block) {
        if !self.is_in(block.span) {
            return;
        }
        self.scope.role = Role::Value;
        let offset = self.offset;
        for statement in block.statements.iter().take_while(|statement| statement.span.start <= offset) {
            let Span { start, end, .. } = statement.span;
            match &statement.kind {
                StatementKind::Let { pattern, annotation, bound } => {
                    if offset > bound.span.end || self.is_in(pattern.span) {
                        self.pattern(pattern, annotation.as_ref().map(Annotation::span));
                    }
                    self.terms(annotation.iter().map(Annotation::term), Role::Type);
                    self.exprs([bound]);
                }
                StatementKind::Expr(expr) => self.exprs([expr]),
                StatementKind::Malformed => self.skipped(block.span, start..end.min(offset)),
            }
        }
        self.exprs(block.tail.as_deref());
    }

    fn exprs<'t>(&mut self, exprs: impl IntoIterator<Item = &'t Expr>) {
        if let Some(expr) = exprs.into_iter().find(|expr| self.is_in(expr.span)) {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Path(_) | ExprKind::Literal(_) | ExprKind::Atom(_) => {}
            ExprKind::Tuple(parts) | ExprKind::Vector(parts) => self.exprs(parts),
            ExprKind::Annotated(inner, annotation) => {
                self.exprs([&**inner]);
                self.terms([annotation.term()], Role::Type);
            }
            ExprKind::Dot(left, right) | ExprKind::Binary(_, left, right) => self.exprs([&**left, right]),
            ExprKind::Unary(_, operand) => self.exprs([&**operand]),
            ExprKind::Call(callee, args) if self.is_in(callee.span) && matches!(callee.kind, ExprKind::Path(_)) => {
                self.scope.role = Role::Callee(args.len());
            }
            ExprKind::Call(first, args)
            | ExprKind::Ref { name: first, args }
            | ExprKind::Archivist { name: first, args, .. } => self.exprs([&**first].into_iter().chain(args)),
            ExprKind::Instantiate(head, args) => {
                self.exprs([&**head]);
                self.terms(args.iter().map(Annotation::term), Role::Index);
            }
            ExprKind::Closure { params, body } => {
                for (name, annotation) in params {
                    self.bind(name, true, annotation.as_ref().map(Annotation::span));
                    self.terms(annotation.iter().map(Annotation::term), Role::Type);
                }
                self.exprs([&**body]);
            }
            ExprKind::Block(block) => self.block(block),
            ExprKind::If { condition, then, otherwise } => {
                self.exprs([condition].into_iter().chain(otherwise).map(|expr| &**expr));
                self.block(then);
            }
            ExprKind::Match { scrutinee, .. } if self.offset <= scrutinee.span.end => self.exprs([&**scrutinee]),
            ExprKind::Match { scrutinee, arms } => self.arms(scrutinee.span, arms),
            ExprKind::NameFunction(function) => self.terms([function.term()], Role::Index),
            ExprKind::Enclosed { name, body, .. } => {
                self.exprs([&**name]);
                self.block(body);
            }
        }
    }

    fn arms(&mut self, scrutinee: Span, arms: &[Arm]) {
        match arms.iter().rfind(|arm| arm.pattern.span.start <= self.offset) {
            Some(arm) if self.offset <= arm.body.span.end => {
                self.pattern(&arm.pattern, None);
                self.exprs([&arm.body]);
            }
            // An arm with a syntax error is not in the tree.
            before => self.skipped(scrutinee, before.map_or(scrutinee, |arm| arm.body.span).end..self.offset),
        }
    }

    fn pattern(&mut self, pattern: &Pattern, annotation: Option<Span>) {
        if self.is_in(pattern.span) {
            self.scope.role = Role::Pattern;
        }
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Atom(_) => {}
            PatternKind::Tuple(parts) => parts.iter().for_each(|part| self.pattern(part, None)),
            PatternKind::Named { path, witnesses: None, fields: None } => {
                if path.unqualified().is_some_and(|name| !self.constructors.contains(&name)) {
                    self.bind(&path.name, true, annotation);
                }
            }
            PatternKind::Named { witnesses, fields, .. } => {
                witnesses.iter().flatten().for_each(|witness| self.bind(witness, false, None));
                fields.iter().flatten().for_each(|field| self.pattern(field, None));
            }
        }
    }
}
