//! The values inside a compound or a closure.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::{Value, memory, release};

/// A slice of values. Up to `INLINE` of them lie in their owner's own allocation.
pub struct Fields<const INLINE: usize>(Storage<INLINE>);

enum Storage<const INLINE: usize> {
    /// The rest are `()`. `Fields` drops the values itself, and so need not look at the rest.
    Inline {
        len: u8,
        values: ManuallyDrop<[Value; INLINE]>,
    },
    Boxed(Box<[Value]>),
}

impl<const INLINE: usize> Fields<INLINE> {
    /// About what the owner's allocation takes.
    const OWNER_BYTES: usize = size_of::<Self>() + 40;

    /// Calls `value_at` on each position in order.
    #[inline(always)]
    pub fn from_fn(len: usize, mut value_at: impl FnMut(usize) -> Value) -> Self {
        if len <= INLINE {
            memory::charge(Self::OWNER_BYTES);
            let mut values = ManuallyDrop::new([const { Value::Unit }; INLINE]);
            for (position, value) in values.iter_mut().enumerate() {
                if position < len {
                    std::mem::forget(std::mem::replace(value, value_at(position)));
                }
            }
            Fields(Storage::Inline { len: len as u8, values })
        } else {
            memory::charge(Self::OWNER_BYTES + len * size_of::<Value>());
            Fields(Storage::Boxed((0..len).map(value_at).collect()))
        }
    }
}

impl<const INLINE: usize> Default for Fields<INLINE> {
    fn default() -> Self {
        Fields::from_fn(0, |_| Value::Unit)
    }
}

impl<const INLINE: usize> FromIterator<Value> for Fields<INLINE> {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut values = Vec::from_iter(values);
        Fields::from_fn(values.len(), |position| std::mem::take(&mut values[position]))
    }
}

impl<const INLINE: usize> Deref for Fields<INLINE> {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        match &self.0 {
            Storage::Inline { len, values } => &values[..usize::from(*len).min(INLINE)],
            Storage::Boxed(values) => values,
        }
    }
}

impl<const INLINE: usize> DerefMut for Fields<INLINE> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        match &mut self.0 {
            Storage::Inline { len, values } => &mut values[..usize::from(*len).min(INLINE)],
            Storage::Boxed(values) => values,
        }
    }
}

impl<const INLINE: usize> Drop for Fields<INLINE> {
    #[inline]
    fn drop(&mut self) {
        let boxed = if let Storage::Boxed(values) = &self.0 { size_of_val(&**values) } else { 0 };
        memory::refund(Self::OWNER_BYTES + boxed);
        if !self.iter().all(Value::is_immediate) {
            release::all(self.iter_mut());
        }
    }
}
