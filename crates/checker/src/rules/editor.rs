//! Rules that only editor code may use. Its indices are erased.

use fungi_frontend::Span;
use fungi_frontend::core::{Comp, Effects, ItemId, Pattern, Type, TypeKind, Value};

use crate::context::{Cx, wild};

impl<'p> Cx<'p> {
    /// ```text
    /// r => Ref(A)    v <= A
    /// ---------------------
    ///    set(r, v) => ()
    /// ```
    pub fn set(&mut self, cell: &'p Value, contents: &'p Value) -> Type {
        let ty = self.subject(cell, &wild());
        let held = match ty.kind() {
            TypeKind::Ref { contents, .. } => contents.clone(),
            _ => self.wrong_kind("a cell", &ty, cell.span),
        };
        self.value(contents, &held);
        Type::unit()
    }

    /// ```text
    /// v => Vec[A]    p matches every A    p: A ⊢ e => B
    /// -------------------------------------------------
    ///             for p in v { e } => ()
    /// ```
    pub fn for_loop(&mut self, pattern: &'p Pattern, vector: &'p Value, body: &'p Comp) -> Type {
        assert!(self.erased, "the body's effects are counted once, so only the editor may loop");
        let guesses = self.signs.mark();
        let ty = self.subject(vector, &wild());
        self.signs.settle(guesses);
        let element = match ty.kind() {
            TypeKind::Vec(element) => element.clone(),
            _ => self.wrong_kind("a vector", &ty, vector.span),
        };
        self.with_local_names(|cx| {
            if cx.pattern(pattern, &element) {
                cx.exhaustive(std::iter::once(pattern), pattern.span, "use a `match` in the loop, with an arm for");
            }
            cx.comp(body, &wild());
        });
        Type::unit()
    }

    /// ```text
    /// n => Nm    f is checked    f(v) => A
    /// ------------------------------------
    ///     archivist[n] f(v) => Thk(A)
    /// ```
    pub fn archivist(
        &mut self,
        name: &'p Value,
        function: ItemId,
        args: &'p [Value],
        span: Span,
        expected: &Type,
    ) -> Type {
        self.name_operand(name);
        let hint = match expected.kind() {
            TypeKind::Thk { result, .. } => result.clone(),
            _ => wild(),
        };
        let item = self.program.item(function);
        let signature = self.global(function);
        let signature = signature.as_function().expect("a function's signature is a function type");
        let (result, _) = self.apply_named(signature, Some(&item.name), args, span, &hint);
        TypeKind::Thk { pointer: None, result, effects: Effects { untracked: Some(span), ..Effects::default() } }.into()
    }
}
