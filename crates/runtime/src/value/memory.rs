//! A rough count of the memory that this thread's values and names hold, so that a loop that grows
//! a value without end stops with an error before an allocation fails.

use std::cell::Cell;

use fungi_frontend::{Code, Span};

use crate::error::{Error, Fault};

const MAX_MEBIBYTES: usize = 4096;

/// How far the count may rise before the allocator is asked again.
const STRIDE: usize = 32 << 20;

/// What the allocator must be able to give: a stride, and what the count leaves out.
const MARGIN: usize = 6 * STRIDE;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    /// Up to this count there is known to be memory.
    static ASSURED: Cell<usize> = const { Cell::new(STRIDE) };
}

pub fn bytes_held() -> usize {
    HELD.get()
}

#[inline]
pub fn charge(bytes: usize) {
    HELD.set(HELD.get() + bytes);
}

#[inline]
pub fn refund(bytes: usize) {
    HELD.set(HELD.get() - bytes);
}

#[inline]
pub fn check_room_for(bytes: usize, span: &Span) -> Result<(), Error> {
    if HELD.get() + bytes <= ASSURED.get() { Ok(()) } else { ask_allocator(bytes, span) }
}

/// The trial allocation is never touched, so it costs address space only.
#[cold]
fn ask_allocator(bytes: usize, span: &Span) -> Result<(), Error> {
    let (needed, mut trial) = (HELD.get() + bytes, Vec::<u8>::new());
    let message = if needed >> 20 >= MAX_MEBIBYTES {
        format!("the run's values take more than {MAX_MEBIBYTES} MiB")
    } else if std::hint::black_box(&mut trial).try_reserve_exact(bytes + MARGIN).is_err() {
        "the run's values take more memory than there is".to_owned()
    } else {
        ASSURED.set(needed + STRIDE);
        return Ok(());
    };
    Err(Fault::at(Code::Limit, *span, message).help("check that no loop grows a value without end"))
}
