//! What a file can name, and which item an identifier means. `docs/language.md` states the rule.

use std::sync::Arc;

use crate::core::{CtorId, ItemId};
use crate::modules::{Declaration, Import, Space};
use crate::releases::Since;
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
    position: u32,
}

impl<'p> Visible<'p> {
    fn new(name: &'p str, declaration: Declaration, through: &'p [Arc<str>]) -> Visible<'p> {
        let Declaration { space, item, position, span } = declaration;
        Visible { name, space, item, span, through, position }
    }

    /// For one in [`Space::Constructor`].
    pub fn ctor(&self) -> CtorId {
        self.declaration().ctor()
    }

    pub(crate) fn declaration(&self) -> Declaration {
        Declaration { space: self.space, item: self.item, position: self.position, span: self.span }
    }
}

/// Why an identifier means no item.
#[derive(Debug)]
pub enum Unresolved<'p> {
    Missing,
    /// Two imports bring it, and neither comes first.
    Ambiguous(Box<[Visible<'p>; 2]>),
}

/// Orders imported items: by release, and then by place among the spaces that are searched.
type Rank = (Since, usize);

impl Program {
    /// The item that `qualifiers::name` means in `file`: the file's own, or else the import of least rank.
    pub fn look_up<'p>(
        &'p self,
        file: FileId,
        qualifiers: &[impl AsRef<str>],
        name: &'p str,
        spaces: &[Space],
    ) -> Result<Visible<'p>, Unresolved<'p>> {
        let module = &self.file(file).module;
        if qualifiers.is_empty()
            && let Some(own) = spaces.iter().find_map(|space| module.get(*space, name))
        {
            return Ok(Visible::new(name, own, &[]));
        }
        let mut found = Vec::new();
        for place in 0..spaces.len() {
            let imports = module.imports.iter().filter(|import| import.answers_to(qualifiers));
            found.extend(imports.filter_map(|import| self.brought(import, qualifiers.is_empty(), name, spaces, place)));
        }
        let (least, first) = *found.iter().min_by_key(|(rank, _)| *rank).ok_or(Unresolved::Missing)?;
        match found.iter().find(|(rank, other)| *rank == least && other.item != first.item) {
            Some((_, other)) => Err(Unresolved::Ambiguous(Box::new([first, *other]))),
            None => Ok(first),
        }
    }

    /// What an import brings as `name` in `spaces[place]`, unless an older built-in hides it.
    fn brought<'p>(
        &'p self,
        import: &'p Import,
        is_unqualified: bool,
        name: &'p str,
        spaces: &[Space],
        place: usize,
    ) -> Option<(Rank, Visible<'p>)> {
        let declaration = self.file(import.file?).module.get(spaces[place], name)?;
        let since = import.since(spaces[place], name);
        let is_hidden = is_unqualified && since > Since::ALWAYS && Since::built_in(spaces, name) < since;
        (!is_hidden).then(|| ((since, place), Visible::new(name, declaration, &import.path)))
    }

    /// Every item that an import of `file` has under this name, whether or not the bare name means it.
    pub fn namesakes<'p>(&'p self, file: FileId, name: &'p str, spaces: &[Space]) -> Vec<Visible<'p>> {
        let imports = self.file(file).module.imports.iter();
        let brought =
            |import| (0..spaces.len()).filter_map(move |place| self.brought(import, false, name, spaces, place));
        imports.flat_map(brought).map(|(_, visible)| visible).collect()
    }

    /// What can follow `qualifiers` in `file`, in the order in which [`Program::look_up`] prefers them.
    pub fn visible<'p>(&'p self, file: FileId, qualifiers: &[Ident], spaces: &[Space]) -> Vec<Visible<'p>> {
        let module = &self.file(file).module;
        let (mut own, mut imported) = (Vec::new(), Vec::new());
        for (place, space) in spaces.iter().enumerate() {
            if qualifiers.is_empty() {
                let declared = |name| Some(Visible::new(name, module.get(*space, name)?, &[]));
                own.extend(module.names(*space).filter_map(declared));
            }
            for import in module.imports.iter().filter(|import| import.answers_to(qualifiers)) {
                let names = import.file.into_iter().flat_map(|id| self.file(id).module.names(*space));
                imported
                    .extend(names.filter_map(|name| self.brought(import, qualifiers.is_empty(), name, spaces, place)));
            }
        }
        imported.sort_by_key(|(rank, _)| *rank);
        own.into_iter().chain(imported.into_iter().map(|(_, visible)| visible)).collect()
    }

    /// The path and the file of each loaded import that answers to `qualifiers`.
    pub fn modules(&self, file: FileId, qualifiers: &[Ident]) -> Vec<(&[Arc<str>], FileId)> {
        let imports = self.file(file).module.imports.iter().filter(|import| import.answers_to(qualifiers));
        imports.filter_map(|import| Some((&import.path[..], import.file?))).collect()
    }
}
