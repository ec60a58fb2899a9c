//! From the core to the machine's instructions. Types and indices are dropped.

mod computations;
mod liveness;
mod loops;
mod patterns;
mod specialize;
mod values;

use fungi_frontend::Span;
use fungi_frontend::core::{ItemId, LocalId};
use rustc_hash::FxHashMap;

use crate::code::{Code, Statics};
use crate::instruction::{Label, Op, Operand, Register};

pub fn compile(statics: &Statics, id: ItemId) -> Code {
    let (item, function) = (statics.program.item(id), statics.program.function(id));
    let mut unit = Unit::new(statics, function.is_editor, function.params.iter().map(|param| param.id));
    unit.item = Some(id);
    unit.comp(function.body.as_ref().expect("a program with errors is not run"), Destination::Return);
    Code {
        item: Some((id, item.name.clone())),
        host: statics.host_functions.get(&id).cloned(),
        ..unit.finish(item.name_span)
    }
}

/// Where a computation's result goes.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Register(Register),
    Return,
}

/// One function, closure or thunk being compiled.
struct Unit<'s> {
    statics: &'s Statics,
    item: Option<ItemId>,
    is_editor: bool,
    arity: usize,
    ops: Vec<(Op, Span)>,
    /// The latest instruction that a jump goes to.
    last_target: Label,
    variables: FxHashMap<LocalId, Operand>,
    /// The variables of enclosing units that this one uses.
    captures: Vec<LocalId>,
    /// Registers are taken and given back like a stack.
    registers_in_use: Register,
    registers: Register,
}

impl<'s> Unit<'s> {
    fn new(statics: &'s Statics, is_editor: bool, params: impl Iterator<Item = LocalId>) -> Unit<'s> {
        let variables: FxHashMap<LocalId, Operand> = params.zip((0..).map(Operand::Register)).collect();
        let arity = variables.len();
        Unit {
            statics,
            item: None,
            is_editor,
            arity,
            ops: Vec::new(),
            last_target: 0,
            variables,
            captures: Vec::new(),
            registers_in_use: arity as Register,
            registers: arity as Register,
        }
    }

    fn finish(mut self, span: Span) -> Code {
        loops::skip_moves(&mut self.ops);
        liveness::mark_last_uses(&mut self.ops, self.registers as usize);
        self.ops.iter_mut().for_each(|(op, _)| specialize::specialize(op));
        Code {
            ops: self.ops,
            arity: self.arity,
            registers: self.registers as usize,
            span,
            is_editor: self.is_editor,
            item: None,
            term: None,
            captured: self.captures,
            host: None,
        }
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.ops.push((op, span));
    }

    /// Emits a jump, and gives its position for [`Unit::land`].
    fn jump(&mut self, op: Op, span: Span) -> usize {
        self.emit(op, span);
        self.ops.len() - 1
    }

    /// Makes a jump go to the next instruction.
    fn land(&mut self, jump: usize) {
        self.last_target = self.ops.len() as Label;
        if let Some(target) = self.ops[jump].0.target() {
            *target = self.last_target;
        }
    }

    fn reserve(&mut self) -> Register {
        self.registers_in_use += 1;
        self.registers = self.registers.max(self.registers_in_use);
        self.registers_in_use - 1
    }

    /// Gives back the registers that `work` reserves.
    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let in_use = self.registers_in_use;
        crate::deeper(|| work(self));
        self.registers_in_use = in_use;
    }

    fn variable(&mut self, id: LocalId) -> Operand {
        let capture = || {
            self.captures.push(id);
            Operand::Captured(self.captures.len() as u32 - 1)
        };
        self.variables.entry(id).or_insert_with(capture).clone()
    }
}
