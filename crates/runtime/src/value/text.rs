//! Strings.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use super::hash::hash_text;
use super::notes::Stamp;
use super::{Value, Vector, memory};

/// A string. It grows in place while it has one holder.
#[derive(Clone)]
pub struct Text(Rc<Contents>);

struct Contents {
    string: String,
    /// Zero until it is known.
    hash: Cell<u64>,
    stamp: Cell<Stamp>,
}

thread_local! {
    static ASCII: [Text; 128] = std::array::from_fn(|code| char::from(code as u8).to_string().into());
}

impl Text {
    /// What a string takes besides its bytes.
    pub(crate) const OVERHEAD: usize = size_of::<Contents>() + 24;

    #[inline]
    pub(crate) fn append(&mut self, suffix: &str) {
        match Rc::get_mut(&mut self.0) {
            Some(Contents { string, hash, stamp }) => {
                let before = string.capacity();
                string.push_str(suffix);
                memory::charge(string.capacity() - before);
                hash.set(0);
                stamp.take();
            }
            None => {
                let mut string = String::with_capacity((self.len() + suffix.len()).next_multiple_of(16));
                string.push_str(self);
                string.push_str(suffix);
                *self = string.into();
            }
        }
    }

    /// Each of its `count` characters as a string.
    pub(crate) fn characters(&self, count: usize) -> Vector {
        let split = |shared: &[Text]| {
            let mut characters = self.chars();
            let next = |_| {
                let character = characters.next().unwrap_or_default();
                Value::Str(shared.get(character as usize).cloned().unwrap_or_else(|| character.to_string().into()))
            };
            (0..count).map(next).collect()
        };
        ASCII.try_with(|ascii| split(ascii)).unwrap_or_else(|_| split(&[]))
    }

    pub(super) fn stable_hash(&self) -> u64 {
        if self.0.hash.get() == 0 {
            self.0.hash.set(hash_text(self));
        }
        self.0.hash.get()
    }

    /// `==`, which takes no time for two that were found equal before.
    pub(super) fn is_same_key(&self, other: &Text) -> bool {
        let (mine, theirs) = (&self.0.stamp, &other.0.stamp);
        if mine.get().matches(theirs.get()) {
            return true;
        }
        let is_equal = self == other;
        if is_equal {
            mine.set(mine.get().join(theirs.get()));
            theirs.set(mine.get());
        }
        is_equal
    }

    pub(super) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0.string
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        // Most strings that differ do so at once, which saves a call of `memcmp`.
        Rc::ptr_eq(&self.0, &other.0) || (self.as_bytes().first() == other.as_bytes().first() && **self == **other)
    }
}

impl From<String> for Text {
    fn from(string: String) -> Text {
        memory::charge(Text::OVERHEAD + string.capacity());
        Text(Rc::new(Contents { string, hash: Cell::new(0), stamp: Cell::default() }))
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        text.to_owned().into()
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        memory::refund(Text::OVERHEAD + self.string.capacity());
    }
}
