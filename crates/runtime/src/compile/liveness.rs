//! Finds the last uses of registers. Jumps only go forward, so one backward pass is enough.

use fixedbitset::FixedBitSet;
use fungi_frontend::Span;
use rustc_hash::FxHashMap;

use crate::instruction::{Call, Callee, Effect, Label, Op, Operand, Register};

pub fn mark_last_uses(ops: &mut [(Op, Span)], registers: usize) {
    let mut first_jump_to: FxHashMap<Label, usize> = FxHashMap::default();
    for (position, (op, _)) in ops.iter_mut().enumerate() {
        if let Some(target) = op.target() {
            first_jump_to.entry(*target).or_insert(position);
        }
    }
    // The registers that are still to be read: after the present instruction, and at the targets of earlier jumps.
    let mut live = FixedBitSet::with_capacity(registers);
    let mut live_at: FxHashMap<Label, FixedBitSet> = FxHashMap::default();
    for (position, (op, _)) in ops.iter_mut().enumerate().rev() {
        if matches!(op, Op::Jump { .. } | Op::Return { .. } | Op::Repeat { .. } | Op::Stop(_)) {
            live.clear();
        }
        let target = op.target().copied();
        let (written, read) = accesses(op);
        written.into_iter().for_each(|register| live.remove(*register as usize));
        // An instruction that jumps takes nothing away, so only the way on decides what is a last use.
        for operand in read.into_iter().rev() {
            if let Operand::Register(register) = *operand
                && !live.put(register as usize)
            {
                *operand = Operand::LastUse(register);
            }
        }
        if let Some(target) = target {
            live.union_with(&live_at[&target]);
            if first_jump_to[&target] == position {
                live_at.remove(&target);
            }
        }
        if first_jump_to.contains_key(&(position as Label)) {
            live_at.insert(position as Label, live.clone());
        }
    }
}

/// The registers that an instruction writes, and its operands in the order that it reads them.
pub fn accesses(op: &mut Op) -> (Vec<&mut Register>, Vec<&mut Operand>) {
    match op {
        Op::Function { to, .. } => (vec![to], vec![]),
        Op::Move { to, from: operand } | Op::Len { to, operand } | Op::Unary { to, operand, .. } => {
            (vec![to], vec![operand])
        }
        Op::Build { to, fields: operands, .. }
        | Op::Vector { to, elements: operands }
        | Op::Closure { to, captures: operands, .. }
        | Op::ApplyNames { to, args: operands, .. }
        | Op::Effect { to, window: _, effect: Effect::Outside { args: operands, .. } }
        | Op::Effect { to, window: _, effect: Effect::Query { args: operands, .. } }
        | Op::Call(Call { to, callee: Callee::Itself | Callee::Item(_), args: operands, .. })
        | Op::TailCall(Call { to, callee: Callee::Itself | Callee::Item(_), args: operands, .. }) => {
            (vec![to], operands.iter_mut().collect())
        }
        Op::Call(Call { to, callee: Callee::Value(first), args: rest, .. })
        | Op::TailCall(Call { to, callee: Callee::Value(first), args: rest, .. })
        | Op::Effect { to, window: _, effect: Effect::Thunk { name: first, captures: rest, .. } }
        | Op::Effect { to, window: _, effect: Effect::Archivist { name: first, args: rest, .. } } => {
            (vec![to], std::iter::once(first).chain(rest).collect())
        }
        Op::NamePair { to, left, right }
        | Op::Add { to, left, right }
        | Op::Subtract { to, left, right }
        | Op::Multiply { to, left, right }
        | Op::Divide { to, left, right }
        | Op::Remainder { to, left, right }
        | Op::At { to, left, right }
        | Op::Push { to, left, right }
        | Op::Concat { to, left, right }
        | Op::Binary { to, left, right, .. }
        | Op::Effect { to, window: _, effect: Effect::Ref { name: left, contents: right } }
        | Op::Effect { to, window: _, effect: Effect::Set { cell: left, contents: right } } => {
            (vec![to], vec![left, right])
        }
        Op::Effect { to, window: _, effect: Effect::Get(operand) | Effect::Force(operand) } => {
            (vec![to], vec![operand])
        }
        Op::Unpack { value, layout, .. } => (layout.wanted.iter_mut().map(|(_, to)| to).collect(), vec![value]),
        Op::JumpUnless { left, right, .. } => (vec![], vec![left, right]),
        Op::JumpIfFalse { condition: operand, .. }
        | Op::JumpUnlessEqual { value: operand, .. }
        | Op::Discard { value: operand }
        | Op::Return { result: operand, .. }
        | Op::EnterScope { scope: operand } => (vec![], vec![operand]),
        Op::Repeat { moves, .. } => (vec![], moves.iter_mut().map(|(_, from)| from).collect()),
        Op::AddNat { .. } | Op::SubtractNat { .. } | Op::JumpUnlessNat { .. } => unreachable!("these are made later"),
        Op::Jump { .. } | Op::LeaveScope | Op::Stop(_) => (vec![], vec![]),
    }
}
