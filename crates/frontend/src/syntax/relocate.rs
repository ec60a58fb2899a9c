//! Moves every span in a piece of syntax. No pattern here has `..`, so a new field cannot be overlooked.

use super::tree::*;
use crate::Span;

/// What started where `from` starts now starts where `to` does.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: Span,
    pub to: Span,
}

impl Move {
    pub fn is_identity(self) -> bool {
        (self.from.file, self.from.start) == (self.to.file, self.to.start)
    }
}

pub trait Relocate {
    fn relocate(&mut self, by: Move);
}

impl Relocate for Span {
    fn relocate(&mut self, Move { from, to }: Move) {
        let moved = |offset: u32| offset - from.start + to.start;
        *self = Span { file: to.file, start: moved(self.start), end: moved(self.end) };
    }
}

impl<T: Relocate> Relocate for Vec<T> {
    fn relocate(&mut self, by: Move) {
        self.iter_mut().for_each(|element| element.relocate(by));
    }
}

impl<T: Relocate> Relocate for Option<T> {
    fn relocate(&mut self, by: Move) {
        self.iter_mut().for_each(|element| element.relocate(by));
    }
}

impl<T: Relocate> Relocate for Box<T> {
    fn relocate(&mut self, by: Move) {
        T::relocate(self, by);
    }
}

impl<A: Relocate, B: Relocate> Relocate for (A, B) {
    fn relocate(&mut self, by: Move) {
        self.0.relocate(by);
        self.1.relocate(by);
    }
}

impl Relocate for Annotation {
    fn relocate(&mut self, by: Move) {
        self.term_mut().relocate(by);
    }
}

/// For each type, its patterns, each with the parts of it that hold spans.
macro_rules! relocate {
    ($($type:ident { $($pattern:pat => [$($part:ident),*],)* })*) => {$(
        impl Relocate for $type {
            fn relocate(&mut self, by: Move) {
                match self {
                    $($pattern => { $($part.relocate(by);)* })*
                }
            }
        }
    )*};
}

relocate! {
    Ident { Ident { text: _, span } => [span], }
    Path { Path { qualifiers, name } => [qualifiers, name], }
    Item { Item { kind, span, errors: _ } => [kind, span], }
    ItemKind {
        ItemKind::Import(path) => [path],
        ItemKind::Definition(Definition { is_nmtm: _, name, params, body }) => [name, params, body],
        ItemKind::Alias(Alias { name, binders, body }) => [name, binders, body],
        ItemKind::Data(Data { name, binders, ctors }) => [name, binders, ctors],
        ItemKind::Function(Function { is_editor: _, is_query: _, name, params, signature, body }) =>
            [name, params, signature, body],
        ItemKind::Lemma(Lemma { name, binders, goals }) => [name, binders, goals],
        ItemKind::Malformed { keyword: _, name, ctors } => [name, ctors],
    }
    Ctor { Ctor { name, binders, fields, labels, result, span } => [name, binders, fields, labels, result, span], }
    Signature { Signature { binders, params, result, effects } => [binders, params, result, effects], }
    Binders { Binders { groups, props, span } => [groups, props, span], }
    Binder { Binder { name, sort } => [name, sort], }
    Sort { Sort { kind, span } => [kind, span], }
    SortKind {
        SortKind::Named(name) => [name],
        SortKind::Tuple(parts) => [parts],
        SortKind::Function(domain, range) => [domain, range],
    }
    Prop { Prop { kind, span } => [kind, span], }
    PropKind {
        PropKind::Apart(parts) => [parts],
        PropKind::Subset(left, right) | PropKind::Equal(left, right) => [left, right],
        PropKind::Injective(function) => [function],
    }
    Effect { Effect { kind: _, set, span } => [set, span], }
    Term { Term { kind, span } => [kind, span], }
    TermKind {
        TermKind::Wildcard | TermKind::Atom(_) => [],
        TermKind::Named(path, args) => [path, args],
        TermKind::Set(parts) | TermKind::Tuple(parts) | TermKind::Union(parts) | TermKind::Apart(parts) => [parts],
        TermKind::Dot(left, right) | TermKind::Sum(left, right) => [left, right],
        TermKind::Apply { head, args, effects } => [head, args, effects],
        TermKind::Star { step, seed } => [step, seed],
        TermKind::Lambda { params, body } => [params, body],
        TermKind::Function(signature) => [signature],
        TermKind::Exists(binders, body) | TermKind::Forall(binders, body) => [binders, body],
    }
    Block { Block { statements, tail, span } => [statements, tail, span], }
    Statement { Statement { kind, span } => [kind, span], }
    StatementKind {
        StatementKind::Let { pattern, annotation, bound } => [pattern, annotation, bound],
        StatementKind::Expr(expr) => [expr],
        StatementKind::Malformed => [],
    }
    Expr { Expr { kind, span } => [kind, span], }
    ExprKind {
        ExprKind::Literal(_) | ExprKind::Atom(_) => [],
        ExprKind::Path(path) => [path],
        ExprKind::Tuple(parts) | ExprKind::Vector(parts) => [parts],
        ExprKind::Annotated(inner, annotation) => [inner, annotation],
        ExprKind::Dot(left, right) | ExprKind::Binary(_, left, right) => [left, right],
        ExprKind::Unary(_, inner) | ExprKind::Rest(inner) => [inner],
        ExprKind::Call(callee, args) => [callee, args],
        ExprKind::Labelled(label, inner) => [label, inner],
        ExprKind::Instantiate(inner, args) => [inner, args],
        ExprKind::Closure { params, body } => [params, body],
        ExprKind::Block(block) => [block],
        ExprKind::If { condition, then, otherwise } => [condition, then, otherwise],
        ExprKind::Match { scrutinee, arms } => [scrutinee, arms],
        ExprKind::For { pattern, vector, body } => [pattern, vector, body],
        ExprKind::NameFunction(function) => [function],
        ExprKind::Ref { name, args } => [name, args],
        ExprKind::NamedBlock { form: _, name, body } => [name, body],
        ExprKind::Archivist { name, function, args } => [name, function, args],
    }
    Parameter {
        Parameter::Variable(name) => [name],
        Parameter::Pattern(pattern) => [pattern],
    }
    Arm { Arm { pattern, body } => [pattern, body], }
    Pattern { Pattern { kind, span } => [kind, span], }
    PatternKind {
        PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Atom(_) | PatternKind::Rest => [],
        PatternKind::Tuple(parts) => [parts],
        PatternKind::Named { path, witnesses, fields } => [path, witnesses, fields],
        PatternKind::Labelled(label, inner) => [label, inner],
    }
}
