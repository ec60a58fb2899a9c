//! A count of the memory that this thread's values hold, so that a runaway loop ends in an error.

use std::cell::Cell;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

#[inline]
pub fn charge(bytes: usize) {
    HELD.set(HELD.get() + bytes);
}

#[inline]
pub fn refund(bytes: usize) {
    HELD.set(HELD.get() - bytes);
}
