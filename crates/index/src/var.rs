//! Free index variables.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Index, Sort};

/// Variables in order of first occurrence, which is the same on every run.
pub type VarSet = IndexSet<Var, FxBuildHasher>;

/// A substitution.
pub type VarMap = FxHashMap<Var, Index>;

/// A variable is its identity; the name is only for people. Identities differ between runs, so
/// nothing that is reported may depend on their hashes.
#[derive(Clone)]
pub struct Var {
    id: u64,
    name: Arc<str>,
    sort: Sort,
}

const WILD: u64 = 0;

/// Canonical variables count down from here and fresh ones count up, so they never meet.
const FIRST_CANONICAL: u64 = u64::MAX;

static NEXT_ID: AtomicU64 = AtomicU64::new(WILD + 1);

impl Var {
    pub fn fresh(name: impl Into<Arc<str>>, sort: Sort) -> Var {
        Var { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), name: name.into(), sort }
    }

    /// The variable that stands at `position` in a canonical form. Two calls with the same
    /// position and sort give equal variables.
    pub fn canonical(position: usize, sort: Sort) -> Var {
        let initial = if sort == Sort::Nm { 'n' } else { 'V' };
        Var { id: FIRST_CANONICAL - position as u64, name: format!("{initial}{position}").into(), sort }
    }

    pub(crate) fn wild(sort: Sort) -> Var {
        Var { id: WILD, name: "_".into(), sort }
    }

    /// A new variable of the same name and sort.
    pub fn refreshed(&self) -> Var {
        Var::fresh(self.name.clone(), self.sort.clone())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn sort(&self) -> &Sort {
        &self.sort
    }

    pub fn index(&self) -> Index {
        Index::var(self.clone())
    }

    pub(crate) fn is_wild(&self) -> bool {
        self.id == WILD
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.id == other.id && self.sort == other.sort
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.name, self.id)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
