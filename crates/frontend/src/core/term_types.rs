//! What the runtime needs from the checker.

use rustc_hash::FxHashMap;

use super::{ItemId, Type};

/// Identifies a literal, a closure or a thunk within a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId {
    pub(crate) item: ItemId,
    pub(crate) position: u32,
}

/// The types of the number literals, closures and thunks of some items.
///
/// The runtime tells a `Nat` literal from an `Int` by its type, and checks the type of a closure or
/// a thunk that the editor passes to checked code.
#[derive(Debug, Default)]
pub struct TermTypes(FxHashMap<TermId, Type>);

impl TermTypes {
    pub fn insert(&mut self, id: TermId, ty: Type) {
        self.0.insert(id, ty);
    }

    /// `None` means that the term was not checked. Treat that as an error, never as a default.
    pub fn get(&self, id: TermId) -> Option<&Type> {
        self.0.get(&id)
    }
}

/// Merges the tables of several items.
impl<'a> FromIterator<&'a TermTypes> for TermTypes {
    fn from_iter<I: IntoIterator<Item = &'a TermTypes>>(tables: I) -> TermTypes {
        TermTypes(tables.into_iter().flat_map(|table| &table.0).map(|(id, ty)| (*id, ty.clone())).collect())
    }
}
