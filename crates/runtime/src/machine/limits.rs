//! How deep a recursion may go, and how long a run may take.

use std::cell::Cell;

use fungi_frontend::{Code, Span};

use super::Machine;
use crate::error::{Error, Fault};
use crate::value::{Value, memory};

const MAX_CALLS: usize = 5_000_000;
const MAX_THUNKS: usize = 1_100_000;
const MAX_REGISTERS: usize = 24_000_000;

/// An allocation builds a name for each scope around it, so a recursion through scopes is quadratic.
const MAX_SCOPES: u32 = 12_000;

const STEPS_BETWEEN_MEMORY_CHECKS: u64 = 256;

/// How much is waiting for the running code to return.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    calls: usize,
    thunks: usize,
    registers: usize,
}

/// How far a machine's stacks can fill before they have to grow or may pass a limit.
#[derive(Default)]
pub(super) struct Room {
    frames: usize,
    registers: usize,
}

/// Counts calls and forces. Code has no other way to repeat itself.
pub struct Steps {
    /// For each call or force from outside. By default, more than any run can take.
    pub allowed: Cell<u64>,
    pub left: Cell<u64>,
}

impl Default for Steps {
    fn default() -> Steps {
        Steps { allowed: Cell::new(u64::MAX), left: Cell::new(u64::MAX) }
    }
}

impl Steps {
    pub fn refill(&self) {
        self.left.set(self.allowed.get());
    }

    #[inline(always)]
    pub(super) fn take_one(&self, span: &Span) -> Result<(), Error> {
        let left = self.left.get();
        if left.is_multiple_of(STEPS_BETWEEN_MEMORY_CHECKS) {
            self.check(span)?;
        }
        self.left.set(left - 1);
        Ok(())
    }

    #[cold]
    fn check(&self, span: &Span) -> Result<(), Error> {
        if self.left.get() == 0 {
            let allowed = self.allowed.get();
            let message = format!("the run takes more than {allowed} step{}", if allowed == 1 { "" } else { "s" });
            return Err(Fault::at(Code::Limit, *span, message)
                .help("each call and each force is a step; check that the loop ends, or allow more steps"));
        }
        memory::check_room_for(0, span)
    }
}

impl Machine {
    pub fn depth(&self) -> Depth {
        Depth {
            calls: self.below.calls + self.frames.len() - self.entries.len(),
            thunks: self.below.thunks + self.entries.len(),
            registers: self.below.registers + self.first_free_register(),
        }
    }

    pub(super) fn check_thunk_depth(&self, span: &Span) -> Result<(), Error> {
        if self.below.thunks + self.entries.len() >= MAX_THUNKS {
            return Err(too_deep(MAX_THUNKS, "thunks", span));
        }
        Ok(())
    }

    /// Makes room for a running call with the registers from `base` to `end`, and for its frame when it waits.
    #[inline(always)]
    pub(super) fn make_room(&mut self, base: usize, end: usize, span: &Span) -> Result<(), Error> {
        let fits = self.frames.len() < self.room.frames && end <= self.room.registers;
        if fits && self.scope.depth() <= MAX_SCOPES { Ok(()) } else { self.grow(base, end, span) }
    }

    #[cold]
    fn grow(&mut self, base: usize, end: usize, span: &Span) -> Result<(), Error> {
        if self.below.calls + self.frames.len() >= MAX_CALLS + self.entries.len() {
            return Err(too_deep(MAX_CALLS, "calls", span));
        }
        if self.below.registers + base > MAX_REGISTERS {
            return Err(too_deep(MAX_REGISTERS, "variables", span));
        }
        if self.scope.depth() > MAX_SCOPES {
            return Err(too_deep(MAX_SCOPES as usize, "scopes", span));
        }
        let missing = if end > self.stack.len() { end - self.stack.len() + (end / 2).min(1024) } else { 0 };
        if self.frames.try_reserve(1).is_err() || self.stack.try_reserve(missing).is_err() {
            return Err(too_deep(self.frames.len(), "calls", span));
        }
        self.stack.resize_with(self.stack.len() + missing, Value::default);
        self.room = Room {
            frames: self.frames.capacity().min(MAX_CALLS.saturating_sub(self.below.calls)),
            registers: self.stack.len().min(MAX_REGISTERS - self.below.registers),
        };
        Ok(())
    }
}

#[cold]
fn too_deep(most: usize, what: &str, span: &Span) -> Error {
    Fault::at(Code::Limit, *span, format!("the recursion is more than {most} {what} deep"))
        .help("check that it reaches a base case")
}
