//! Turns parsed files into items of the core.
//!
//! Items may come in any order, so the work goes in stages, each of which needs only the ones
//! before: declarations, index definitions, types, signatures and lemmas, and last the bodies.
//! An item is [`ItemKind::Broken`] until its stage has succeeded.

mod body;
mod constructors;
mod declarations;
mod definitions;
mod expansion;
mod functions;
mod scope_at;
mod types;

use crate::core::{Function, Item, ItemId, ItemKind};
use crate::graph::Graph;
use crate::names::{Findings, MOST_SUGGESTIONS, Names};
use crate::resolve::{Context, Resolver, Trace};
use crate::{Code, Diagnostic, File, Program, parallel, syntax};

/// `syntax_errors` holds those of each file.
pub fn program(files: Vec<File>, syntax_errors: &[Vec<Diagnostic>], trace: Option<Trace>) -> Program {
    let mut elaborator =
        Elaborator { program: Program { files, items: Vec::new(), trace }, origins: Vec::new(), error_count: 0 };
    elaborator.declarations(syntax_errors);
    elaborator.definitions();
    elaborator.types();
    elaborator.signatures();
    elaborator.lemmas();
    elaborator.bodies();
    elaborator.program.items.iter_mut().for_each(|item| item.diagnostics.sort_by_key(|error| error.primary.span));
    elaborator.program.items.iter().for_each(assert_complete_or_failed);
    elaborator.program
}

/// An incomplete item has no obligations, so without an error it would count as verified.
fn assert_complete_or_failed(item: &Item) {
    let is_incomplete = matches!(item.kind, ItemKind::Broken | ItemKind::Function(Function { body: None, .. }));
    let has_failed = !item.diagnostics.is_empty() || item.inherited.is_some();
    assert!(has_failed || !is_incomplete, "`{}` is incomplete without a reason", item.name);
}

struct Elaborator {
    program: Program,
    /// For each item, its position in its file's syntax tree. A duplicate has none, and stays broken.
    origins: Vec<Option<usize>>,
    error_count: usize,
}

impl Elaborator {
    fn syntax(&self, id: ItemId) -> Option<&syntax::ItemKind> {
        let tree = &self.program.file(self.program.item(id).file).syntax;
        Some(&tree.items[self.origins[id.0 as usize]?].kind)
    }

    fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.program.items.len() as u32).map(ItemId)
    }

    fn names(&self, id: ItemId) -> Names<'_> {
        Names::new(&self.program, self.program.item(id).file, MOST_SUGGESTIONS.saturating_sub(self.error_count))
    }

    /// Runs a stage whose items do not depend on each other. `work` skips those of other stages.
    ///
    /// Suggestions go to the first errors, and a trace is in order. So only what has neither is done in parallel.
    fn independently<T: Send>(
        &mut self,
        work: impl Fn(&Elaborator, ItemId, Names<'_>) -> Option<(T, Findings)> + Sync,
        finish: impl Fn(&mut Elaborator, ItemId, T, Findings),
    ) {
        let attempt = |id| {
            let names = Names::new(&self.program, self.program.item(id).file, 0);
            let done = self.program.trace.is_none().then(|| work(self, id, names))??;
            done.1.diagnostics.is_empty().then_some(done)
        };
        for (id, done) in self.ids().zip(parallel::map(self.ids().collect(), attempt)) {
            if let Some((result, findings)) = done.or_else(|| work(self, id, self.names(id))) {
                finish(self, id, result, findings);
            }
        }
    }

    /// Resolves a part of an item that is not a function.
    fn resolve<T>(&self, id: ItemId, resolve: impl FnOnce(&mut Resolver) -> T) -> (T, Findings) {
        let mut names = self.names(id);
        let resolved = resolve(&mut Resolver::new(&mut names, Context::Header(&[])));
        (resolved, names.findings)
    }

    /// Adds findings to an item. Its claims are kept only if the part that made them has no error.
    fn record(&mut self, id: ItemId, findings: Findings) {
        self.error_count += findings.diagnostics.len();
        let item = self.program.item_mut(id);
        if findings.is_clean() {
            item.claims.extend(findings.claims);
        }
        item.diagnostics.extend(findings.diagnostics);
        item.inherited = item.inherited.or(findings.inherited);
    }

    /// Sets an item's definition, or marks it as broken if the findings have an error.
    fn define(&mut self, id: ItemId, kind: Option<ItemKind>, findings: Findings) {
        assert!(kind.is_some() || !findings.is_clean(), "an item failed without a reason");
        self.program.item_mut(id).kind = kind.filter(|_| findings.is_clean()).unwrap_or(ItemKind::Broken);
        self.record(id, findings);
    }

    /// Orders the items so that each follows those that it uses, and gives cycles their errors.
    /// `trial` resolves an item only to see what it uses, and skips those of other stages.
    fn in_dependency_order(
        &self,
        trial: impl Fn(ItemId, &mut Resolver) -> Option<()>,
        cycle_help: &str,
    ) -> Vec<(ItemId, Findings)> {
        let uses = |id| {
            let mut names = Names::new(&self.program, self.program.item(id).file, 0);
            trial(id, &mut Resolver::new(&mut names, Context::Header(&[])));
            names.findings.uses
        };
        let graph = Graph(self.ids().map(uses).collect());
        let mut ordered = Vec::new();
        for component in graph.components() {
            let error = graph.cycle_error(&component, |node| &self.program.items[node].name, "refers to");
            let inherited = error.as_ref().map(|_| Code::Cycle);
            let mut diagnostics = Vec::from_iter(error.map(|error| error.help(cycle_help)));
            for node in component {
                let findings =
                    Findings { diagnostics: std::mem::take(&mut diagnostics), inherited, ..Findings::default() };
                ordered.push((ItemId(node as u32), findings));
            }
        }
        ordered
    }
}
