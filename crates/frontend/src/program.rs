//! A loaded program.

use crate::core::{Ctor, CtorId, Data, Function, Item, ItemId, ItemKind};
use crate::modules::{Module, Space};
use crate::resolve::Trace;
use crate::{Diagnostic, FileId, Source, syntax};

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

    /// The function that the file itself defines under this name, unless it is broken.
    pub fn function_named(&self, file: FileId, name: &str) -> Option<ItemId> {
        let id = self.file(file).module.get(Space::Function, name)?.item;
        matches!(self.item(id).kind, ItemKind::Function(_)).then_some(id)
    }
}
