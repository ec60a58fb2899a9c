//! What a large value remembers of having been a key.

use std::cell::{Cell, RefCell};

use super::key::Digest;

#[derive(Clone, Copy)]
pub struct Note {
    pub digest: Digest,
    pub stamp: Stamp,
}

/// Values that have been found equal get the same one. Zero is none.
#[derive(Clone, Copy, Default)]
pub struct Stamp(u64);

impl Stamp {
    #[inline]
    pub fn matches(self, other: Stamp) -> bool {
        self.0 != 0 && self.0 == other.0
    }

    /// The stamp for two equal values that have these. The older wins, so many copies settle on one.
    pub fn join(self, other: Stamp) -> Stamp {
        thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
        Stamp(match (self.0, other.0) {
            (0, 0) => LAST.replace(LAST.get() + 1) + 1,
            (0, only) | (only, 0) => only,
            (a, b) => a.min(b),
        })
    }
}

/// The note of a compound or closure, if it has one. It is one more than a position among the
/// thread's notes, which fits in the padding of [`super::Fields`].
#[derive(Default)]
pub struct NoteSlot(Cell<u32>);

struct Notes {
    all: Vec<Note>,
    free: Vec<u32>,
}

thread_local! {
    static NOTES: RefCell<Notes> = const { RefCell::new(Notes { all: Vec::new(), free: Vec::new() }) };
}

impl NoteSlot {
    #[inline]
    fn position(&self) -> Option<usize> {
        (self.0.get() as usize).checked_sub(1)
    }

    #[inline]
    pub fn get(&self) -> Option<Note> {
        self.position().map(|position| NOTES.with_borrow(|notes| notes.all[position]))
    }

    pub fn set(&self, digest: Digest) {
        self.release();
        let note = Note { digest, stamp: Stamp::default() };
        self.0.set(NOTES.with_borrow_mut(|notes| match notes.free.pop() {
            Some(slot) => {
                notes.all[slot as usize - 1] = note;
                slot
            }
            None => {
                notes.all.push(note);
                notes.all.len() as u32
            }
        }));
    }

    /// The two belong to equal values.
    pub fn stamp_like(&self, other: &NoteSlot) {
        let Some((mine, theirs)) = self.position().zip(other.position()) else { return };
        NOTES.with_borrow_mut(|Notes { all, .. }| {
            let stamp = all[mine].stamp.join(all[theirs].stamp);
            (all[mine].stamp, all[theirs].stamp) = (stamp, stamp);
        });
    }

    #[inline(always)]
    pub fn release(&self) {
        #[cold]
        fn free(slot: u32) {
            // The notes are gone if the thread is ending.
            let _ = NOTES.try_with(|notes| notes.borrow_mut().free.push(slot));
        }
        if self.0.get() != 0 {
            free(self.0.take());
        }
    }
}
