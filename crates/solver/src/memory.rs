//! Keeps Z3 within a cap on the process's memory, since it may abort if an allocation fails.

use std::sync::Once;

/// Z3's own word for stopping at its high watermark.
pub const OUT_OF_MEMORY: &str = "memout";

/// For a context, the thread of its timer, and a small query.
const MIN_ROOM: usize = 48 << 20;

/// Z3 looks at its use only now and then, and its tables grow by leaps. So it gets this fraction of the room.
const Z3_FRACTION: usize = 3;

/// Fails unless there is room for a query, and for `stack` bytes more.
pub fn make_room(stack: usize) -> Result<(), String> {
    static LIMIT: Once = Once::new();
    let Some(room) = room() else { return Ok(()) };
    if room < MIN_ROOM + stack {
        return Err(OUT_OF_MEMORY.to_owned());
    }
    LIMIT.call_once(|| {
        let bytes = (room / Z3_FRACTION).max(MIN_ROOM);
        // The parameter has 32 bits.
        if u32::try_from(bytes).is_ok() {
            z3::set_global_param("memory_high_watermark", &bytes.to_string());
        }
    });
    Ok(())
}

pub fn is_scarce() -> bool {
    room().is_some_and(|room| room < 1 << 30)
}

/// How many more bytes the process may map, if there is a cap.
#[cfg(target_os = "linux")]
fn room() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};
    let left = |(resource, field): (Resource, &str)| {
        let cap = usize::try_from(getrlimit(resource).current?).ok()?;
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let kibibytes: usize = status.split_once(field)?.1.split_whitespace().next()?.parse().ok()?;
        Some(cap.saturating_sub(kibibytes << 10))
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(left).min()
}

#[cfg(not(target_os = "linux"))]
fn room() -> Option<usize> {
    None
}
