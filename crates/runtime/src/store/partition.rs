//! Keeps the allocations of thunks from other spaces apart from the space's own, and from each other.
//!
//! The thunks of one foreign partition allocate in one partition here, since their types show their
//! writes. A foreign `lazy` thunk shows none: they were charged in a run that this one knows nothing
//! of. So it has a *realm* to itself, and a writer always allocates in the realm of whoever forces it.
//!
//! A partition is the name `realm.origin`, with `leaf` for the run's own realm, so it is the same in
//! every run and is freed with its last pointer. The space's own allocations have none.

use fungi_index::Atom;

use super::{Contents, NodeId, Store};
use crate::code::Kind;
use crate::name::Name;
use crate::value::Pointer;

fn or_leaf(name: Option<Name>) -> Name {
    name.unwrap_or_else(|| Name::atom(Atom::Leaf))
}

/// Stands for the space and the partition of `pointer`.
fn origin(pointer: &Pointer) -> Name {
    Name::pair(Name::atom(Atom::Numeral(pointer.space.0)), or_leaf(pointer.partition.clone()))
}

/// Where the thunk at `pointer` allocates when it runs in `realm`, away from its home.
pub fn for_guests(realm: Option<Name>, pointer: &Pointer) -> Name {
    Name::pair(or_leaf(realm), origin(pointer))
}

impl Store {
    /// The partition that the thunk `id` allocates in.
    #[inline]
    pub(super) fn partition_of(&self, id: NodeId) -> Option<Name> {
        let pointer = &self[id].pointer;
        if self.is_mirror(id) { Some(for_guests(self.realm_of(id), pointer)) } else { pointer.partition.clone() }
    }

    /// Names the foreign `lazy` thunk that the thunk `id` is, or runs on behalf of.
    #[inline]
    pub(super) fn realm_of(&self, id: NodeId) -> Option<Name> {
        let node = &self[id];
        if !self.is_mirror(id) {
            let (realm, _) = node.pointer.partition.as_ref()?.halves()?;
            return realm.halves().map(|_| realm.clone());
        }
        let is_lazy = matches!(&node.contents, Contents::Thunk(body) if body.closure.code.kind == Kind::Lazy);
        is_lazy.then(|| Name::pair(origin(&node.pointer), node.pointer.name.clone()))
    }
}
