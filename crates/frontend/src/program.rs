//! A loaded program.

use crate::core::{Ctor, CtorId, Data, Function, Item, ItemId, ItemKind, Type};
use crate::graph::Graph;
use crate::modules::{Module, Space};
use crate::resolve::Trace;
use crate::{Code, Diagnostic, FileId, Source, syntax};

/// The files that were asked for, all that they import, and the items of both.
///
/// An item with no diagnostics and nothing inherited is complete: it is not
/// [broken](ItemKind::Broken), and if it is a function it has its body.
#[derive(Debug)]
pub struct Program {
    pub(crate) files: Vec<File>,
    pub(crate) items: Vec<Item>,
    pub(crate) trace: Option<Trace>,
}

#[derive(Debug)]
pub struct File {
    pub source: Source,
    /// The errors that are in no named item: those of imports and of stray text.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that it imports directly, each once.
    pub imports: Vec<FileId>,
    pub syntax: syntax::Tree,
    /// Whether its functions run as editor code when editor code calls them.
    pub runs_in_callers_role: bool,
    pub(crate) module: Module,
}

impl Program {
    /// Indexed by [`FileId`]. The roots come first.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    /// By file, in source order.
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        (0..).map(ItemId).zip(&self.items)
    }

    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    pub(crate) fn item_mut(&mut self, id: ItemId) -> &mut Item {
        &mut self.items[id.0 as usize]
    }

    /// # Panics
    /// If the item is not a data type. Every one that the core refers to is.
    pub fn data(&self, id: ItemId) -> &Data {
        match &self.item(id).kind {
            ItemKind::Data(data) => data,
            _ => panic!("`{}` is not a data type", self.item(id).name),
        }
    }

    pub fn ctor(&self, id: CtorId) -> &Ctor {
        &self.data(id.data).ctors[id.position as usize]
    }

    /// # Panics
    /// If the item is not a function. Every one that the core refers to is.
    pub fn function(&self, id: ItemId) -> &Function {
        match &self.item(id).kind {
            ItemKind::Function(function) => function,
            _ => panic!("`{}` is not a function", self.item(id).name),
        }
    }

    /// The ordinary functions that pass the test, in groups that call each other directly. Each
    /// group comes after those that it calls. Calls of queries do not count, as they write nothing.
    pub fn recursive_groups(&self, test: impl Fn(ItemId, &Function) -> bool) -> Vec<Vec<ItemId>> {
        let uses = |id| match &self.item(id).kind {
            ItemKind::Function(function) if !function.is_editor && test(id, function) => Some(&function.uses),
            _ => None,
        };
        if self.items().all(|(id, _)| uses(id).is_none()) {
            return Vec::new();
        }
        let is_query = |id| matches!(&self.item(id).kind, ItemKind::Function(function) if function.is_query);
        let calls = |id| uses(id).into_iter().flatten().filter(|edge| !is_query(ItemId(edge.target as u32))).cloned();
        let graph = Graph(self.items().map(|(id, _)| calls(id).collect()).collect());
        let groups = graph
            .components()
            .into_iter()
            .map(|nodes| Vec::from_iter(nodes.into_iter().map(|node| ItemId(node as u32))));
        groups.filter(|group| uses(group[0]).is_some()).collect()
    }

    /// Records what inference found for a function with `writes _`, and gives its old signature.
    pub fn fill_writes(
        &mut self,
        id: ItemId,
        signature: Type,
        clause: Result<String, Code>,
        error: Option<Diagnostic>,
    ) -> Option<Type> {
        let item = self.item_mut(id);
        item.diagnostics.extend(error);
        let ItemKind::Function(function) = &mut item.kind else { return None };
        function.inferred = Some(clause);
        Some(std::mem::replace(&mut function.signature, signature))
    }

    /// The clauses that the item's `writes _` stands for, if it has one and they were found.
    pub fn inferred_writes(&self, id: ItemId) -> Option<&str> {
        match &self.item(id).kind {
            ItemKind::Function(function) => function.inferred.as_ref()?.as_deref().ok(),
            _ => None,
        }
    }

    /// Leaves its syntax in the `cache`, for [`crate::reload`]. It gives the rest for the caller to free when and where it likes.
    pub fn dismantle(mut self, cache: &mut syntax::ParseCache) -> impl Send + use<> {
        let items = |file: &mut File| (file.source.text.clone(), std::mem::take(&mut file.syntax.items));
        cache.files = self.files.iter_mut().map(items).collect();
        self
    }

    /// The function that the file itself defines under this name, unless it is broken.
    pub fn function_named(&self, file: FileId, name: &str) -> Option<ItemId> {
        let id = self.file(file).module.get(Space::Function, name)?.item;
        matches!(self.item(id).kind, ItemKind::Function(_)).then_some(id)
    }
}
