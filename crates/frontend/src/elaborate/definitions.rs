//! `nmtm`, `idxtm` and `lemma`: the items that mention only indices.

use std::sync::Arc;

use fungi_index::{Definition, Index, Sort};

use super::Elaborator;
use super::expansion::Expansions;
use crate::core::{ItemId, ItemKind, Lemma};
use crate::resolve::{Resolver, too_large};
use crate::{Code, Diagnostic, syntax};

fn has_sets(sort: &Sort) -> bool {
    match sort {
        Sort::NmSet => true,
        Sort::Nm | Sort::Unit => false,
        Sort::Pair(a, b) | Sort::Fn(a, b) => has_sets(a) || has_sets(b),
    }
}

fn body(resolver: &mut Resolver, written: &syntax::Definition) -> Option<Index> {
    resolver.lambda(written.params.as_deref().unwrap_or_default(), &written.body)
}

fn definition(resolver: &mut Resolver, written: &syntax::Definition, expansions: &mut Expansions) -> Option<ItemKind> {
    let name = &written.name;
    let definition = Arc::new(Definition { name: name.text.clone(), body: body(resolver, written)? });
    if expansions.add(&definition).is_err() {
        return resolver.names.error(too_large(&format!("the definition of `{}`", name.text), name.span));
    }
    let sort = definition.body.sort();
    if written.is_nmtm && has_sets(sort) {
        let message = format!("a `nmtm` is made of names, but `{}` has sort `{sort}`", name.text);
        let help = "write `idxtm` to work with sets; a capitalized parameter is a set";
        return resolver.names.error(Diagnostic::new(Code::Sort, name.span, message).help(help));
    }
    Some(ItemKind::Index(definition))
}

impl Elaborator {
    fn written_definition(&self, id: ItemId) -> Option<&syntax::Definition> {
        match self.syntax(id)? {
            syntax::ItemKind::Definition(definition) => Some(definition),
            _ => None,
        }
    }

    pub(super) fn definitions(&mut self) {
        let trial = |id, resolver: &mut Resolver| body(resolver, self.written_definition(id)?).map(drop);
        let help = "definitions cannot be recursive; to repeat a function, write `F*(X)`";
        let mut expansions = Expansions::default();
        for (id, cycle) in self.in_dependency_order(trial, help) {
            let Some(written) = self.written_definition(id) else { continue };
            let (kind, findings) = self.resolve(id, |resolver| definition(resolver, written, &mut expansions));
            self.define(id, kind, cycle.and(findings));
        }
    }

    pub(super) fn lemmas(&mut self) {
        for id in self.ids() {
            let Some(syntax::ItemKind::Lemma(written)) = self.syntax(id) else { continue };
            let (lemma, findings) = self.resolve(id, |resolver| Lemma {
                binders: resolver.binders(written.binders.as_ref()),
                goals: resolver.props(&written.goals),
            });
            self.define(id, Some(ItemKind::Lemma(lemma)), findings);
        }
    }
}
