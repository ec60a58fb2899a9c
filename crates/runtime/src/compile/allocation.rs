//! Lets temporaries share registers, by linear scan, so that a call that waits holds little of the stack.
//!
//! Jumps only go forward, so a temporary needs its register from its first mention to its last.

use std::collections::BTreeSet;

use fungi_frontend::Span;

use super::liveness::accesses;
use crate::instruction::{Op, Operand, Register};

/// Within the instruction at a position, which reads before it writes.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Reading(usize),
    Writing(usize),
}

/// A temporary or a parameter.
#[derive(Clone, Copy, Default)]
struct Temporary {
    last_mention: Option<Moment>,
    /// A tail call passes its arguments in order, so none may lie in a register before its own.
    lowest: Register,
    register: Option<Register>,
}

#[derive(Default)]
struct Pool {
    taken: BTreeSet<Register>,
    free: BTreeSet<Register>,
    /// How many registers have been handed out so far.
    used: Register,
}

impl Pool {
    fn take(&mut self, lowest: Register) -> Register {
        let register = self.free.range(lowest..).next().copied().unwrap_or(self.used.max(lowest));
        self.free.extend(self.used..register);
        self.used = self.used.max(register + 1);
        self.free.remove(&register);
        self.taken.insert(register);
        register
    }

    fn give_back(&mut self, register: Register) {
        self.taken.remove(&register);
        self.free.insert(register);
    }

    /// The first register above all that are taken.
    fn window(&self) -> Register {
        self.taken.last().map_or(0, |highest| highest + 1)
    }
}

/// `ops` mention `count` temporaries, the first `arity` of them parameters. Puts registers in their
/// place, fills in each `window` and `used`, and gives the number of registers that a call needs.
pub fn allocate(ops: &mut [(Op, Span)], arity: usize, count: usize) -> usize {
    let (mut temporaries, mut pool) = (survey(ops, count), Pool::default());
    for (parameter, position) in temporaries[..arity].iter_mut().zip(0..) {
        parameter.register = Some(pool.take(position));
        if parameter.last_mention.is_none() {
            pool.give_back(position);
        }
    }
    let mut needed = 0;
    for (position, (op, _)) in ops.iter_mut().enumerate() {
        let (written, read) = accesses(op);
        let above_operands = pool.window();
        assign(
            read.into_iter().filter_map(Operand::register_mut),
            Moment::Reading(position),
            &mut temporaries,
            &mut pool,
        );
        // A result arrives when the callee has gone, so it may lie in the window.
        let above_survivors = pool.window();
        assign(written, Moment::Writing(position), &mut temporaries, &mut pool);
        match op {
            Op::Call(call) => {
                call.window = above_operands;
                needed = needed.max(call.window as usize + call.args.len());
            }
            Op::TailCall(call) => needed = needed.max(call.args.len()),
            Op::Effect { window, .. } => *window = above_survivors,
            Op::Return { used, .. } | Op::Repeat { used, .. } => *used = pool.used,
            _ => {}
        }
    }
    needed.max(pool.used as usize)
}

fn survey(ops: &mut [(Op, Span)], count: usize) -> Vec<Temporary> {
    let mut temporaries = vec![Temporary::default(); count];
    for (position, (op, _)) in ops.iter_mut().enumerate() {
        let passed: Vec<_> = match op {
            Op::TailCall(call) => call.args.iter().map(Operand::register).collect(),
            Op::Repeat { moves, .. } => moves.iter().map(|(_, from)| from.register()).collect(),
            _ => Vec::new(),
        };
        for (id, own) in passed.into_iter().zip(0..).filter_map(|(id, own)| Some((id? as usize, own))) {
            temporaries[id].lowest = temporaries[id].lowest.max(own);
        }
        let (written, read) = accesses(op);
        for id in read.into_iter().filter_map(Operand::register_mut) {
            temporaries[*id as usize].last_mention = Some(Moment::Reading(position));
        }
        for id in written {
            temporaries[*id as usize].last_mention = Some(Moment::Writing(position));
        }
    }
    temporaries
}

/// Replaces the temporaries that are mentioned at one moment, and frees the registers of those that end there.
fn assign<'a>(
    mentions: impl IntoIterator<Item = &'a mut Register>,
    now: Moment,
    temporaries: &mut [Temporary],
    pool: &mut Pool,
) {
    let mut ended = Vec::new();
    for mention in mentions {
        let temporary = &mut temporaries[*mention as usize];
        *mention = *temporary.register.get_or_insert_with(|| pool.take(temporary.lowest));
        ended.extend((temporary.last_mention == Some(now)).then_some(*mention));
    }
    ended.into_iter().for_each(|register| pool.give_back(register));
}
