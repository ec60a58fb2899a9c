//! Pointers to cells and thunks.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use crate::name::Name;
use crate::store::SpaceId;

/// One word, which derefs to its [`Place`]. Making one allocates, and cloning one does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pointer(Rc<Place>);

#[derive(Debug, PartialEq, Eq)]
pub struct Place {
    pub(crate) space: SpaceId,
    /// Keeps the allocations of a thunk from another space apart from the space's own, which are in partition 0.
    pub(crate) partition: u32,
    pub name: Name,
}

impl Pointer {
    pub(crate) fn new(space: SpaceId, partition: u32, name: Name) -> Pointer {
        Pointer(Rc::new(Place { space, partition, name }))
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
        (self.space, self.partition, &self.name).hash(state);
    }
}
