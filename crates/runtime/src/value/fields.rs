//! The values inside a compound or a closure.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::notes::NoteSlot;
use super::{Value, memory, release};

/// A slice of values. Up to `INLINE` of them lie in their owner's own allocation.
pub struct Fields<const INLINE: usize>(Storage<INLINE>);

enum Storage<const INLINE: usize> {
    /// The rest are `()`. `Fields` drops the values itself, and so need not look at the rest.
    Inline {
        len: u8,
        note: NoteSlot,
        values: ManuallyDrop<[Value; INLINE]>,
    },
    Boxed {
        note: NoteSlot,
        values: Box<[Value]>,
    },
}

impl<const INLINE: usize> Fields<INLINE> {
    /// About what the owner's allocation takes.
    const OWNER_BYTES: usize = size_of::<Self>() + 40;

    /// Gives empty fields `len` values of `()`, to overwrite.
    #[inline(always)]
    pub(crate) fn lengthen(&mut self, len: usize) -> &mut [Value] {
        assert!(self.is_empty(), "fields get their length once");
        match &mut self.0 {
            Storage::Inline { len: inline_len, .. } if len <= INLINE => *inline_len = len as u8,
            storage => {
                memory::charge(len * size_of::<Value>());
                let values = std::iter::repeat_with(Value::default).take(len).collect();
                *storage = Storage::Boxed { note: NoteSlot::default(), values };
            }
        }
        self
    }

    #[inline(always)]
    pub(super) fn note(&self) -> &NoteSlot {
        let (Storage::Inline { note, .. } | Storage::Boxed { note, .. }) = &self.0;
        note
    }
}

impl<const INLINE: usize> Default for Fields<INLINE> {
    #[inline(always)]
    fn default() -> Self {
        memory::charge(Self::OWNER_BYTES);
        Fields(Storage::Inline {
            len: 0,
            note: NoteSlot::default(),
            values: ManuallyDrop::new([const { Value::Unit }; INLINE]),
        })
    }
}

impl<const INLINE: usize> FromIterator<Value> for Fields<INLINE> {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let (mut fields, mut values) = (Fields::default(), Vec::from_iter(values));
        fields.lengthen(values.len()).swap_with_slice(&mut values);
        fields
    }
}

impl<const INLINE: usize> Deref for Fields<INLINE> {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        match &self.0 {
            Storage::Inline { len, values, .. } => &values[..usize::from(*len).min(INLINE)],
            Storage::Boxed { values, .. } => values,
        }
    }
}

impl<const INLINE: usize> DerefMut for Fields<INLINE> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        match &mut self.0 {
            Storage::Inline { len, values, .. } => &mut values[..usize::from(*len).min(INLINE)],
            Storage::Boxed { values, .. } => values,
        }
    }
}

impl<const INLINE: usize> Drop for Fields<INLINE> {
    #[inline]
    fn drop(&mut self) {
        let boxed = if let Storage::Boxed { values, .. } = &self.0 { size_of_val(&**values) } else { 0 };
        memory::refund(Self::OWNER_BYTES + boxed);
        self.note().release();
        if !self.iter().all(Value::is_immediate) {
            release::all(self.iter_mut());
        }
    }
}
