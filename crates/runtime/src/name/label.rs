//! Names as statistics and graphs show them.

use std::fmt;
use std::hash::{Hash, Hasher};

use fungi_index::Atom;

use super::Name;

/// A name that can be compared across runs and sessions, also if it is private to a query call.
#[derive(Clone)]
pub struct Label(pub Name);

impl Label {
    /// As a name that a program may be given. A private one becomes a symbol, which reaches no call's scope.
    pub fn into_written(self) -> Name {
        if self.0.is_private() { Name::atom(Atom::Symbol(self.0.abridged().into())) } else { self.0 }
    }
}

impl PartialEq for Label {
    fn eq(&self, Label(other): &Label) -> bool {
        let name = &self.0;
        let are_alike = || name.stable_hash() == other.stable_hash() && name.abridged() == other.abridged();
        name == other || (name.is_private() && other.is_private() && are_alike())
    }
}

impl Eq for Label {}

impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.stable_hash());
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
