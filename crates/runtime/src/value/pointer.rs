//! Pointers to cells and thunks.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::Digest;
use crate::name::Name;
use crate::store::{NodeId, ROOT, SpaceId, short_hash};

/// One word, which derefs to its [`Place`]. Making one allocates, and cloning one does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pointer(Rc<Place>);

#[derive(Debug)]
pub struct Place {
    pub(crate) space: SpaceId,
    /// Keeps the allocations of a thunk from another space apart from the space's own, which have none.
    pub(crate) partition: Option<Name>,
    pub name: Name,
    /// Where it was last found in its own store, and in another. A store checks a hint before it trusts it.
    pub(crate) node_hint: Cell<NodeId>,
    pub(crate) mirror_hint: Cell<NodeId>,
}

impl PartialEq for Place {
    fn eq(&self, other: &Place) -> bool {
        (self.space, &self.partition, &self.name) == (other.space, &other.partition, &other.name)
    }
}

impl Eq for Place {}

impl Pointer {
    pub(crate) fn new(space: SpaceId, partition: Option<Name>, name: Name) -> Pointer {
        Pointer(Rc::new(Place { space, partition, name, node_hint: Cell::new(ROOT), mirror_hint: Cell::new(ROOT) }))
    }

    /// As part of a key.
    #[inline]
    pub(super) fn digest(&self) -> Digest {
        let Digest { stable, spaces } = self.name.digest();
        Digest { stable, spaces: spaces ^ self.space.hash_with(self.partition.as_ref()) }
    }

    #[inline]
    pub(crate) fn short_hash(&self) -> u32 {
        short_hash(self.space, self.partition.as_ref(), self.name.digest())
    }

    #[inline]
    pub(crate) fn is_clone_of(&self, other: &Pointer) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for Pointer {
    type Target = Place;

    #[inline]
    fn deref(&self) -> &Place {
        &self.0
    }
}

impl Hash for Pointer {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.space, &self.partition, &self.name).hash(state);
    }
}
