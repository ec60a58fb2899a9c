//! Computes the arguments of a loop's next round straight into its parameters, where that is safe.

use fungi_frontend::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::accesses;
use crate::instruction::{Op, Operand, Register};

pub fn skip_moves(ops: &mut [(Op, Span)]) {
    let targets: FxHashSet<usize> = ops.iter_mut().filter_map(|(op, _)| Some(*op.target()? as usize)).collect();
    let mut start = 0;
    for position in 0..ops.len() {
        if targets.contains(&position) {
            start = position;
        }
        let (before, after) = ops.split_at_mut(position);
        match &mut after[0].0 {
            Op::Repeat { moves, .. } => redirect(&mut before[start..], moves),
            op => start = if op.target().is_some() { position + 1 } else { start },
        }
    }
}

/// `block` has no jump into or out of it, and ends with `moves`. A result goes straight to a parameter
/// if one move is all that mentions the result afterwards, and nothing mentions the parameter.
fn redirect(block: &mut [(Op, Span)], moves: &mut [(Register, Operand)]) {
    let mut mentions: FxHashMap<Register, usize> = FxHashMap::default();
    for register in moves.iter().filter_map(|(_, from)| from.register()) {
        *mentions.entry(register).or_default() += 1;
    }
    for (op, _) in block.iter_mut().rev() {
        let is_unpack = matches!(op, Op::Unpack { .. });
        let (mut written, read) = accesses(op);
        if let ([result], false) = (&mut written[..], is_unpack)
            && mentions.get(result) == Some(&1)
            && let Some((parameter, from)) = moves.iter_mut().find(|(_, from)| from.register() == Some(**result))
            && !mentions.contains_key(parameter)
        {
            (**result, *from) = (*parameter, Operand::Register(*parameter));
            *mentions.entry(*parameter).or_default() += 1;
        }
        for register in written.into_iter().map(|to| *to).chain(read.into_iter().filter_map(|from| from.register())) {
            *mentions.entry(register).or_default() += 1;
        }
    }
}
