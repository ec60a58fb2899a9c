//! A vector that grows a chunk at a time. A large graph in a `Vec` would be copied as it doubles,
//! and take up to three times its size while it is.

use std::ops::{Index, IndexMut};

/// Allocators pack blocks of a few pages tightly, and larger ones loosely.
const CHUNK: usize = 1 << 8;

pub struct Arena<T> {
    /// All but the last are full.
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T> Default for Arena<T> {
    fn default() -> Arena<T> {
        Arena { chunks: Vec::new(), len: 0 }
    }
}

impl<T> Arena<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, item: T) {
        if self.len.is_multiple_of(CHUNK) {
            // Most roots are small, so the first chunk starts small.
            self.chunks.push(Vec::with_capacity(if self.len == 0 { 1 } else { CHUNK }));
        }
        self.chunks[self.len / CHUNK].push(item);
        self.len += 1;
    }

    /// Overwrites an item, or adds one at the end.
    pub fn put(&mut self, position: usize, item: T) {
        if position == self.len { self.push(item) } else { self[position] = item }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flatten()
    }
}

impl<T> IntoIterator for Arena<T> {
    type Item = T;
    type IntoIter = std::iter::Flatten<std::vec::IntoIter<Vec<T>>>;

    fn into_iter(self) -> Self::IntoIter {
        self.chunks.into_iter().flatten()
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, position: usize) -> &T {
        &self.chunks[position / CHUNK][position % CHUNK]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, position: usize) -> &mut T {
        &mut self.chunks[position / CHUNK][position % CHUNK]
    }
}
