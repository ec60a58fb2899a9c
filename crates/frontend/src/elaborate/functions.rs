//! Functions: first every signature, and then every body.

use super::{Elaborator, body};
use crate::core::{Comp, Function, ItemId, ItemKind};
use crate::names::{Findings, Names};
use crate::resolve::{Context, Resolver};
use crate::syntax::{self, EffectKind};
use crate::{Code, Span};

impl Elaborator {
    pub(super) fn signatures(&mut self) {
        self.independently(Elaborator::signature, |elaborator, id, function, findings| {
            elaborator.define(id, Some(ItemKind::Function(function)), findings);
        });
    }

    fn signature(&self, id: ItemId, mut names: Names<'_>) -> Option<(Function, Findings)> {
        let syntax::ItemKind::Function(written) = self.syntax(id)? else { return None };
        names.forbid_repeats(&written.params, Code::Type, "this parameter list");
        let mut resolver = Resolver::new(&mut names, Context::Header(&written.params));
        resolver.erased = written.is_editor;
        let clauses = |reads: bool| {
            let clauses = written.signature.effects.iter().filter(|clause| (clause.kind == EffectKind::Reads) == reads);
            clauses.map(|clause| clause.span).reduce(Span::to)
        };
        let is_inferred =
            !written.is_editor && written.signature.infers_writes() || written.is_query && clauses(false).is_none();
        let function = Function {
            is_editor: written.is_editor,
            is_query: written.is_query,
            signature: resolver.item_signature(written),
            params: body::parameters(&written.params),
            result_span: written.signature.result.as_ref().map(|result| result.span),
            writes_span: clauses(false),
            reads_span: clauses(true),
            inferred: is_inferred.then_some(Err(Code::CannotInfer)),
            uses: Vec::new(),
            body: None,
        };
        Some((function, names.findings))
    }

    pub(super) fn bodies(&mut self) {
        self.independently(Elaborator::body, |elaborator, id, body, mut findings| {
            if let ItemKind::Function(function) = &mut elaborator.program.item_mut(id).kind {
                function.body = findings.is_clean().then_some(body);
                function.uses = std::mem::take(&mut findings.uses);
            }
            elaborator.record(id, findings);
        });
    }

    fn body(&self, id: ItemId, names: Names<'_>) -> Option<(Comp, Findings)> {
        let item = self.program.item(id);
        let (syntax::ItemKind::Function(written), ItemKind::Function(function)) = (self.syntax(id)?, &item.kind) else {
            return None;
        };
        // Its signature resolved, so any error so far is a syntax error in the body.
        item.diagnostics.is_empty().then(|| body::elaborate(names, id, function, &written.body))
    }
}
