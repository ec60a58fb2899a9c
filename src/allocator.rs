//! mimalloc, since the checker and the runtime make many small allocations, and free them on other threads.
//!
//! [`MiMalloc`] always asks for an alignment. Unless the size class is a power of two, mimalloc 3 then takes its slow
//! path and pads the block, even for an alignment that every block has.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout};

use libmimalloc_sys::mi_option_t;
use mimalloc::MiMalloc;

pub struct Allocator;

// SAFETY: `mi_malloc` aligns every block to a word at least, and mimalloc frees or resizes a block in the same way
// whichever of its functions gave it. All else is `MiMalloc`'s, under the caller's own guarantees.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() <= size_of::<usize>() {
            unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() }
        } else {
            unsafe { MiMalloc.alloc(layout) }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        unsafe { MiMalloc.realloc(block, layout, new_size) }
    }
}

/// `mi_option_purge_delay` in `mimalloc.h`, which the bindings leave out. It is in milliseconds.
const PURGE_DELAY: mi_option_t = 15;

/// For a process that a user waits on between keystrokes, where the slowest answer counts and not the total.
///
/// By default freed memory goes back to the system after a second, and comes again in huge pages that each take
/// milliseconds to clear. Call this before other threads allocate.
pub fn prefer_steady_latency() {
    // SAFETY: it stores a number in mimalloc's table of options, which no other thread is using.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY, 60_000) };
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    // Z3 uses the C library's allocator, which would map the large tables of each new context afresh.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set thresholds, which no other thread is using.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_purge_delay_is_the_option_whose_default_is_a_second() {
        // SAFETY: it reads an option, and no test sets one.
        assert_eq!(unsafe { libmimalloc_sys::mi_option_get(super::PURGE_DELAY) }, 1_000);
    }

    fn assert_aligned<T: Clone>(element: T) {
        let mut vectors = Vec::from_iter((1..300).map(|length| vec![element.clone(); length]));
        assert!(vectors.iter().all(|vector| vector.as_ptr().is_aligned()));
        vectors.iter_mut().for_each(|vector| vector.push(element.clone()));
        assert!(vectors.iter().all(|vector| vector.as_ptr().is_aligned()));
    }

    #[test]
    fn blocks_are_aligned_when_new_and_when_grown() {
        #[derive(Clone)]
        #[repr(align(256))]
        struct Wide(#[expect(dead_code, reason = "it only gives the type a size")] u8);

        assert_aligned(1u64);
        assert_aligned(1u128);
        assert_aligned(Wide(1));
    }
}
