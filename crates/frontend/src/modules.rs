//! The names that a file declares and imports.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{CtorId, ItemId};
use crate::releases::Since;
use crate::syntax::{Ident, ItemKeyword};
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

impl Space {
    /// Where an item of this kind has its own name.
    pub(crate) fn of(keyword: ItemKeyword) -> Option<Space> {
        match keyword {
            ItemKeyword::Nmtm | ItemKeyword::Idxtm => Some(Space::Index),
            ItemKeyword::Type | ItemKeyword::Data => Some(Space::Type),
            ItemKeyword::Fn => Some(Space::Function),
            ItemKeyword::Lemma => Some(Space::Lemma),
            ItemKeyword::Import => None,
        }
    }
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
    pub fn answers_to(&self, qualifiers: &[impl AsRef<str>]) -> bool {
        qualifiers.len() <= self.path.len()
            && qualifiers.iter().rev().zip(self.path.iter().rev()).all(|(written, own)| written.as_ref() == &**own)
    }

    /// Its path within std, if it leads there.
    fn std_module(&self) -> Option<String> {
        let (first, rest) = self.path.split_first()?;
        (&**first == "std" && !rest.is_empty()).then(|| rest.join("::"))
    }

    pub fn is_std(&self) -> bool {
        self.std_module().is_some()
    }

    /// Its file, if that is one of [`fungi_std::WITHOUT_NAMES`].
    pub fn file_without_names(&self) -> Option<FileId> {
        self.file.filter(|_| self.std_module().is_some_and(|module| fungi_std::WITHOUT_NAMES.contains(&&*module)))
    }

    /// The release that added a name to the imported module.
    pub fn since(&self, space: Space, name: &str) -> Since {
        self.std_module().map_or(Since::ALWAYS, |module| Since::std_name(&module, space, name))
    }

    /// Whether some release had the imported module without this name.
    pub fn gained(&self, space: Space, name: &str) -> bool {
        self.std_module().is_some_and(|module| Since::std_module(&module) < Since::std_name(&module, space, name))
    }
}

impl AsRef<str> for Ident {
    fn as_ref(&self) -> &str {
        &self.text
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
