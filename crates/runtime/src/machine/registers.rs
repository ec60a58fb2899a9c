//! The registers of the running call.

use std::ops::Range;
use std::rc::Rc;

use crate::code::Code;
use crate::instruction::{Operand, Register};
use crate::value::{Closure, Compound, Fields, Tag, Value};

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
    /// For code that is not inlined. If that saw `self`, it would have to live in memory.
    #[inline(always)]
    pub fn lend(&mut self) -> Registers<'_> {
        Registers { values: self.values, closure: self.closure }
    }

    #[inline(always)]
    pub fn peek<'v>(&'v self, operand: &'v Operand) -> &'v Value {
        match operand {
            Operand::Register(register) | Operand::LastUse(register) => &self.values[*register as usize],
            Operand::Constant(value) => value,
            Operand::Captured(position) => &self.closure.captures[*position as usize],
        }
    }

    /// The value itself at its last use, and otherwise a clone.
    #[inline(always)]
    pub fn take(&mut self, operand: &Operand) -> Value {
        match operand {
            Operand::LastUse(register) => std::mem::take(&mut self.values[*register as usize]),
            Operand::Register(register) => self.values[*register as usize].clone(),
            _ => self.lend().copy(operand),
        }
    }

    /// Out of line, so that `take` is two tests and no jump table.
    #[inline(never)]
    fn copy(self, operand: &Operand) -> Value {
        self.peek(operand).clone()
    }

    pub fn take_all<T: FromIterator<Value>>(&mut self, operands: &[Operand]) -> T {
        operands.iter().map(|operand| self.take(operand)).collect()
    }

    #[inline(always)]
    fn fill(&mut self, fields: &mut [Value], operands: &[Operand]) {
        for (field, operand) in fields.iter_mut().zip(operands) {
            overwrite(field, self.take(operand));
        }
    }

    /// It allocates first and fills in place, which is faster than copying a finished value.
    #[inline(always)]
    pub fn build(&mut self, tag: &Tag, fields: &[Operand]) -> Rc<Compound> {
        let mut compound = Rc::<Compound>::default();
        if let Some(blank) = Rc::get_mut(&mut compound) {
            blank.tag = tag.clone();
            self.fill(blank.fields.lengthen(fields.len()), fields);
        }
        compound
    }

    #[inline(always)]
    pub fn close(&mut self, code: &Rc<Code>, captures: &[Operand]) -> Rc<Closure> {
        let mut closure = Rc::new(Closure { code: code.clone(), captures: Fields::default() });
        if let Some(blank) = Rc::get_mut(&mut closure) {
            self.fill(blank.captures.lengthen(captures.len()), captures);
        }
        closure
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

    /// Drops what these registers hold.
    #[inline(always)]
    pub fn clear(&mut self, registers: Range<usize>) {
        for value in self.values[registers].iter_mut().filter(|value| !value.is_immediate()) {
            drop(std::mem::take(value));
        }
    }
}
