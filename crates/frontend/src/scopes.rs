//! Nested scopes, with lookup in constant time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub struct Scopes<T> {
    /// What each name stands for, innermost last.
    meanings: FxHashMap<Arc<str>, Vec<T>>,
    /// The names in the order in which they were bound.
    bound: Vec<Arc<str>>,
}

/// A moment to return to when a scope ends.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<T> Default for Scopes<T> {
    fn default() -> Scopes<T> {
        Scopes { meanings: FxHashMap::default(), bound: Vec::new() }
    }
}

impl<T> Scopes<T> {
    pub fn bind(&mut self, name: Arc<str>, meaning: T) {
        self.meanings.entry(name.clone()).or_default().push(meaning);
        self.bound.push(name);
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)?.last()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bound.iter().map(|name| &**name)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bound.len())
    }

    /// Forgets everything bound since `mark`.
    pub fn leave(&mut self, mark: Mark) {
        for name in self.bound.drain(mark.0..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }
}
