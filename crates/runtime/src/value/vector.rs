//! Vectors.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::key::Digest;
use super::notes::{Note, Stamp};
use super::{Value, memory, release};

/// The first elements of a buffer that only fills up, so that `push` rarely has to copy, even if the
/// shorter vector is still in use.
#[derive(Clone)]
pub struct Vector(Rc<Prefix>);

struct Prefix {
    buffer: Rc<Buffer>,
    len: usize,
}

struct Buffer {
    /// The full slots come first.
    slots: Vec<OnceCell<Value>>,
    /// The hashes of its prefixes of one element, two elements, and so on, as far as they are known.
    hashes: RefCell<Vec<u64>>,
    /// Likewise their notes. Boxed, since most vectors are never part of a key.
    notes: OnceCell<Box<RefCell<Vec<Note>>>>,
}

impl Vector {
    fn new(slots: Vec<OnceCell<Value>>, len: usize, hashes: Vec<u64>) -> Vector {
        let buffer = Buffer { slots, hashes: RefCell::new(hashes), notes: OnceCell::new() };
        memory::charge(buffer.bytes());
        Vector(Rc::new(Prefix { buffer: Rc::new(buffer), len }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn element(&self, position: usize) -> Option<&Value> {
        if position < self.len() { self.0.buffer.slots.get(position)?.get() } else { None }
    }

    pub fn elements(&self) -> impl Iterator<Item = &Value> {
        self.0.buffer.slots[..self.len()].iter().filter_map(OnceCell::get)
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> {
        self.elements().cloned()
    }

    /// Its first `len` elements, in the same buffer.
    pub(crate) fn prefix(&self, len: usize) -> Vector {
        Vector(Rc::new(Prefix { buffer: self.0.buffer.clone(), len: len.min(self.len()) }))
    }

    /// Adds an element if the buffer has room for it there, and otherwise gives it back.
    #[inline(always)]
    pub(crate) fn push_within_buffer(&mut self, element: Value) -> Result<(), Value> {
        let Some(slot) = self.0.buffer.slots.get(self.len()) else { return Err(element) };
        slot.set(element)?;
        match Rc::get_mut(&mut self.0) {
            Some(prefix) => prefix.len += 1,
            None => self.0 = Rc::new(Prefix { buffer: self.0.buffer.clone(), len: self.len() + 1 }),
        }
        Ok(())
    }

    /// A longer vector, in a new buffer of `capacity` slots.
    pub(crate) fn grow_and_push(mut self, element: Value, capacity: usize) -> Vector {
        let (len, mut slots) = (self.len(), Vec::with_capacity(capacity));
        if let Some(elements) = self.unshared_elements() {
            slots.extend(elements.take(len).map(|element| OnceCell::from(std::mem::take(element))));
        }
        slots.extend_from_slice(&self.0.buffer.slots[slots.len()..len]);
        slots.push(element.into());
        slots.resize_with(capacity.max(slots.len()), OnceCell::new);
        let hashes = self.0.buffer.hashes.borrow().iter().take(len).copied().collect();
        let longer = Vector::new(slots, len + 1, hashes);
        if let Some(notes) = self.0.buffer.notes.get() {
            longer.notes().borrow_mut().extend(notes.borrow().iter().take(len));
        }
        longer
    }

    /// The longest prefix whose hash is known: its length, and that hash.
    pub(super) fn hashed_prefix(&self) -> Option<(usize, u64)> {
        let hashes = self.0.buffer.hashes.borrow();
        let len = hashes.len().min(self.len());
        Some((len, hashes[len.checked_sub(1)?]))
    }

    /// Notes the hash of the prefix that ends with the element at `position`.
    pub(super) fn remember_hash(&self, position: usize, hash: u64) {
        let mut hashes = self.0.buffer.hashes.borrow_mut();
        if hashes.len() == position {
            hashes.push(hash);
        }
    }

    fn notes(&self) -> &RefCell<Vec<Note>> {
        self.0.buffer.notes.get_or_init(Box::default)
    }

    /// The longest prefix that has a note: its length, and its digest.
    #[inline]
    pub(super) fn noted_prefix(&self) -> Option<(usize, Digest)> {
        let notes = self.0.buffer.notes.get()?.borrow();
        let len = notes.len().min(self.len());
        Some((len, notes[len.checked_sub(1)?].digest))
    }

    pub(super) fn note_prefix(&self, len: usize, digest: Digest) {
        let mut notes = self.notes().borrow_mut();
        if notes.len() + 1 == len {
            notes.push(Note { digest, stamp: Stamp::default() });
        }
    }

    /// How many elements it is known to have in common with `other`, which is as long.
    #[inline]
    pub(super) fn stamped_prefix(&self, other: &Vector) -> usize {
        if self.is_empty() || self.buffer_address() == other.buffer_address() {
            return self.len();
        }
        let (mine, theirs) = (self.notes().borrow(), other.notes().borrow());
        let noted = self.len().min(mine.len()).min(theirs.len());
        (0..noted).rfind(|last| mine[*last].stamp.matches(theirs[*last].stamp)).map_or(0, |last| last + 1)
    }

    /// It equals `other`, which has another buffer, and so do their prefixes. The first `stamped` say so already.
    pub(super) fn stamp_like(&self, other: &Vector, stamped: usize) {
        let (mut mine, mut theirs) = (self.notes().borrow_mut(), other.notes().borrow_mut());
        for position in stamped..self.len().min(mine.len()).min(theirs.len()) {
            let stamp = mine[position].stamp.join(theirs[position].stamp);
            (mine[position].stamp, theirs[position].stamp) = (stamp, stamp);
        }
    }

    pub(super) fn buffer_address(&self) -> usize {
        Rc::as_ptr(&self.0.buffer).addr()
    }

    /// At least 2 if anything else holds this vector or its buffer.
    pub(super) fn holders(&self) -> usize {
        Rc::strong_count(&self.0) + Rc::strong_count(&self.0.buffer) - 1
    }

    /// All that the buffer holds, if nothing else can reach it.
    pub(super) fn unshared_elements(&mut self) -> Option<impl Iterator<Item = &mut Value>> {
        Some(Rc::get_mut(&mut Rc::get_mut(&mut self.0)?.buffer)?.elements_mut())
    }
}

impl FromIterator<Value> for Vector {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> Vector {
        let slots = Vec::from_iter(elements.into_iter().map(OnceCell::from));
        let len = slots.len();
        Vector::new(slots, len, Vec::new())
    }
}

impl Buffer {
    /// With its first vector.
    fn bytes(&self) -> usize {
        size_of::<Buffer>() + size_of::<Prefix>() + 32 + self.slots.capacity() * size_of::<Value>()
    }

    fn elements_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.slots.iter_mut().map_while(OnceCell::get_mut)
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        memory::refund(self.bytes());
        release::all(self.elements_mut());
        // What is left holds no allocation, and this saves a call for each slot.
        self.slots.drain(..).for_each(std::mem::forget);
    }
}
