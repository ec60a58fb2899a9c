//! The registers of the running call.

use std::rc::Rc;

use crate::code::Code;
use crate::instruction::{Operand, Register};
use crate::value::{Closure, Fields, Value};

pub struct Registers<'a> {
    pub values: &'a mut [Value],
    pub closure: &'a Closure,
}

/// Like an assignment, but without a call of the destructor where the old value is a number.
#[inline(always)]
pub fn overwrite(slot: &mut Value, value: Value) {
    let old = std::mem::replace(slot, value);
    if old.is_immediate() { std::mem::forget(old) } else { drop(old) }
}

impl Registers<'_> {
    #[inline(always)]
    pub fn peek<'v>(&'v self, operand: &'v Operand) -> &'v Value {
        if let Operand::Register { register, .. } = operand {
            return &self.values[*register as usize];
        }
        match operand {
            Operand::Constant(value) => value,
            Operand::Captured(position) => &self.closure.captures[*position as usize],
            Operand::Register { .. } => unreachable!("handled above"),
        }
    }

    /// The value itself at its last use, and otherwise a clone.
    #[inline(always)]
    pub fn take(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::Register { register, is_last_use: true } => std::mem::take(&mut self.values[*register as usize]),
            _ => self.peek(operand).clone(),
        }
    }

    pub fn take_all<T: FromIterator<Value>>(&mut self, operands: &[Operand]) -> T {
        operands.iter().map(|operand| self.take(operand)).collect()
    }

    #[inline(always)]
    pub fn take_fields<const INLINE: usize>(&mut self, operands: &[Operand]) -> Fields<INLINE> {
        Fields::from_fn(
            operands.len(),
            #[inline(always)]
            |position| self.take(&operands[position]),
        )
    }

    pub fn close(&mut self, code: &Rc<Code>, captures: &[Operand]) -> Rc<Closure> {
        Rc::new(Closure { code: code.clone(), captures: self.take_fields(captures) })
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, value: Value) {
        overwrite(&mut self.values[register as usize], value);
    }

    /// Puts arguments in the registers from `first` on.
    #[inline(always)]
    pub fn pass(&mut self, args: &[Operand], first: Register) {
        for (arg, register) in args.iter().zip(first..) {
            let value = self.take(arg);
            self.set(register, value);
        }
    }

    /// Drops what the registers from `first` on hold.
    #[inline(always)]
    pub fn clear_from(&mut self, first: usize) {
        for value in self.values[first..].iter_mut().filter(|value| !value.is_immediate()) {
            drop(std::mem::take(value));
        }
    }
}
