//! Free index variables.

use std::cell::Cell;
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
    /// Behind one pointer, since variables are cloned far more often than they are made.
    declared: triomphe::Arc<(Arc<str>, Sort)>,
}

const WILD: u64 = 0;

/// Canonical variables count down from here and fresh ones count up, so they never meet.
const FIRST_CANONICAL: u64 = u64::MAX;

/// An identity that no other call gives. Each thread takes a block at a time, or all would contend for the counter.
fn fresh_id() -> u64 {
    const BLOCK: u64 = 4_096;
    static NEXT_BLOCK: AtomicU64 = AtomicU64::new(WILD + 1);
    thread_local!(static UNUSED: Cell<(u64, u64)> = const { Cell::new((0, 0)) });

    let (mut next, mut end) = UNUSED.get();
    if next == end {
        next = NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed);
        end = next + BLOCK;
    }
    UNUSED.set((next + 1, end));
    next
}

impl Var {
    fn new(id: u64, name: impl Into<Arc<str>>, sort: Sort) -> Var {
        Var { id, declared: triomphe::Arc::new((name.into(), sort)) }
    }

    pub fn fresh(name: impl Into<Arc<str>>, sort: Sort) -> Var {
        Var::new(fresh_id(), name, sort)
    }

    /// The variable that stands at `position` in a canonical form. Two calls with the same
    /// position and sort give equal variables.
    pub fn canonical(position: usize, sort: Sort) -> Var {
        let initial = if sort == Sort::Nm { 'n' } else { 'V' };
        Var::new(FIRST_CANONICAL - position as u64, format!("{initial}{position}"), sort)
    }

    pub(crate) fn wild(sort: Sort) -> Var {
        Var::new(WILD, "_", sort)
    }

    /// A new variable of the same name and sort.
    pub fn refreshed(&self) -> Var {
        Var { id: fresh_id(), declared: self.declared.clone() }
    }

    pub fn name(&self) -> &str {
        &self.declared.0
    }

    pub fn sort(&self) -> &Sort {
        &self.declared.1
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
        self.id == other.id && (triomphe::Arc::ptr_eq(&self.declared, &other.declared) || self.sort() == other.sort())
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
        write!(f, "{}#{}", self.name(), self.id)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_never_make_the_same_variable() {
        let make = || Vec::from_iter((0..10_000).map(|_| Var::fresh("x", Sort::Nm)));
        let threads = [(); 4].map(|()| std::thread::spawn(make));
        let vars: VarSet = threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect();
        assert_eq!(vars.len(), 40_000);
        assert!(!vars.iter().any(Var::is_wild));
    }
}
