//! Replaces common cases of instructions with ones that have less to find out when they run.

use crate::instruction::{Op, Operand};
use crate::value::Value;

/// Comes after the search for last uses.
pub fn specialize(op: &mut Op) {
    use Operand::{Constant, LastUse, Register};
    *op = match *op {
        Op::Add { to, left: Register(left) | LastUse(left), right: Constant(Value::Nat(right)) } => {
            Op::AddNat { to, left, right }
        }
        Op::Subtract { to, left: Register(left) | LastUse(left), right: Constant(Value::Nat(right)) } => {
            Op::SubtractNat { to, left, right }
        }
        Op::JumpUnless {
            comparison,
            target,
            left: Register(left) | LastUse(left),
            right: Constant(Value::Nat(right)),
        } => Op::JumpUnlessNat { comparison, target, left, right },
        Op::Repeat { ref mut moves, .. } => {
            return moves.retain(|(to, from)| !matches!(from, Register(from) | LastUse(from) if from == to));
        }
        _ => return,
    };
}
