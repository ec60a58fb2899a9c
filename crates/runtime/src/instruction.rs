//! The machine's instructions. Each call has its own registers, with its arguments in the first ones.

use std::cmp::Ordering;
use std::rc::Rc;

use fungi_frontend::core::{CtorId, EditorPrimitive, ItemId, Primitive, Side};

use crate::code::Code;
use crate::name::Template;
use crate::value::{Tag, Value};

pub type Register = u32;

/// The position of an instruction. Every jump goes forward.
pub type Label = u32;

/// Where an instruction finds a value.
#[derive(Clone)]
#[repr(u32)]
pub enum Operand {
    Register(Register),
    /// A register whose value may be taken away. That is what lets a string or vector grow in place.
    LastUse(Register),
    Captured(u32),
    Constant(Value),
}

impl Operand {
    pub fn register(&self) -> Option<Register> {
        if let Operand::Register(register) | Operand::LastUse(register) = self { Some(*register) } else { None }
    }

    pub fn register_mut(&mut self) -> Option<&mut Register> {
        if let Operand::Register(register) | Operand::LastUse(register) = self { Some(register) } else { None }
    }
}

/// An instruction reads its operands in the order of its fields, and then writes the register `to`.
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    Move { to: Register, from: Operand },
    Function { to: Register, item: ItemId },
    Build { to: Register, tag: Tag, fields: Box<[Operand]> },
    Vector { to: Register, elements: Box<[Operand]> },
    Closure { to: Register, code: Rc<Code>, captures: Box<[Operand]> },
    NamePair { to: Register, left: Operand, right: Operand },
    ApplyNames { to: Register, function: Rc<Template>, args: Box<[Operand]> },

    Add { to: Register, left: Operand, right: Operand },
    Subtract { to: Register, left: Operand, right: Operand },
    Multiply { to: Register, left: Operand, right: Operand },
    Divide { to: Register, left: Operand, right: Operand },
    Remainder { to: Register, left: Operand, right: Operand },
    At { to: Register, left: Operand, right: Operand },
    Push { to: Register, left: Operand, right: Operand },
    Concat { to: Register, left: Operand, right: Operand },
    Len { to: Register, operand: Operand },
    /// The other primitives, but those that reach outside.
    Unary { primitive: Primitive, to: Register, operand: Operand },
    Binary { primitive: Primitive, to: Register, left: Operand, right: Operand },

    Jump { target: Label },
    JumpIfFalse { target: Label, condition: Operand },
    /// A comparison and the `if` on its result.
    JumpUnless { comparison: Comparison, target: Label, left: Operand, right: Operand },
    /// For a literal in a pattern.
    JumpUnlessEqual { target: Label, value: Operand, literal: Value },
    /// Jumps unless the value passes the test, and otherwise puts fields of it in registers.
    Unpack { target: Label, value: Operand, layout: Layout },
    /// Drops the value, if this is its last use.
    Discard { value: Operand },

    Call(Call),
    /// The arguments replace the caller's own, in order. So none is in a register before its own.
    TailCall(Call),
    /// A tail call of the running function, with the register that each argument goes to.
    Repeat { moves: Vec<(Register, Operand)>, used: Register },
    /// No register from `used` on can have been written by this call.
    Return { result: Operand, used: Register },

    EnterScope { scope: Operand },
    LeaveScope,
    /// Asks the driver. A thunk that runs meanwhile has the registers from `window` on.
    Effect { to: Register, window: Register, effect: Effect },
    Stop(Stop),

    // With a `Nat` literal on the right.
    AddNat { to: Register, left: Register, right: u64 },
    SubtractNat { to: Register, left: Register, right: u64 },
    JumpUnlessNat { comparison: Comparison, target: Label, left: Register, right: u64 },
}

pub struct Call {
    pub to: Register,
    /// The first register that is free, where the callee's own begin.
    pub window: Register,
    pub callee: Callee,
    pub args: Box<[Operand]>,
}

pub enum Callee {
    /// The running function item.
    Itself,
    Item(ItemId),
    Value(Operand),
}

pub enum Effect {
    Ref { name: Operand, contents: Operand },
    Thunk { name: Operand, code: Rc<Code>, captures: Box<[Operand]> },
    Get(Operand),
    Force(Operand),
    Query { function: ItemId, args: Box<[Operand]> },
    Set { cell: Operand, contents: Operand },
    Outside { op: EditorPrimitive, args: Box<[Operand]> },
    Archivist { name: Operand, function: ItemId, args: Box<[Operand]> },
}

/// An error that is known when the code is compiled.
#[derive(Clone, Copy)]
pub enum Stop {
    /// After the last arm of a `match`, which a value of the right type never reaches.
    NoMatch,
    /// In place of a name term that is too large to build.
    TooLarge,
    /// In place of a number literal for which the checker recorded no type.
    Untyped,
}

/// The outermost layer of a pattern.
pub struct Layout {
    pub test: Test,
    pub field_count: u32,
    /// The position of each field that the pattern needs, and where it goes.
    pub wanted: Box<[(u32, Register)]>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Always,
    Side(Side),
    Constructor(CtorId),
}

/// `==`, `<` or one of their kin.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub primitive: Primitive,
    /// One bit each for less, equal and greater, from the lowest on.
    accepted: u8,
}

impl Comparison {
    pub fn of(primitive: Primitive) -> Option<Comparison> {
        let accepted = match primitive {
            Primitive::Less => 0b001,
            Primitive::Equal => 0b010,
            Primitive::LessOrEqual => 0b011,
            Primitive::Greater => 0b100,
            Primitive::NotEqual => 0b101,
            Primitive::GreaterOrEqual => 0b110,
            _ => return None,
        };
        Some(Comparison { primitive, accepted })
    }

    #[inline(always)]
    pub fn accepts(self, ordering: Ordering) -> bool {
        self.accepted >> (ordering as i8 + 1) & 1 == 1
    }
}

impl Op {
    /// Where it may jump.
    pub fn target(&mut self) -> Option<&mut Label> {
        match self {
            Op::Jump { target }
            | Op::JumpIfFalse { target, .. }
            | Op::JumpUnless { target, .. }
            | Op::JumpUnlessNat { target, .. }
            | Op::JumpUnlessEqual { target, .. } => Some(target),
            Op::Unpack { target, layout, .. } if layout.test != Test::Always => Some(target),
            _ => None,
        }
    }
}
