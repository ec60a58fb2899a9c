//! A persistent stack, so that every access and step can keep the context that it was made in.

use std::fmt;
use std::sync::Arc;

pub struct PersistentStack<T>(Option<Arc<Link<T>>>);

struct Link<T> {
    entry: T,
    earlier: PersistentStack<T>,
    len: usize,
}

impl<T> PersistentStack<T> {
    pub(crate) fn push(&mut self, entry: T) {
        let len = self.len() + 1;
        *self = PersistentStack(Some(Arc::new(Link { entry, earlier: std::mem::take(self), len })));
    }

    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    /// Keeps the oldest `len` entries.
    pub(crate) fn truncate(&mut self, len: usize) {
        let mut kept = &*self;
        while let Some(link) = kept.0.as_ref().filter(|link| link.len > len) {
            kept = &link.earlier;
        }
        if kept.len() < self.len() {
            *self = kept.clone();
        }
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.earlier.0.as_deref()).map(|link| &link.entry)
    }

    /// The entries that `other` does not share, oldest first.
    pub fn since(&self, other: &PersistentStack<T>) -> Vec<&T> {
        let mut entries = Vec::with_capacity(self.len().saturating_sub(other.len()));
        let (mut mine, mut theirs) = (self, other);
        while let Some(link) = &mine.0 {
            match &theirs.0 {
                Some(their_link) if Arc::ptr_eq(link, their_link) => break,
                Some(their_link) if their_link.len >= link.len => theirs = &their_link.earlier,
                _ => {
                    entries.push(&link.entry);
                    mine = &link.earlier;
                }
            }
        }
        entries.reverse();
        entries
    }

    pub fn oldest_first(&self) -> Vec<&T> {
        self.since(&PersistentStack::default())
    }
}

impl<T> Default for PersistentStack<T> {
    fn default() -> Self {
        PersistentStack(None)
    }
}

impl<T> Clone for PersistentStack<T> {
    fn clone(&self) -> Self {
        PersistentStack(self.0.clone())
    }
}

impl<T> Drop for PersistentStack<T> {
    // The derived drop would recurse once for each link.
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Arc::into_inner) {
            self.0 = link.earlier.0.take();
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for PersistentStack<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.oldest_first().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::PersistentStack;

    fn extended(base: &PersistentStack<u32>, entries: &[u32]) -> PersistentStack<u32> {
        let mut stack = base.clone();
        entries.iter().for_each(|entry| stack.push(*entry));
        stack
    }

    #[test]
    fn truncating_keeps_the_oldest_entries_and_leaves_clones_whole() {
        let whole = extended(&PersistentStack::default(), &[1, 2, 3]);
        for (len, kept) in [(4, &[&1, &2, &3][..]), (3, &[&1, &2, &3]), (1, &[&1]), (0, &[])] {
            let mut stack = whole.clone();
            stack.truncate(len);
            assert_eq!(stack.oldest_first(), kept);
        }
    }

    #[test]
    fn since_stops_where_two_chains_fork() {
        let base = extended(&PersistentStack::default(), &[1, 2]);
        let (short, long) = (extended(&base, &[3]), extended(&base, &[3, 4, 5]));
        assert_eq!(short.since(&long), [&3]);
        assert_eq!(long.since(&short), [&3, &4, &5]);
        assert!(base.since(&long).is_empty());
    }
}
