//! What a file can name, for tools that work on text whose core may be missing.

use std::sync::Arc;

use crate::core::ItemId;
use crate::modules::{Module, Space};
use crate::syntax::Ident;
use crate::{FileId, Program, Span};

/// An item or a constructor, broken or not.
#[derive(Clone, Copy, Debug)]
pub struct Visible<'p> {
    pub name: &'p str,
    pub space: Space,
    pub item: ItemId,
    /// Its name, where it is declared.
    pub span: Span,
    /// The path of the import that brings it, which is empty for the file's own.
    pub through: &'p [Arc<str>],
}

impl Program {
    /// What can follow `qualifiers` in `file`, in order of precedence: the file's own items, and
    /// then earlier spaces before later ones.
    pub fn visible<'p>(&'p self, file: FileId, qualifiers: &[Ident], spaces: &[Space]) -> Vec<Visible<'p>> {
        let mut found = Vec::new();
        let mut add = |module: &'p Module, space: Space, through: &'p [Arc<str>]| {
            for name in module.names(space) {
                let declared = module.get(space, name);
                found.extend(declared.map(|it| Visible { name, space, item: it.item, span: it.span, through }));
            }
        };
        if qualifiers.is_empty() {
            spaces.iter().for_each(|space| add(&self.file(file).module, *space, &[]));
        }
        for space in spaces {
            for (path, imported) in self.modules(file, qualifiers) {
                add(&self.file(imported).module, *space, path);
            }
        }
        found
    }

    /// The path and the file of each loaded import that answers to `qualifiers`.
    pub fn modules(&self, file: FileId, qualifiers: &[Ident]) -> Vec<(&[Arc<str>], FileId)> {
        let imports = self.file(file).module.imports.iter().filter(|import| import.answers_to(qualifiers));
        imports.filter_map(|import| Some((&import.path[..], import.file?))).collect()
    }
}
