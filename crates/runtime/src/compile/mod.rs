//! From the core to the machine's instructions. Types and indices are dropped.

mod allocation;
mod computations;
mod for_loops;
mod liveness;
mod loops;
mod patterns;
mod specialize;
mod values;

use fungi_frontend::Span;
use fungi_frontend::core::{ItemId, LocalId};
use rustc_hash::FxHashMap;

use crate::code::{Code, Kind, Statics};
use crate::instruction::{Effect, Label, Op, Operand, Register};
use crate::value::hash::{hash_text, mix};

pub fn compile(statics: &Statics, id: ItemId) -> Code {
    let (item, function) = (statics.program.item(id), statics.program.function(id));
    let mut unit = Unit::new(statics, function.is_editor, function.params.iter().map(|param| param.id));
    unit.item = Some(id);
    if statics.is_query(id) {
        let (args, to) = ((0..unit.arity as Register).map(Operand::Register).collect(), unit.reserve());
        unit.emit(Op::Effect { to, window: 0, effect: Effect::Query { function: id, args } }, item.name_span);
        unit.emit(Op::Return { result: Operand::Register(to), used: 0 }, item.name_span);
    } else {
        unit.body_of(id);
    }
    Code { host: statics.host_functions.get(&id).cloned(), ..unit.finish_item(id) }
}

/// The body of a query, as that of a thunk that has captured the arguments in order.
pub fn compile_query(statics: &Statics, id: ItemId) -> Code {
    let mut unit = Unit::new(statics, false, std::iter::empty());
    statics.program.function(id).params.iter().for_each(|param| drop(unit.variable(param.id)));
    unit.body_of(id);
    Code { kind: Kind::Query, ..unit.finish_item(id) }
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
    /// Until [`allocation`], each parameter and temporary has a register of its own, and each `window` and `used` is 0.
    temporaries: Register,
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
            temporaries: arity as Register,
        }
    }

    fn body_of(&mut self, id: ItemId) {
        let body = self.statics.program.function(id).body.as_ref();
        self.comp(body.expect("a program with errors is not run"), Destination::Return);
    }

    fn finish_item(self, id: ItemId) -> Code {
        let item = self.statics.program.item(id);
        Code { item: Some((id, item.name.clone())), stable_hash: hash_text(&item.name), ..self.finish(item.name_span) }
    }

    fn finish(mut self, span: Span) -> Code {
        loops::skip_moves(&mut self.ops);
        let registers = allocation::allocate(&mut self.ops, self.arity, self.temporaries as usize);
        liveness::mark_last_uses(&mut self.ops, registers);
        self.ops.iter_mut().for_each(|(op, _)| specialize::specialize(op));
        Code {
            ops: self.ops,
            arity: self.arity,
            registers,
            span,
            is_editor: self.is_editor,
            runs_in_callers_role: self.statics.program.file(span.file).runs_in_callers_role,
            kind: Kind::Plain,
            stable_hash: mix(span.start.into()),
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
        self.temporaries += 1;
        self.temporaries - 1
    }

    /// Does `work` with stack enough for one more level of nesting.
    fn nested(&mut self, work: impl FnOnce(&mut Self)) {
        crate::deeper(|| work(self));
    }

    fn variable(&mut self, id: LocalId) -> Operand {
        let capture = || {
            self.captures.push(id);
            Operand::Captured(self.captures.len() as u32 - 1)
        };
        self.variables.entry(id).or_insert_with(capture).clone()
    }
}
