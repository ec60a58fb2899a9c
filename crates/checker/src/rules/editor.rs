//! Rules that only editor code may use. Its indices are erased.

use fungi_frontend::Span;
use fungi_frontend::core::{Effects, ItemId, Type, TypeKind, Value};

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
