//! Rules for cells, thunks and scopes.

use fungi_frontend::Span;
use fungi_frontend::core::{Binder, Comp, Effects, Type, TypeKind, Value};
use fungi_index::{Index, Prop, Sort, Term, Var};

use super::values::no_expectation;
use crate::context::{Cx, wild};
use crate::infer::expected_shape;
use crate::{AllowedBy, Cause, Reason};

impl<'p> Cx<'p> {
    /// `here(X)`, for an operand of type `Nm[X]`.
    fn pointer(&mut self, name: &'p Value) -> Index {
        let set = self.name_operand(name);
        Index::map(self.here.clone(), set).into_simplified()
    }

    /// ```text
    /// n => Nm[X]    v <= A
    /// ---------------------------------------------
    /// ref[n](v) <= Ref[here(X)](A) ! writes here(X)
    /// ```
    pub fn reference(&mut self, name: &'p Value, contents: &'p Value, span: Span, expected: &Type) -> Type {
        let pointer = self.pointer(name);
        let hint = match expected_shape(expected).kind() {
            TypeKind::Ref { contents, .. } => contents.clone(),
            _ => no_expectation(expected),
        };
        let contents = self.component(contents, &hint);
        self.write(pointer.clone(), span, Cause::Cell);
        TypeKind::Ref { pointer: Some(pointer), contents }.into()
    }

    /// The body keeps the scope of this moment.
    ///
    /// ```text
    /// n => Nm[X]    e <= A ! ε
    /// -------------------------------------------------------
    /// thunk[n] { e } <= Thk[here(X)](A ! ε) ! writes here(X)
    /// ```
    pub fn thunk(&mut self, name: &'p Value, body: &'p Comp, span: Span, expected: &Type) -> Type {
        let pointer = self.pointer(name);
        let shape = expected_shape(expected);
        let is_known =
            |effects: &Effects| effects.accesses().all(|access| access.binders.is_empty() && !access.set.has_wild());
        let (hint, declared) = match shape.kind() {
            TypeKind::Thk { result, effects, .. } => (
                result.clone(),
                (!expected.has_wild() && is_known(effects)).then(|| (effects, AllowedBy::Type(Type::clone(&shape)))),
            ),
            _ => (no_expectation(expected), None),
        };
        let (result, effects) = self.suspended(declared, span, |cx| cx.comp(body, &hint));
        self.write(pointer.clone(), head(name, span), Cause::Thunk);
        TypeKind::Thk { pointer: Some(pointer), result, effects }.into()
    }

    /// The body runs at most once, so its writes are charged now and forcing writes nothing. It may
    /// never run, so its facts stay inside it.
    ///
    /// ```text
    /// n => Nm[X]    e <= A ! writes W, reads R
    /// -------------------------------------------------------------------------
    /// lazy[n] { e } <= Thk[here(X)](A ! reads R) ! writes here(X) then writes W
    /// ```
    pub fn lazy(&mut self, name: &'p Value, body: &'p Comp, span: Span, expected: &Type) -> Type {
        let pointer = self.pointer(name);
        let hint = match expected_shape(expected).kind() {
            TypeKind::Thk { result, .. } => result.clone(),
            _ => no_expectation(expected),
        };
        let (result, Effects { writes, reads, untracked }) = self.suspended(None, span, |cx| cx.comp(body, &hint));
        self.write(pointer.clone(), head(name, span), Cause::Thunk);
        self.perform(&Effects { writes, ..Effects::default() }, head(name, span), Cause::Reserved);
        let effects = Effects { writes: Vec::new(), reads, untracked };
        TypeKind::Thk { pointer: Some(pointer), result, effects }.into()
    }

    /// The rules for `thunk` and `force` in one. The body has then run, so its facts stay.
    ///
    /// ```text
    /// n => Nm[X]    e <= A ! ε
    /// -------------------------------------------------------------
    /// memo[n] { e } <= A ! writes here(X) then reads here(X) then ε
    /// ```
    pub fn memo(&mut self, name: &'p Value, body: &'p Comp, span: Span, expected: &Type) -> Type {
        let pointer = self.pointer(name);
        self.write(pointer.clone(), head(name, span), Cause::Thunk);
        self.read(Some(&pointer), head(name, span), Cause::Thunk);
        self.comp(body, expected)
    }

    /// ```text
    /// r => Ref[P](A)
    /// ---------------------
    /// get(r) => A ! reads P
    /// ```
    pub fn get(&mut self, cell: &'p Value, span: Span) -> Type {
        let ty = self.subject(cell, &wild());
        let TypeKind::Ref { pointer, contents } = ty.kind() else { return self.wrong_kind("a cell", &ty, cell.span) };
        self.read(pointer.as_ref(), span, Cause::Cell);
        contents.clone()
    }

    /// ```text
    /// t => Thk[P](A ! ε)
    /// ------------------------------
    /// force(t) => A ! reads P then ε
    /// ```
    pub fn force(&mut self, thunk: &'p Value, span: Span) -> Type {
        let ty = self.subject(thunk, &wild());
        let TypeKind::Thk { pointer, result, effects } = ty.kind() else {
            return self.wrong_kind("a thunk", &ty, thunk.span);
        };
        self.read(pointer.as_ref(), span, Cause::Thunk);
        self.perform(effects, span, Cause::Force);
        result.clone()
    }

    /// ```text
    /// f => NmFn[F]    prove injective(F)    e <= A ! ε, with fn(x) => here(F(x)) for here
    /// -----------------------------------------------------------------------------------
    ///                              scope[f] { e } <= A ! ε
    /// ```
    ///
    /// A name of type `Nm[X]` stands for `fn(x) => m.x`, for a new `m <= X`.
    pub fn scope(&mut self, scope: &'p Value, body: &'p Comp, expected: &Type) -> Type {
        let ty = self.subject(scope, &wild());
        let function = match ty.kind() {
            TypeKind::NmFn(function) => {
                self.prove(Prop::Injective(function.clone()), scope.span, Reason::Scope);
                function.clone()
            }
            TypeKind::Nm(set) => {
                let prefix = self.member(set, scope.span);
                Index::name_lambda(|name| Index::bin(prefix, name))
            }
            _ => {
                self.wrong_kind("a name or a name function", &ty, scope.span);
                self.placeholder(&Sort::name_function())
            }
        };
        let outer = self.here.clone();
        self.here = Index::name_lambda(|name| outer.call(function.call(name))).simplify();
        if self.here.is_too_large() {
            self.too_large("this scope", scope.span);
            self.here = self.placeholder(&Sort::name_function());
        }
        let result = self.comp(body, expected);
        self.here = outer;
        result
    }

    /// The name that a value of type `Nm[set]` is.
    fn member(&mut self, set: &Index, span: Span) -> Index {
        if let Term::Single(name) = set.term() {
            return name.clone();
        }
        let Binder::Index(var) = self.skolemize(&Binder::Index(Var::fresh("m", Sort::Nm)), None, span) else {
            unreachable!("opening keeps a binder's kind")
        };
        self.assume(Prop::Subset(var.index().into_set(), set.clone()));
        var.index()
    }
}

/// `thunk[n]` without its body, whose own accesses have places of their own.
fn head(name: &Value, whole: Span) -> Span {
    Span { end: (name.span.end + 1).min(whole.end), ..whole }
}
