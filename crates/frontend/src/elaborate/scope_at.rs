//! Elaborates one item again, with a [`Probe`], to learn what is in scope at an offset.

use super::body;
use super::constructors::constructor;
use crate::Program;
use crate::core::ItemId;
use crate::names::Names;
use crate::probe::{Probe, Role, ScopeAt};
use crate::resolve::{Context, Resolver};
use crate::syntax::{Item, ItemKeyword, ItemKind};

impl Program {
    /// What is in scope at `offset` in `item`, which is from this program's syntax and may have any errors.
    pub fn scope_at(&self, item: &Item, offset: u32) -> ScopeAt {
        if matches!(item.kind, ItemKind::Import(_) | ItemKind::Malformed { keyword: Some(ItemKeyword::Import), .. }) {
            return ScopeAt { bindings: Vec::new(), role: Role::Import };
        }
        let mut names = Names::new(self, item.span.file, 0);
        names.probe = Probe::at(offset);
        if matches!(item.kind, ItemKind::Malformed { .. }) {
            names.probe.unparsed(item.span);
        }
        let Some((_, name)) = item.kind.declaration() else { return names.probe.finish() };
        let Some((id, _)) = self.items().find(|(_, declared)| declared.name_span == name.span) else {
            return ScopeAt::default();
        };
        let mut probe = probe_item(names, id, item);
        probe.enter(name.span, Role::Declaration);
        probe.finish()
    }
}

/// Loading resolves an item's parts in stages, and stops at the first that fails. This runs them all.
fn probe_item(mut names: Names, id: ItemId, item: &Item) -> Probe {
    let mut resolver = Resolver::new(&mut names, Context::Header(&[]));
    match &item.kind {
        ItemKind::Import(_) | ItemKind::Malformed { .. } => {}
        ItemKind::Definition(definition) => {
            resolver.lambda(definition.params.as_deref().unwrap_or_default(), &definition.body);
        }
        ItemKind::Alias(alias) => {
            resolver.binders(alias.binders.as_ref());
            resolver.ty(&alias.body);
        }
        ItemKind::Data(data) => {
            let params = resolver.binders(data.binders.as_ref());
            for ctor in &data.ctors {
                constructor(&mut resolver, id, &params, ctor);
                resolver.names.probe.enter(ctor.name.span, Role::Declaration);
            }
        }
        ItemKind::Lemma(lemma) => {
            resolver.binders(lemma.binders.as_ref());
            resolver.props(&lemma.goals);
        }
        ItemKind::Function(function) => {
            resolver.erased = function.is_editor;
            resolver.item_signature(function);
            // The signature's binders are also in scope in the body.
            resolver.binders(function.signature.binders.as_ref());
            names = body::probe(names, id, function);
        }
    }
    names.probe.extend_over(item.span);
    names.probe
}
