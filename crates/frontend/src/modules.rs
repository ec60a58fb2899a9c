//! The names that a file declares and imports.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{CtorId, ItemId};
use crate::syntax::Ident;
use crate::{Code, FileId, Span};

/// The namespaces of items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Type,
    Index,
    /// The indices that are also values.
    Nmtm,
    Constructor,
    Function,
    Lemma,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub space: Space,
    pub item: ItemId,
    /// For a constructor, its place in its data type.
    pub position: u32,
    pub span: Span,
}

impl Declaration {
    pub fn ctor(self) -> CtorId {
        CtorId { data: self.item, position: self.position }
    }
}

#[derive(Debug)]
pub struct Import {
    pub path: Vec<Arc<str>>,
    /// Missing if it could not be loaded.
    pub file: Option<FileId>,
}

impl Import {
    /// `import std::list` answers to `list::` and to `std::list::`, and to no qualifier at all.
    pub fn answers_to(&self, qualifiers: &[Ident]) -> bool {
        qualifiers.len() <= self.path.len()
            && qualifiers.iter().rev().zip(self.path.iter().rev()).all(|(written, segment)| written.text == *segment)
    }
}

#[derive(Debug, Default)]
pub struct Module {
    declarations: FxHashMap<Space, FxHashMap<Arc<str>, Declaration>>,
    pub imports: Vec<Import>,
    /// Whether an import has a syntax error, so that it might have brought any name.
    pub has_malformed_import: bool,
    /// The words of text that could not be parsed, any of which may have been meant as an item's name.
    pub unread_words: FxHashSet<Arc<str>>,
}

impl Module {
    /// Fails with the earlier declaration, which stays, if the name is taken.
    pub fn declare(&mut self, name: &Arc<str>, declaration: Declaration) -> Result<(), Declaration> {
        let names = self.declarations.entry(declaration.space).or_default();
        match *names.entry(name.clone()).or_insert(declaration) {
            earlier if earlier.span != declaration.span => Err(earlier),
            _ => Ok(()),
        }
    }

    pub fn get(&self, space: Space, name: &str) -> Option<Declaration> {
        self.declarations.get(&space)?.get(name).copied()
    }

    pub fn names(&self, space: Space) -> impl Iterator<Item = &str> {
        self.declarations.get(&space).into_iter().flat_map(|names| names.keys().map(|name| &**name))
    }

    /// The code of an error that may be why this module lacks `name`.
    pub fn excuse_for(&self, name: &str) -> Option<Code> {
        self.unread_words.contains(name).then_some(Code::Syntax)
    }
}
